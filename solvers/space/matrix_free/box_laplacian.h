#pragma once

#include "solvers/space/matrix_free/lattice_laplacian.h"

namespace kerf {

/// The LatticeLaplacian of a grid of boxes. It is a sum of Kronecker products of banded matrices,
/// one for each axis.
class BoxLaplacian : public LatticeLaplacian {
 public:
  BoxLaplacian(const Lattice& nodes, const ReferenceCell<double>& box);

  void multiply(const double* x, const Visitor& visit) override;
  const double* inverse_diagonal(Index line) const override;

 private:
  /// The rows of the matrices along one axis for the nodes 0 to p - 1 of a cell, a column for each.
  /// Their entries run from the first node of the cell below to the last of this one.
  struct Axis {
    Axis(const Matrix<double>& cell_mass, const Matrix<double>& cell_stiffness);

    Matrix<double> mass;
    Matrix<double> slopes;  ///< The stiffness, as weights of the steps between those nodes.
    Vector<double> stiffness_diagonal;
  };
  template <int Degree>
  class Product;

  void tabulate_first_axis();
  void tabulate_diagonal();

  Lattice nodes_;
  Index degree_;
  std::vector<Axis> axes_;
  /// The diagonals of the first axis' matrices, in packs, over the period in which they repeat.
  Vector<double> diagonals_;
  Matrix<double> inverse_diagonals_;  ///< A column for each position of a line in a cell.
};

}  // namespace kerf
