#include "solvers/method/connectivity.h"

#include "solvers/mesh/lattice.h"

namespace kerf {
namespace {

/// Marks the samples that are joined to the first by neighbours of its sign, and counts them.
Index flood(const Lattice& lattice, const std::vector<double>& levels, Index first,
            std::vector<bool>& is_marked) {
  std::vector<Index> part = {first};
  is_marked[first] = true;
  for (std::size_t i = 0; i < part.size(); ++i) {
    const MultiIndex position = lattice.position(part[i]);
    for (int face = 0; face < 2 * max_dimension; ++face) {
      MultiIndex beside = position;
      beside[face / 2] += face % 2 == 0 ? -1 : 1;
      if (!lattice.contains(beside)) continue;
      const Index next = lattice.index(beside);
      if (is_marked[next] || (levels[next] < 0) != (levels[first] < 0)) continue;
      is_marked[next] = true;
      part.push_back(next);
    }
  }
  return std::ssize(part);
}

}  // namespace

bool splits_a_side(const Evaluator<double>& levelset, const Box<double>& box) {
  const int per_axis = box.dimension == 2 ? 128 : 32;
  std::array<std::vector<double>, max_dimension> axes;
  for (int axis = 0; axis < box.dimension; ++axis) {
    for (int i = 0; i < per_axis; ++i) {
      axes[axis].push_back(box.lower[axis] + (i + 0.5) / per_axis * box.extent(axis));
    }
  }
  const Lattice lattice = Lattice::cube(box.dimension, per_axis);
  std::vector<double> levels(lattice.count());
  levelset.on_grid({axes[0], axes[1], axes[2]}, levels);

  std::vector<bool> is_marked(lattice.count());
  std::array<int, 2> parts{};
  for (Index first = 0; first < lattice.count(); ++first) {
    if (is_marked[first] || 40 * flood(lattice, levels, first, is_marked) < lattice.count())
      continue;
    if (++parts[levels[first] < 0 ? 0 : 1] == 2) return true;
  }
  return false;
}

}  // namespace kerf
