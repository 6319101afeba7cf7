// The options that the papers' tables need.

#include <gmock/gmock.h>

#include "solvers/xfem/space.h"
#include "tests/input_error.h"
#include "tests/xfem/problems.h"

namespace kerf::testing {
namespace {

TEST(XfemSchemes, AreConsistentWithAFluxPenaltyAndAnInterpolatedSource) {
  for (const MeshKind mesh : both_meshes) {
    for (const std::string asymmetry : {"2", "0.7"}) {
      const Settings settings{.degree = 3,
                              .cells = {5},
                              .mesh = mesh,
                              .options = {{"scheme", "nonsymmetric"},
                                          {"asymmetry", asymmetry},
                                          {"weights", "equal"},
                                          {"penalty", "degree"},
                                          {"flux-penalty", "1"},
                                          {"load", "interpolated"}}};
      const Result result =
          solve(polynomial_problem(2, "hypot(x - 0.45, y - 0.5) - 0.3", 3), settings);
      EXPECT_LT(result.error->relative_energy, 1e-9) << asymmetry;
    }
  }
}

TEST(XfemSchemes, AnInterpolatedSourceIsKnownAtTheNodesAlone) {
  const ProblemText text{.box = {{"0", "1"}, {"0", "1"}},
                         .levelset = "hypot(x - 0.45, y - 0.5) - 0.3",
                         .inside = {.coefficient = "1", .source = "sin(4*pi*x)^2"},
                         .outside = {.coefficient = "1", .source = "sin(4*pi*x)^2"}};
  const auto energy = [&](const std::string& load) {
    const Result result = solve(text, {.degree = 1, .cells = {4}, .options = {{"load", load}}});
    return std::stod(std::ranges::find(result.outputs, "energy", &Output::name)->value);
  };
  EXPECT_GT(energy("exact"), 1e-3);
  EXPECT_LT(std::abs(energy("interpolated")), 1e-40);
}

TEST(XfemSchemes, ARuleOfFixedOrderIsOnlyAsGoodAsThat) {
  const auto error = [](const std::string& order) {
    return solve(polynomial_problem(2, "hypot(x - 0.45, y - 0.5) - 0.3", 2),
                 {.cells = {5}, .options = {{"quadrature-order", order}}})
        .error->relative_energy;
  };
  EXPECT_GT(error("5"), 1e-7);
  EXPECT_LT(error("39"), 1e-10);
}

TEST(XfemSchemes, TheCircumdiameterOfATetrahedronIsOneAndAHalfSides) {
  const Grid<double> grid({3, {0, 0, 0}, {1, 1, 1}}, std::vector<Index>(3, 4), MeshKind::simplex);
  EXPECT_DOUBLE_EQ(xfem::Space<double>(grid, 1, xfem::CellSize::circumdiameter).cell_size, 0.375);
}

TEST(XfemSchemes, WarnThatAnUnsymmetricMatrixHasNoInertia) {
  const Result result =
      solve(circle_problem("1/8", "1", "10"),
            {.cells = {4}, .options = {{"scheme", "nonsymmetric"}, {"inertia", "on"}}});
  ASSERT_EQ(result.warnings.size(), 1);
  EXPECT_TRUE(result.warnings[0].starts_with("--inertia has no effect"));
}

TEST(XfemSchemes, RefuseOptionsThatWouldHaveNoEffect) {
  const auto refuses = [](const decltype(Settings::options)& options, const std::string& message) {
    return is_refused([&] { solve(circle_problem("1/8", "1", "10"), {.options = options}); },
                      message);
  };
  EXPECT_TRUE(refuses({{"asymmetry", "1"}}, "needs --scheme nonsymmetric"));
  EXPECT_TRUE(refuses({{"contraction", "on"}}, "needs --multigrid two-subspace"));
  EXPECT_TRUE(refuses({{"quadrature-order", "1"}}, "twice the degree"));
  EXPECT_TRUE(refuses({{"quadrature-order", "5"}, {"quadrature-digits", "5"}}, "either"));
  EXPECT_TRUE(refuses({{"flux-penalty", "-1"}}, "flux-penalty"));
}

}  // namespace
}  // namespace kerf::testing
