#pragma once

#include "solvers/mesh/grid.h"
#include "solvers/problem/data.h"
#include "solvers/xfem/operator/regular_cells.h"

namespace kerf::xfem {

/// The rule of the reference cell in each cell of a batch. All its arrays are arrays of lanes,
/// whose spare ones repeat the last cell. The boxes of the batch must lie in one row.
template <class T>
struct BatchRule {
  Index width() const { return lane_width<T>(batch.count); }

  std::vector<Point<T>> points() const { return placed(cells.reference(batch).points); }
  /// Carries points of the reference cell into each cell.
  std::vector<Point<T>> placed(std::span<const Point<T>> reference) const;
  /// A field at the nodes.
  void interpolate(const Field<T>& field, std::vector<T>& values) const {
    field.at(placed(cells.reference(batch).node_points), values);
  }
  /// Gives an array for each component of the field.
  void evaluate(const Field<T>& field, std::vector<T>& values) const;
  /// Multiplies each of the arrays in `values` by the weights.
  void weigh(std::vector<T>& values) const;

  const Grid<T>& grid;
  const RegularCells<T>& cells;
  const Batch& batch;
  bool is_revolved;  ///< Whether the weights are those of the body of revolution.
};

}  // namespace kerf::xfem
