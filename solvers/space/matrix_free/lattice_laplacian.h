#pragma once

#include <functional>
#include <memory>
#include <span>

#include "solvers/space/matrix_free/reference_cell.h"

namespace kerf {

/// The stiffness matrix of a whole grid, for a coefficient of 1, in the rows of the nodes that are
/// not on its boundary.
///
/// It is applied to whole lines of nodes along the first axis, without visiting cells. The lines
/// are numbered in the order of their nodes. Each term takes its differences before anything else,
/// so the rounding is relative to the variation of a function and not to its size.
class LatticeLaplacian {
 public:
  /// Takes the number of a line, and a value for each of its nodes.
  using Visitor = std::function<void(Index, const double*)>;

  static constexpr int highest_degree = 6;
  /// Whether it is faster than a loop over the cells. The rows of tetrahedra soon grow too long.
  static bool suits(const NodeLattice& nodes) {
    return nodes.degree() <= (nodes.lattices() == 2 ? 3 : highest_degree);
  }

  virtual ~LatticeLaplacian() = default;

  /// Visits every line of the product, on all threads. Nodes that are unused or on the boundary get
  /// arbitrary finite values.
  virtual void multiply(const double* x, const Visitor& visit) = 0;

  virtual const double* inverse_diagonal(Index line) const = 0;
};

/// `shapes` holds a cell for each shape of the grid.
std::unique_ptr<LatticeLaplacian> lattice_laplacian(const NodeLattice& nodes,
                                                    std::span<const ReferenceCell<double>> shapes);

}  // namespace kerf
