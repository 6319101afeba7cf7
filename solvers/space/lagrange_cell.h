#pragma once

#include <vector>

#include "solvers/numeric/gauss.h"
#include "solvers/space/modal_basis.h"

namespace kerf {

/// A polynomial as a product of affine functions.
template <class T>
using Product = std::vector<LinearFactor<T>>;

/// The value of a product, followed by its gradient.
template <class T>
std::array<T, max_dimension + 1> evaluate(const Product<T>& product, const Point<T>& point);

/// The barycentric coordinates of a simplex.
template <class T>
std::array<LinearFactor<T>, max_dimension + 1> barycentric_coordinates(const Simplex<T>& simplex);

/// The nodal basis of one cell, in the order of NodeLattice. The modes must outlive it.
template <class T>
class LagrangeCell {
 public:
  LagrangeCell(const Modes& modes, const Box<T>& box);
  LagrangeCell(const Modes& modes, const Simplex<T>& simplex);

  Point<T> node(int local) const;
  /// The function that is 1 at that node and 0 at the others.
  Product<T> function(int local) const;

  /// The coefficients of all these functions, a column for each.
  Matrix<T> expand_in(const ModalBasis<T>& basis) const;

  /// The unit normal that leaves the cell through a facet.
  Point<T> normal(int facet) const;

 private:
  /// Of a box's i-th plane of nodes.
  T coordinate(int axis, int i) const;

  const Modes& modes_;
  const LineRule<T>* lobatto_ = nullptr;
  Box<T> box_;
  Simplex<T> simplex_;
  std::array<LinearFactor<T>, max_dimension + 1> barycentric_;
};

}  // namespace kerf
