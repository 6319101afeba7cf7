#include <algorithm>
#include <random>

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "solvers/method/sampler.h"
#include "solvers/solve.h"
#include "tests/fitted/examples.h"
#include "tests/input_error.h"

namespace kerf::fitted {
namespace {

using examples::example;
using examples::on_square;

Result run(const ProblemText& text, std::vector<Index> cells, Settings settings = {}) {
  settings.method = "fitted";
  settings.cells = std::move(cells);
  return solve(make_problem(text), settings);
}

bool warns(const Result& result, std::string_view part) {
  return std::ranges::any_of(result.warnings, [&](const std::string& warning) {
    return warning.find(part) != std::string::npos;
  });
}

/// Linear on each side, with both jumps; in the space wherever the chords' normals are used.
ProblemText linear(const std::string& levelset) {
  return on_square(levelset, "0.3 + x + 2*y", "0.7*x - y", "0.1", "7.3");
}

/// Linear on each side with a continuous flux, so that it is in the space for any interface.
ProblemText linear_flux(const std::string& levelset) {
  return on_square(levelset, "0.3 + (x + 2*y)/a_in", "(x + 2*y)/a_out", "0.1", "7.3");
}

TEST(Fitted, WarnsOfTheLevelOfAStiffInclusionWithALargeFlux) {
  const auto solved = [](const std::string& levelset, const std::string& u_in, const char* a_in) {
    return run(on_square(levelset, u_in, "sin(x + y)", a_in), {32}, {.probes = {{0, 0}}});
  };
  for (const char* u_in : {"x^2 + y^2", "exp(x) * cos(y) - 1"}) {
    const Result result = solved(examples::circle, u_in, "1e6");
    ASSERT_TRUE(warns(result, "the level of the solution is off by about "));
    const std::string& warning = result.warnings.back();
    const double stated = std::stod(warning.substr(warning.find("about ") + 6));
    EXPECT_NEAR(stated / std::abs(std::stod(result.probes[0].value)), 1, 0.1) << u_in;
  }
  EXPECT_TRUE(solved(examples::circle, "x^2 + y^2", "20").warnings.empty());
  EXPECT_TRUE(solved(examples::circle, "(x^2 + y^2) / a_in", "1e6").warnings.empty());
  // The boundary values hold this one.
  EXPECT_TRUE(solved("x - 0.2*sin(2*y) - 0.1", "x^2 + y^2", "1e6").warnings.empty());
}

// The values come from an independent implementation.
TEST(Fitted, TrueErrorsAgreeToFourDigits) {
  struct Row {
    int example;
    const char *a_out, *a_in;
    Index cells;
    double l2, h1;
  };
  const Row rows[] = {
      {1, "1e4", "1", 32, 2.3657e-3, 9.7902e-2}, {1, "1e4", "1", 128, 1.6099e-4, 2.5673e-2},
      {1, "1", "1e4", 64, 1.7972e-3, 1.5008e-1}, {1, "1", "1e4", 256, 1.1312e-4, 3.7621e-2},
      {2, "1e3", "1", 64, 1.1390e-3, 1.1172e-1}, {2, "1", "1e3", 64, 1.8832e-3, 1.8616e-1},
      {3, "1e3", "1", 64, 5.8482e-4, 6.4981e-2}, {3, "1", "1e3", 64, 2.2524e-3, 2.0524e-1},
      {4, "1e3", "1", 64, 7.1625e-5, 1.5189e-2}, {4, "1", "1e3", 64, 1.9652e-3, 1.8848e-1}};
  for (const Row& row : rows) {
    const Errors error = *run(example(row.example, row.a_in, row.a_out), {row.cells}).error;
    EXPECT_NEAR(error.l2 / row.l2, 1, 1e-4) << row.example << " " << row.a_in;
    EXPECT_NEAR(error.h1 / row.h1, 1, 1e-4) << row.example << " " << row.a_in;
  }
}

TEST(Fitted, EnclosesTheExpectedAreasAndCountsEdgesCrossedTwice) {
  const Result cardioid = run(example(2), {64}), star = run(example(3), {64});
  EXPECT_NEAR(3 * pi<double>() / 8 - cardioid.quantities.at("area_inside"), 4.181e-4, 1e-7);
  EXPECT_NEAR(0.18405 * pi<double>() - star.quantities.at("area_inside"), 5.276e-4, 1e-7);
  EXPECT_EQ(cardioid.quantities.at("edges_crossed_twice"), 0);
  EXPECT_TRUE(warns(star, "1 edge of the grid is crossed twice"));
  EXPECT_TRUE(run(example(3), {128}).warnings.empty());
}

TEST(Fitted, ReturnsASolutionOfItsSpaceInEveryPrecision) {
  ProblemText text = linear("0.3*x + 0.7*y - 0.1");
  text.box = {{"-0.1", "1.3"}, {"-0.7", "0.9"}};
  text.inside.coefficient = "0.1 + 0.3*x^2";
  text.outside.coefficient = "7.3 + 0.1*y";
  text.inside.solution = "0.3 + 0.7*x - 0.3*y";  // No flux, so its jump is linear as g_h is.
  for (const char* name : {"double", "extended", "mpfr:60"}) {
    const Precision precision = Precision::parse(name);
    for (const SolverKind solver : {SolverKind::automatic, SolverKind::multigrid}) {
      const double bound = (solver == SolverKind::automatic ? 1e3 : 1e8) * precision.epsilon();
      const Settings settings{.precision = precision, .solver = solver};
      EXPECT_LT(run(text, {11, 9}, settings).error->relative_h1, bound) << name;
      EXPECT_LT(run(linear_flux("x^2 + y^2 - 0.1"), {9}, settings).error->relative_h1, bound)
          << name;
    }
  }
}

TEST(Fitted, IsExactWhereTheInterfaceLiesInOrNearLinesOfTheGrid) {
  for (const char* levelset :
       {"x", "x - 1e-14", "x + 1e-8", "x - 1e-6", "x - 1e-4", "x - y", "x + y", "x + y - 1e-9",
        "y - 0.2", "x + 2*y - 1e-8", "x*y", "x - 1", "1 - x", "x^2", "-x^2", "1", "x^2 + y^2 - 9",
        "max(abs(x), abs(y)) - 0.6", "abs(x) + abs(y) - 0.6"}) {
    const Result result = run(linear(levelset), {10});
    EXPECT_LT(result.error->relative_h1, 1e-9) << levelset;
    EXPECT_TRUE(result.warnings.empty()) << levelset << ": " << result.warnings.front();
  }
  EXPECT_NEAR(run(linear("max(abs(x), abs(y)) - 0.6"), {10}).quantities.at("area_inside"), 1.44,
              1e-14);
  EXPECT_LT(run(linear("max(abs(x), abs(y)) - 0.6"), {9}).error->relative_h1, 1e-12);
  EXPECT_LT(run(linear("x - 0.3"), {1}).error->relative_h1, 1e-14);
}

TEST(Fitted, RandomEllipsesGiveTheirAreaAndASolutionOfTheSpace) {
  std::mt19937 generator(3);
  for (int trial = 0; trial < 60; ++trial) {
    // Every other ellipse passes through vertices and touches lines of the grid.
    const auto draw = [&](int low, int high) {
      const int fine = trial % 2 == 0 ? 1 : 1000;
      return (low + static_cast<double>(generator() % ((high - low) * fine)) / fine) / 10;
    };
    const double x = draw(-2, 3), y = draw(-2, 3), a = draw(3, 8), b = draw(3, 8);
    const std::string levelset = fmt::format("((x-({}))/{})^2 + ((y-({}))/{})^2 - 1", x, a, y, b);
    const Result result = run(linear_flux(levelset), {20});
    EXPECT_LT(result.error->relative_h1, 1e-10) << levelset;
    EXPECT_NEAR(pi<double>() * a * b - result.quantities.at("area_inside"), 0.006, 0.006)
        << levelset;
    EXPECT_FALSE(warns(result, "misses")) << levelset;
  }
}

TEST(Fitted, SaysWhereItMissesTheInterface) {
  const std::string speck = "(x-0.58)^2 + (y-0.53)^2 - 1e-8";
  EXPECT_THROW(run(linear(speck), {8}), ComputationError);
  EXPECT_TRUE(warns(run(linear("min(x + 0.1, " + speck + ")"), {8}),
                    "misses a part of the interface in 1 cell"));
  EXPECT_TRUE(warns(run(linear("min(x - 0.501, " + speck + ")"), {8}), "misses"));
  for (const char* layer : {"abs(x - 0.1) - 1e-9", "abs(x) - 1e-9", "x - 1 + 1e-9"}) {
    EXPECT_THROW(run(linear(layer), {8}), ComputationError) << layer;
  }
}

TEST(Fitted, KeepsItsOrderWithVariableCoefficientsWhereTheInterfaceMeetsTheBoundary) {
  ProblemText text = on_square("hypot(x - 0.8, y) - 0.7", "exp(x*y)", "cos(x + 2*y)");
  text.inside.coefficient = "1 + x^2 + y^2";
  text.outside.coefficient = "10 + x";
  const Errors coarse = *run(text, {32}).error, fine = *run(text, {64}).error;
  EXPECT_NEAR(std::log2(coarse.l2 / fine.l2), 2, 0.1);
  EXPECT_NEAR(std::log2(coarse.energy / fine.energy), 1, 0.05);
}

TEST(Fitted, NeedsTheFormulasOfASideOnlyOnThatSide) {
  ProblemText text = on_square(examples::circle, "", "");
  text.inside.source = "1";
  text.outside.source = "sqrt(x^2 + y^2 - 0.36)";
  const Settings settings{.probes = {{0, 0}}};
  const double value = std::stod(run(text, {32}, settings).probes[0].value);
  text.outside.source = "sqrt(max(x^2 + y^2 - 0.36, 0))";
  EXPECT_NEAR(value, std::stod(run(text, {32}, settings).probes[0].value), 1e-6);
}

TEST(Fitted, DoesNotDependOnScales) {
  const auto error = [](const char* length, const char* level, const char* coefficient) {
    ProblemText text = on_square(fmt::format("{} * (x^2 + y^2 - L^2/4)", level), "exp(x/L)",
                                 "sin(y/L)", coefficient, "100 * a_in");
    text.parameters.emplace_back("L", length);
    text.box = {{"-L", "L"}, {"-L", "L"}};
    return run(text, {24}, {.solver = SolverKind::multigrid}).error->relative_l2;
  };
  const double expected = error("1", "1", "1");
  EXPECT_NEAR(error("1e-6", "1e-20", "1e12") / expected, 1, 1e-6);
  EXPECT_NEAR(error("1e3", "1e20", "1e-12") / expected, 1, 1e-6);
}

TEST(Fitted, MultigridReachesTheDirectSolutionOnAnyGridAndContrast) {
  const std::vector<Index> grids[] = {{64, 64}, {65, 65}, {47, 90}, {256, 12}, {3, 200}};
  for (const std::vector<Index>& cells : grids) {
    for (const auto& [a_in, a_out] : {std::pair{"1e8", "1"}, {"1", "1e8"}}) {
      const Result iterated =
          run(example(2, a_in, a_out), cells, {.solver = SolverKind::multigrid});
      const Result direct = run(example(2, a_in, a_out), cells, {.solver = SolverKind::cholmod});
      EXPECT_LE(iterated.iterations, 10) << cells[0] << " " << a_in;
      EXPECT_NEAR(iterated.error->l2 / direct.error->l2, 1, 1e-6) << cells[0] << " " << a_in;
    }
  }
}

TEST(Fitted, ThePapersIterationTakesItsExpectedCycles) {
  const Settings paper{.options = {{"multigrid", "paper"}}};
  EXPECT_EQ(run(example(1), {64}, paper).iterations, 15);
  EXPECT_EQ(run(example(2), {64}, paper).iterations, 5);
  EXPECT_EQ(
      run(example(1), {64}, {.options = {{"multigrid", "paper"}, {"smoothing", "2"}}}).iterations,
      10);
  EXPECT_EQ(run(example(2), {64}, {.options = {{"multigrid", "plain"}}}).iterations, 8);
}

TEST(Fitted, GivesTheSameBitsOnAnyNumberOfThreads) {
  const Result one = run(example(3), {200}, {.threads = 1}),
               three = run(example(3), {200}, {.threads = 3});
  EXPECT_EQ(one.solver, "multigrid");
  EXPECT_EQ(one.error->l2, three.error->l2);
  EXPECT_EQ(one.error->energy, three.error->energy);
}

TEST(Fitted, IsSampledOnTheTrueSideEvenBeyondAChord) {
  const Result result = run(linear_flux(examples::circle), {7}, {.sampler = true});
  const auto& solution = *std::get<0>(result.sampler->solution);
  for (int k = 0; k < 300; ++k) {
    const double radius = 0.6 + (k % 3 == 0 ? -1e-3 : k % 3 == 1 ? 1e-3 : 0.05);
    const Point<double> x = {radius * cos(k), radius * sin(k), 0};
    const double a = radius < 0.6 ? 0.1 : 7.3;
    const Sample<double> sample = solution.at(radius < 0.6 ? inside : outside, x);
    EXPECT_NEAR(sample.value, (radius < 0.6 ? 0.3 : 0) + (x[0] + 2 * x[1]) / a, 1e-12);
    EXPECT_NEAR(sample.gradient[1], 2 / a, 1e-10);
  }
}

TEST(Fitted, DrawsASharpJumpAndAConformingMesh) {
  const Result result = run(example(1), {64}, {.picture = true});
  EXPECT_EQ(result.fitted_mesh->points.size(), 4491);
  EXPECT_EQ(result.picture->points.size(), 4491 + 266);
  EXPECT_EQ(result.picture->pieces.size(), 8192 + 266);
}

TEST(Fitted, HasTheConditionNumberOfTheFivePointStencilWithoutAnInterface) {
  EXPECT_NEAR(*run(linear("1"), {16}, {.condition = true}).condition,
              pow(tan(pi<double>() / 32), -2), 1e-3);
}

TEST(Fitted, RefusesWhatItCannotDo) {
  using testing::is_refused;
  ProblemText solid = linear("x");
  solid.box.push_back({"0", "1"});
  EXPECT_TRUE(is_refused([&] { run(solid, {4}); }, "use the method xfem"));
  EXPECT_TRUE(is_refused([&] { run(linear("x"), {4}, {.degree = 2}); }, "use the method xfem"));
  const Settings mixed{.solver = SolverKind::cholmod, .options = {{"smoothing", "2"}}};
  EXPECT_TRUE(is_refused([&] { run(linear("x"), {4}, mixed); }, "need the solver multigrid"));
  EXPECT_TRUE(is_refused([&] { run(linear("sqrt(x) - 0.5"), {4}); }, "domain.levelset"));
  EXPECT_THROW(run(linear("x"), {1000000}), ComputationError);
  ProblemText speck = linear("1");
  speck.box = {{"0", "1e-200"}, {"0", "1e-200"}};
  EXPECT_TRUE(is_refused([&] { run(speck, {4}); }, "leave the range of double"));
  speck.inside = speck.outside = {.coefficient = "1"};
  EXPECT_THROW(run(speck, {4}), ComputationError);
}

}  // namespace
}  // namespace kerf::fitted
