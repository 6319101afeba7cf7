#include <gtest/gtest.h>

#include "solvers/linalg/dense/dense.h"
#include "solvers/linalg/iterative/lanczos.h"
#include "solvers/space/matrix_free/lattice_laplacian.h"
#include "solvers/space/moment_stiffness.h"

namespace kerf {
namespace {

/// Checks the rows of the inner nodes against the sum over the cells, for x + offset.
void expect_cellwise_rows(MeshKind kind, const std::vector<Index>& blocks, int degree,
                          double offset) {
  const GridTopology grid(blocks, kind);
  const NodeLattice nodes(grid, degree);
  std::vector<ReferenceCell<double>> shapes;
  for (int shape = 0; shape < grid.shapes(); ++shape) {
    shapes.emplace_back(nodes, Point<double>{0.5, 0.7, 1.1}, shape, degree + 1);
  }
  const Vector<double> shifted = scattered_unit_vector(nodes.size()).array() + offset;
  const Vector<double> x = shifted.array() - offset;
  Vector<double> expected = Vector<double>::Zero(nodes.size()), diagonal = expected;
  for (Index cell = 0; cell < grid.cells(); ++cell) {
    const std::vector<Index> own = nodes.nodes(cell);
    const Matrix<double>& stiffness = shapes[grid.shape_of(cell)].stiffness;
    expected(own) += product<double>(stiffness, Vector<double>(x(own)));
    diagonal(own) += stiffness.diagonal();
  }

  const Lattice& lattice = nodes.lattice();
  const std::unique_ptr<LatticeLaplacian> laplacian = lattice_laplacian(nodes, shapes);
  // The rounding is relative to the entries, which grow fast with the degree of a simplex.
  const double tolerance = 1e-14 * (kind == MeshKind::box ? 1 : diagonal.maxCoeff());
  std::vector<int> visits(nodes.size() / lattice.size[0]);
  laplacian->multiply(shifted.data(), [&](Index line, const double* products) {
    ++visits[line];
    for (Index i = 0, node = line * lattice.size[0]; i < lattice.size[0]; ++i, ++node) {
      ASSERT_TRUE(isfinite(products[i]));
      bool is_inner = nodes.is_used(node);
      for (int axis = 0; node < lattice.count() && axis < grid.dimension(); ++axis) {
        is_inner &= lattice.position(node)[axis] % (lattice.size[axis] - 1) != 0;
      }
      if (!is_inner) continue;
      ASSERT_NEAR(products[i], expected[node], tolerance) << degree;
      ASSERT_NEAR(laplacian->inverse_diagonal(line)[i] * diagonal[node], 1, 1e-14);
    }
  });
  EXPECT_EQ(std::ranges::count(visits, 1), visits.size());
}

TEST(LatticeLaplacian, IsTheSumOverTheCells) {
  for (const MeshKind kind : {MeshKind::box, MeshKind::simplex}) {
    for (int degree = 1; degree <= LatticeLaplacian::highest_degree; ++degree) {
      for (const std::vector<Index>& blocks :
           {std::vector<Index>{1, 1}, {11, 4}, {3, 2, 1}, {1, 3, 2}, {2, 3, 3}}) {
        expect_cellwise_rows(kind, blocks, degree, 0);
      }
    }
    expect_cellwise_rows(kind, {150, 140}, 1, 0);
    expect_cellwise_rows(kind, {13, 12, 3}, 1, 0);
  }
}

TEST(LatticeLaplacian, LosesNothingToALargeConstant) {
  for (const MeshKind kind : {MeshKind::box, MeshKind::simplex}) {
    expect_cellwise_rows(kind, {9, 4}, 3, 1e8);
    expect_cellwise_rows(kind, {5, 3, 4}, 2, 1e8);
  }
}

TEST(MomentStiffness, IsTheGramMatrixOfTheGradients) {
  const Vector<double> numbers = scattered_unit_vector(200);
  for (const int dimension : {2, 3}) {
    std::vector<Point<double>> points;
    std::vector<double> weights, roots;
    for (Index i = 0; i < numbers.size(); i += 4) {
      points.push_back(
          {numbers[i], numbers[i] + numbers[i + 1] / 50, (dimension - 2) * numbers[i + 2]});
      roots.push_back(1 + numbers[i + 3]);
      weights.push_back(square(roots.back()));
    }
    for (const Family family : {Family::tensor, Family::total}) {
      const ModalBasis<double> basis(std::make_shared<Modes>(family, dimension, 3),
                                     Frame<double>::principal(dimension, points, weights, 0));
      const Matrix<double> expected = gram<double>(basis.gradients(points, roots));
      const Matrix<double> found = MomentStiffness<double>(basis.modes())(basis, points, weights);
      for (Index i = 0; i < basis.size(); ++i) {
        for (Index j = 0; j <= i; ++j) {
          ASSERT_NEAR(found(i, j), expected(i, j), 1e-13 * sqrt(expected(i, i) * expected(j, j)));
        }
      }
    }
  }
}

}  // namespace
}  // namespace kerf
