// One kind of awkward geometry to a test. Each must return a solution that lies in the space.

#include <cstdlib>
#include <random>

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "solvers/method/sampler.h"
#include "tests/xfem/problems.h"

namespace kerf::testing {
namespace {

void expect_exact(int dimension, const std::string& levelset, std::vector<Index> cells,
                  int degree = 2, double tolerance = 1e-11,
                  const std::string& copies = "component") {
  for (const MeshKind mesh : both_meshes) {
    SCOPED_TRACE(fmt::format("{} on {}", levelset, mesh == MeshKind::box ? "boxes" : "simplices"));
    const Result result =
        solve(polynomial_problem(dimension, levelset, degree),
              {.degree = degree, .cells = cells, .mesh = mesh, .options = {{"copies", copies}}});
    EXPECT_LT(result.error->relative_h1, tolerance);
    EXPECT_LT(result.error->relative_l2, 1e-11);
    EXPECT_TRUE(result.warnings.empty());
  }
}

TEST(XfemGeometry, InterfaceInMeshFaces) {
  expect_exact(2, "x - 0.5", {4});
  expect_exact(2, "0.3 - y", {10});
  expect_exact(2, "x - y", {4});
  expect_exact(3, "z - 0.5", {2});
  expect_exact(3, "x - y", {2});
}

TEST(XfemGeometry, InterfaceThroughVertices) {
  expect_exact(2, "x + y - 1", {4});
  expect_exact(3, "x + y + z - 1", {2});
}

TEST(XfemGeometry, Slivers) {
  // Across a sliver of width t the gradient is known to epsilon / t, on a volume of t.
  for (const char* width : {"1e-2", "1e-5", "1e-8", "1e-11", "1e-14", "-1e-14"}) {
    expect_exact(2, fmt::format("x - 0.5 - {}", width), {4}, 3, 1e-8);
    expect_exact(2, fmt::format("x + y - 1 - {}", width), {4}, 3, 1e-8);
    expect_exact(3, fmt::format("z - 0.5 - {}", width), {2}, 2, 1e-8);
  }
}

TEST(XfemGeometry, TangentToTheMesh) {
  for (const char* depth : {"0", "1e-4", "1e-10", "-1e-10"}) {
    expect_exact(2, fmt::format("hypot(x - 0.55, y - 0.5) - 0.25 - {}", depth), {8}, 3);
  }
}

TEST(XfemGeometry, AProbeAtAVertexDoesNotReadASliver) {
  // The square enters the cells beyond the vertex (1/2, 1/2) by a few roundings.
  const ProblemText text = polynomial_problem(2, "max(x, y) - 0.5 - 4e-15", 2);
  for (const MeshKind mesh : both_meshes) {
    const Result result = solve(text, {.degree = 2, .cells = {4}, .mesh = mesh, .sampler = true});
    ASSERT_LT(result.quantities.at("smallest_cut"), 1e-20);
    const Sample<double> sample =
        std::get<Sampler::Pointer<double>>(result.sampler->solution)->at(0, {0.5, 0.5, 0});
    EXPECT_NEAR(sample.value, 0.81, 1e-12);
    EXPECT_NEAR(sample.gradient[0], -0.9, 1e-10);
    EXPECT_NEAR(sample.gradient[1], 0.54, 1e-10);
  }
}

TEST(XfemGeometry, AProbeOnAnInterfaceDoesNotReadADistantLayer) {
  // The frame is thick to the left of the grid line x = 0.4, and to its right only a thin floor.
  const std::string frame =
      "max(max(abs(x - 0.55) - 0.35, abs(y - 0.4) - 0.3), "
      "-max(abs(x - 0.6) - 0.2, abs(y - 0.35) - 0.25 + 1e-5))";
  const ProblemText text{.box = {{"0", "1"}, {"0", "1"}},
                         .levelset = frame,
                         .inside = {.coefficient = "1", .solution = "sin(x + y)"},
                         .outside = {.coefficient = "1", .solution = "sin(x + y)"}};
  for (Settings settings : {Settings{.degree = 4, .cells = {5}},
                            Settings{.degree = 4, .cells = {5}, .mesh = MeshKind::simplex},
                            Settings{.degree = 4, .cells = {5}, .options = {{"adapt", "1e-3"}}}}) {
    settings.sampler = true;
    const Result result = solve(text, settings);
    const Sample<double> sample =
        std::get<Sampler::Pointer<double>>(result.sampler->solution)->at(0, {0.4, 0.19, 0});
    EXPECT_NEAR(sample.value, sin(0.59), 1e-6);
    EXPECT_NEAR(sample.gradient[0], cos(0.59), 1e-4);
  }
}

TEST(XfemGeometry, InclusionsSmallerThanACell) {
  expect_exact(2, "hypot(x - 0.53, y - 0.54) - 0.01", {8}, 4);
  expect_exact(2, "min(hypot(x - 0.52, y - 0.54), hypot(x - 0.6, y - 0.6)) - 0.01", {8});
  expect_exact(2, "abs(x - 0.53) - 1e-3", {8}, 2, 1e-11, "side");
  // On simplices a layer of relative width t loses about 50 epsilon / t^2 if its sides are apart.
  expect_exact(2, "abs(x - 0.53) - 1e-3", {8}, 2, 1e-10);
}

TEST(XfemGeometry, ATinyCornerOfTheBox) {
  expect_exact(2, "x + y - 1e-12", {8});
  expect_exact(2, "hypot(x, y) - 1e-10", {8});
}

TEST(XfemGeometry, NoInterface) {
  expect_exact(2, "x + 2", {3});
  expect_exact(2, "x - 2", {1});
  expect_exact(2, "x - 1", {3});
  expect_exact(3, "z", {2});
}

TEST(XfemGeometry, Corners) {
  const std::string two = "min(max(0.2-x, x-0.4, 0.2-y, y-0.8), max(0.2-x, x-0.8, 0.4-y, y-0.6))";
  expect_exact(2, two, {9});
  expect_exact(2, two, {10});
  expect_exact(3, "max(abs(x - 0.5), abs(y - 0.5), abs(z - 0.45)) - 0.25", {4}, 1);
}

TEST(XfemGeometry, StretchedCells) {
  expect_exact(2, "hypot(x - 0.5, y - 0.5) - 0.3", {3, 200});
}

TEST(XfemGeometry, FormulasAreNotEvaluatedOffTheirSide) {
  ProblemText text = polynomial_problem(2, "x + y/3 - 0.55", 2);
  text.inside.solution += " + 1e-30 * (0.55 - x - y/3 + 1e-3)^2.5";
  text.outside.solution += " + 1e-30 * (x + y/3 - 0.55 + 1e-3)^2.5";
  for (const MeshKind mesh : both_meshes) {
    EXPECT_LT(solve(text, {.cells = {5}, .mesh = mesh}).error->relative_h1, 1e-11);
  }
}

/// Half of the ellipsoids have their centre and semi-axes on multiples of the mesh width.
/// KERF_XFEM_CASES sets how many are tried in 2-D; a twentieth as many are tried in 3-D.
TEST(XfemGeometry, RandomEllipsoids) {
  const char* chosen = std::getenv("KERF_XFEM_CASES");
  const int count = chosen != nullptr ? std::atoi(chosen) : 80;
  std::mt19937 random(2026);
  for (int i = 0; i < count + count / 20; ++i) {
    const int dimension = i < count ? 2 : 3;
    const int cells = dimension == 2 ? 4 + static_cast<int>(random() % 7) : 4;
    const auto pick = [&](double low, double high) {
      const double value = low + (high - low) * ldexp(static_cast<double>(random()), -32);
      return i % 2 == 0 ? fmt::format("{}", value)
                        : fmt::format("({}/{})", ceil(value * cells), cells);
    };
    std::string levelset = "-1";
    for (int axis = 0; axis < dimension; ++axis) {
      const std::string centre = pick(0.1, 0.9);
      levelset += fmt::format(" + (({} - {}) / {})^2", "xyz"[axis], centre, pick(0.08, 0.5));
    }
    expect_exact(dimension, levelset, {cells}, dimension == 2 ? 1 + i / 2 % 4 : 1 + i / 2 % 2,
                 1e-9);
  }
}

}  // namespace
}  // namespace kerf::testing
