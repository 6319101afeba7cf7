#pragma once

#include <vector>

#include "solvers/space/matrix_free/lanes.h"
#include "solvers/space/node_lattice.h"

namespace kerf {

/// The Lagrange element and a Gauss rule on one shape of a grid's block, which serve for all uncut
/// cells of that shape. Boxes keep their operators as tensor products.
///
/// The block is the unmirrored one, with its lower corner at the origin. In a mirrored block the
/// points are mirrored and the derivative along that axis changes sign.
template <class T>
class ReferenceCell {
 public:
  /// The rule has `points_per_axis` points in each direction, and at least degree + 1.
  ReferenceCell(const NodeLattice& nodes, const Point<T>& spacing, int shape, int points_per_axis);

  Index size() const { return std::ssize(weights); }

  /// Applies the stiffness matrix to an array of lanes.
  void apply_stiffness(const T* in, T* out, Index width, Scratch<T>& scratch) const;

  std::vector<Point<T>> node_points;  ///< Where the nodes lie.
  std::vector<Point<T>> points;
  std::vector<T> weights;
  std::vector<T> line;  ///< For a box, the points of the rule on [0, 1].

  /// From nodal values to values at the points, or to a derivative there.
  TensorOperator<T> values;
  std::vector<TensorOperator<T>> derivatives;
  TensorOperator<T> values_transposed;
  std::vector<TensorOperator<T>> derivatives_transposed;

  Matrix<T> stiffness;  ///< For a coefficient of 1.
  /// For a box, the mass and stiffness matrices along each axis.
  std::vector<Matrix<T>> line_mass, line_stiffness;

 private:
  void make_box(const NodeLattice& nodes, const Point<T>& spacing, int points_per_axis);
  void make_simplex(const NodeLattice& nodes, const Simplex<T>& simplex, int points_per_axis);
};

}  // namespace kerf
