#pragma once

#include <memory>
#include <span>
#include <vector>

#include "solvers/mesh/grid.h"
#include "solvers/space/modal_basis.h"

namespace kerf {

/// The numbers of the Lagrange nodes of continuous Q_p or P_p elements on a grid.
///
/// The nodes form a lattice with p steps to a block. Tetrahedra add a second one, shifted by half a
/// step, which is numbered after the first with the same strides; its last plane on each axis lies
/// outside the grid and is unused.
///
/// A cell's nodes are listed like the Modes of its space. For a box the degrees of a mode are the
/// node's position; for a simplex they are p times its barycentric coordinates 1 to d.
class NodeLattice {
 public:
  NodeLattice(const GridTopology& grid, int degree);

  const GridTopology& grid() const { return grid_; }
  const std::shared_ptr<const Modes>& modes() const { return modes_; }
  int degree() const { return modes_->degree; }
  int per_cell() const { return modes_->size(); }

  const Lattice& lattice() const { return lattice_; }
  int lattices() const { return grid_.shapes() > 2 ? 2 : 1; }
  /// One more than the highest number, unused ones included.
  Index size() const { return lattices() * lattice_.count(); }
  /// The nodes in use.
  Index count() const;
  bool is_used(Index node) const;

  /// The nodes of a cell are base() of its block plus offsets().
  Index base(const MultiIndex& block) const { return degree() * lattice_.index(block); }
  std::span<const Index> offsets(int parity, int shape) const;
  std::vector<Index> nodes(Index cell) const;
  template <class Visit>
  void for_each_node(Index cell, const Visit& visit) const {
    const MultiIndex block = grid_.block_of(cell);
    const Index first = base(block);
    for (const Index offset : offsets(grid_.parity(block), grid_.shape_of(cell)))
      visit(first + offset);
  }

  bool is_on_facet(int local, int facet) const;

  /// Where a node lies along an axis, in blocks from the corner of the grid: Gauss-Lobatto points
  /// for boxes and equal steps for simplices.
  double coordinate(int which_lattice, Index position) const;

 private:
  GridTopology grid_;
  std::shared_ptr<const Modes> modes_;
  Lattice lattice_;
  std::vector<Index> offsets_;
  std::vector<double> steps_;
};

/// p times the barycentric coordinates of a simplex's node.
std::array<int, max_dimension + 1> barycentric_steps(const Modes& modes, int local);

}  // namespace kerf
