#include "solvers/xfem/forms/batch_rule.h"

#include "solvers/xfem/material_laws.h"

namespace kerf::xfem {

template <class T>
std::vector<Point<T>> BatchRule<T>::placed(std::span<const Point<T>> reference) const {
  const auto is_mirrored = [&](int axis) { return batch.parity >> axis & 1; };
  std::vector<Point<T>> origins(width()), result(reference.size() * width());
  for (Index lane = 0; lane < width(); ++lane) {
    const MultiIndex block = grid.block_of(cells.cell(batch, lane));
    for (int axis = 0; axis < grid.dimension(); ++axis) {
      origins[lane][axis] = grid.plane(axis, block[axis] + is_mirrored(axis));
    }
  }
  Point<T>* next = result.data();
  for (Point<T> step : reference) {
    for (int axis = 0; axis < grid.dimension(); ++axis) step[axis] *= 1 - 2 * is_mirrored(axis);
    for (const Point<T>& origin : origins) {
      *next++ = {origin[0] + step[0], origin[1] + step[1], origin[2] + step[2]};
    }
  }
  return result;
}

template <class T>
void BatchRule<T>::evaluate(const Field<T>& field, std::vector<T>& values) const {
  if (grid.kind() != MeshKind::box) return field.at(points(), values);
  const std::vector<T>& line = cells.reference(batch).line;
  const Index first_cell = cells.cell(batch, 0);
  const MultiIndex first = grid.block_of(first_cell);
  std::array<std::vector<T>, max_dimension> axes;
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    const Index lanes = axis == 0 ? width() : 1;
    axes[axis].reserve(line.size() * lanes);
    for (const T& point : line) {
      const T offset = grid.spacing()[axis] * point;
      for (Index lane = 0; lane < lanes; ++lane) {
        const Index position = first[axis] + cells.cell(batch, lane) - first_cell;
        axes[axis].push_back(grid.plane(axis, position) + offset);
      }
    }
  }
  field.on_grid({axes[0], axes[1], axes[2]}, values);
}

template <class T>
void BatchRule<T>::weigh(std::vector<T>& values) const {
  const std::vector<T>& weights = cells.reference(batch).weights;
  const Index lanes = width(), count = std::ssize(weights) * lanes;
  const std::vector<Point<T>> places = is_revolved ? points() : std::vector<Point<T>>();
  for (T* next = values.data(); next != values.data() + values.size();) {
    if (is_revolved) revolve<T>(places, std::span(next, count));
    for (const T& entry : weights) {
      const T weight = entry;  // A copy cannot alias the values.
#pragma omp simd
      for (Index lane = 0; lane < lanes; ++lane) next[lane] *= weight;
      next += lanes;
    }
  }
}

#define KERF_INSTANTIATE(T) template struct BatchRule<T>;
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf::xfem
