#include "solvers/space/node_lattice.h"

#include "solvers/numeric/gauss.h"

namespace kerf {
namespace {

/// A node's position in its block, in half steps of the lattice.
MultiIndex half_steps(const GridTopology& grid, const Modes& modes, int parity, int shape,
                      int local) {
  MultiIndex position{};
  if (grid.kind() == MeshKind::box) {
    for (int axis = 0; axis < max_dimension; ++axis)
      position[axis] = 2 * modes.degrees[local][axis];
    return position;
  }
  const GridTopology::Corners corners = grid.corners(parity, shape);
  const auto steps = barycentric_steps(modes, local);
  for (int v = 0; v <= grid.dimension(); ++v) {
    for (int axis = 0; axis < max_dimension; ++axis) position[axis] += steps[v] * corners[v][axis];
  }
  return position;
}

}  // namespace

std::array<int, max_dimension + 1> barycentric_steps(const Modes& modes, int local) {
  const auto [i, j, k] = modes.degrees[local];
  return {modes.degree - i - j - k, i, j, k};
}

NodeLattice::NodeLattice(const GridTopology& grid, int degree)
    : grid_(grid),
      modes_(std::make_shared<Modes>(grid.kind() == MeshKind::box ? Family::tensor : Family::total,
                                     grid.dimension(), degree)),
      steps_(gauss_lobatto<double>(degree + 1).points) {
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    lattice_.size[axis] = degree * grid.blocks().size[axis] + 1;
  }
  for (int i = 0; grid.kind() == MeshKind::simplex && i <= degree; ++i) {
    steps_[i] = static_cast<double>(i) / degree;
  }
  for (int parity = 0; parity < grid.parities(); ++parity) {
    for (int shape = 0; shape < grid.shapes(); ++shape) {
      for (int local = 0; local < per_cell(); ++local) {
        const auto [i, j, k] = half_steps(grid, *modes_, parity, shape, local);
        offsets_.push_back(lattice_.index({i / 2, j / 2, k / 2}) + i % 2 * lattice_.count());
      }
    }
  }
}

Index NodeLattice::count() const {
  const auto [i, j, k] = lattice_.size;
  return lattice_.count() + (lattices() - 1) * (i - 1) * (j - 1) * (k - 1);
}

bool NodeLattice::is_used(Index node) const {
  if (node < lattice_.count()) return true;
  const auto [i, j, k] = lattice_.position(node - lattice_.count());
  return lattice_.contains({i + 1, j + 1, k + 1});
}

std::span<const Index> NodeLattice::offsets(int parity, int shape) const {
  return std::span(offsets_).subspan((parity * grid_.shapes() + shape) * per_cell(), per_cell());
}

std::vector<Index> NodeLattice::nodes(Index cell) const {
  std::vector<Index> result;
  result.reserve(per_cell());
  for_each_node(cell, [&](Index node) { result.push_back(node); });
  return result;
}

bool NodeLattice::is_on_facet(int local, int facet) const {
  if (grid_.kind() == MeshKind::simplex) return barycentric_steps(*modes_, local)[facet] == 0;
  return modes_->degrees[local][facet / 2] == facet % 2 * degree();
}

double NodeLattice::coordinate(int which_lattice, Index position) const {
  const Index block = position / degree();
  return static_cast<double>(block) + steps_[position % degree()] + which_lattice * 0.5 / degree();
}

}  // namespace kerf
