#include "solvers/xfem/operator/iteration_operator.h"
#include "solvers/xfem/operator/stencil.h"
#include "tests/xfem/discretised.h"

namespace kerf::testing {
namespace {

using namespace xfem;

void expect_products_agree(const Discretised& discretised) {
  const System<double>& system = discretised.system();
  const std::vector<Index> free = system.dofs.select(is_free);
  const Vector<double> x = random_vector(system.dofs, 1);
  Vector<double> by_matrix, by_batches, in_iteration(x.size());
  multiply(system.matrix(free), entries_of(x, free), by_matrix);
  system.apply(x, by_batches);
  iteration_operator(system)(x, in_iteration);
  EXPECT_TRUE(are_close(entries_of(by_batches, free), by_matrix));
  EXPECT_TRUE(are_close(in_iteration, by_batches));
}

TEST(XfemOperator, StencilBatchesAndMatrixAgree) {
  for_each_mixed_system(Laws::scalars, [](const Discretised& discretised) {
    const System<double>& system = discretised.system();
    EXPECT_TRUE(Stencil::suits(system.nodes(), *system.regular.coefficients()));
    expect_products_agree(discretised);
  });
}

TEST(XfemOperator, BatchesAndMatrixAgreeForTensorsAndReactions) {
  for_each_mixed_system(Laws::tensors, expect_products_agree);
}

TEST(XfemOperator, BatchesAndMatrixAgreeForVaryingCoefficients) {
  for_each_mixed_system(Laws::varying, expect_products_agree);
}

/// A sign that was wrong in the batches and the matrix alike would show here.
TEST(XfemOperator, MirroredCellsGiveALinearFunctionTheEnergyOfTheTensor) {
  for (const MeshKind mesh : both_meshes) {
    ProblemText text = mixed_problem(3, Laws::tensors);
    text = {.box = text.box, .materials = {text.materials.back()}};
    const Discretised discretised(text, {.degree = 1, .cells = {2}, .mesh = mesh});
    const Space<double>& space = discretised.space();
    Vector<double> u = Vector<double>::Zero(space.nodes.size()), product = u;
    for (Index cell = 0; cell < space.grid.cells(); ++cell) {
      for (int local = 0; const Index node : space.nodes.nodes(cell)) {
        u[node] = dot(space.lagrange_cell(cell).node(local++), {1, 2, 3});
      }
    }
    discretised.system().regular.add_product(1, u, product);
    // g . a g = 22.8 for g = (1, 2, 3), and the integral of u^2 is 61/6.
    EXPECT_NEAR(u.dot(product), 22.8 + 20 * 61.0 / 6, 1e-11);
  }
}

void expect_far_rows(FarOperator& far, const System<double>& system) {
  const std::vector<Index> chosen = system.dofs.select(is_far);
  const Vector<double> x = random_vector(system.dofs, 2);
  Vector<double> expected, product(x.size()), inverses(x.size());
  system.apply(x, expected);
  far.multiply(x, [&](const FarOperator::Rows& rows) { rows.of(product) = rows.product(); });
  far.visit_diagonal(
      [&](const FarOperator::Rows& rows) { rows.of(inverses) = rows.over_diagonal(1); });
  EXPECT_TRUE(are_close(entries_of(product, chosen), entries_of(expected, chosen)));
  EXPECT_TRUE(
      are_close(entries_of(inverses, chosen).cwiseInverse(), diagonal(system.matrix(chosen))));
  EXPECT_EQ((inverses.array() != 0).count(), chosen.size());
}

TEST(XfemOperator, FarOperatorsHaveTheRowsAndTheDiagonalOfTheMatrix) {
  for (const Laws laws : {Laws::scalars, Laws::tensors}) {
    for_each_mixed_system(laws, [](const Discretised& discretised) {
      const System<double>& system = discretised.system();
      expect_far_rows(*cellwise_operator(system.regular, system.dofs), system);
      if (!Stencil::suits(system.nodes(), *system.regular.coefficients())) return;
      Stencil stencil(system.regular, *system.topology, system.dofs);
      expect_far_rows(stencil, system);
    });
  }
}

}  // namespace
}  // namespace kerf::testing
