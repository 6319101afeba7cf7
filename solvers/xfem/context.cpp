#include "solvers/xfem/context.h"

#include <algorithm>

namespace kerf::xfem {

template <class T>
Context<T>::Context(const Problem& problem, const Settings& settings, const Ranks& ranks)
    : parameters(settings),
      data(problem),
      grid(data.box, settings.cells, settings.mesh),
      nodes(grid, settings.degree),
      level_set(problem.levelset, data.box),
      blocks(classify_blocks(grid, level_set)),
      share(ranks, grid, blocks),
      accuracy(choose_accuracy(data, grid, blocks, settings.degree, parameters.quadrature_digits)),
      quadrature(level_set, accuracy.assembly),
      cell_volume(T(1) / grid.shapes()) {
  if (accuracy.gram_growth > 0 && nodes.per_cell() >= 16) moment_stiffness.emplace(*nodes.modes());
  Point<T> sides = grid.spacing();
  for (int axis = 0; axis < grid.dimension(); ++axis) cell_volume *= sides[axis];
  if (parameters.cell_size == CellSize::side) {
    cell_size = *std::min_element(sides.begin(), sides.begin() + grid.dimension());
    return;
  }
  // A simplex spans a face of its block.
  if (grid.kind() == MeshKind::simplex) *std::ranges::min_element(sides) = 0;
  cell_size = norm(sides);
}

template <class T>
LagrangeCell<T> Context<T>::lagrange_cell(Index cell) const {
  return grid.visit(cell,
                    [&](const auto& shape) { return LagrangeCell<T>(*nodes.modes(), shape); });
}

template <class T>
CutRule<T> Context<T>::rules(const CutQuadrature<T>& by, Index cell) const {
  return grid.visit(cell, [&](const auto& shape) { return by.cell(shape); });
}

#define KERF_INSTANTIATE(T) template struct Context<T>;
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf::xfem
