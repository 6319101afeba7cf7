// KERF_XFEM_CASES sets how many problems are tried in 2-D; a twentieth as many are tried in 3-D.
// KERF_XFEM_SEED is the seed of the first. A failure prints its problem file.

#include "tests/xfem/random/random_problems.h"

#include <cstdlib>

#include <gtest/gtest.h>

namespace kerf::testing {
namespace {

int from_environment(const char* name, int otherwise) {
  const char* text = std::getenv(name);
  return text != nullptr ? std::atoi(text) : otherwise;
}

::testing::AssertionResult comes_back(const RandomProblem& random) {
  Result result;
  try {
    result = solve(make_problem(random.text), random.settings);
  } catch (const std::exception& error) {
    const bool is_empty = std::string(error.what()).starts_with("the voids fill the whole box");
    return ::testing::AssertionResult(is_empty) << error.what();
  }
  double volume = 0;
  for (const Output& output : result.outputs) {
    if (output.name.starts_with("volume.")) volume += std::stod(output.value);
  }
  const double of_box = volume / (random.text.axisymmetric ? pi<double>() : 1);
  // The gradient of the solution can vanish, so its error counts against the solution too.
  const Errors& error = *result.error;
  const double l2 = error.relative_l2, h1 = std::min(error.relative_h1, error.h1 / error.l2 * l2);
  return ::testing::AssertionResult(l2 < 1e-8 && h1 < 1e-7 && abs(of_box - 1) < 1e-11)
         << "errors " << l2 << ", " << h1 << " and " << of_box - 1 << " in L2, H1 and the volume";
}

void try_problems(int dimension, int count) {
  const int first = from_environment("KERF_XFEM_SEED", 0);
  for (int seed = first; seed < first + count; ++seed) {
    const RandomProblem random = random_problem(dimension, seed);
    EXPECT_TRUE(comes_back(random)) << "seed " << seed << "\n" << random.file();
  }
}

TEST(XfemRandomProblems, ASolutionInTheSpaceComesBackInThePlane) {
  try_problems(2, from_environment("KERF_XFEM_CASES", 120));
}

TEST(XfemRandomProblems, ASolutionInTheSpaceComesBackInSpace) {
  try_problems(3, from_environment("KERF_XFEM_CASES", 120) / 20);
}

/// Its ball touches a Neumann face on an edge of the grid. Rounding makes needles there, which have
/// some of the face and none of the interface.
TEST(XfemRandomProblems, ANeedleOfRoundingIsNoPieceOfItsOwn) {
  EXPECT_TRUE(comes_back(random_problem(3, 283)));
}

}  // namespace
}  // namespace kerf::testing
