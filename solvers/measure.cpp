#include "solvers/measure.h"

#include <algorithm>
#include <array>
#include <vector>

#include <fmt/core.h>

#include "solvers/geometry/cut_quadrature.h"
#include "solvers/mesh/classify.h"
#include "solvers/numeric/errors.h"
#include "solvers/numeric/parallel.h"
#include "solvers/problem/magnitude.h"

namespace kerf {
namespace {

constexpr double max_blocks = 1 << 30;

/// A sum whose rounding error does not grow with the number of terms (Kahan's).
template <class T>
class Sum {
 public:
  void add(const T& term) {
    const T corrected = term - excess_, next = value_ + corrected;
    excess_ = (next - value_) - corrected;
    value_ = next;
  }
  void add(const Rule<T>& rule) {
    for (const T& weight : rule.weights) add(weight);
  }
  const T& value() const { return value_; }

 private:
  T value_ = 0, excess_ = 0;
};

/// The volumes by Side, then the measure of the interface.
template <class T>
using Sums = std::array<Sum<T>, 3>;

template <class T>
Sums<T> measure_block(const Grid<T>& grid, const CutQuadrature<T>& quadrature, Index block) {
  Sums<T> sums;
  for (Index cell = block * grid.shapes(); cell < (block + 1) * grid.shapes(); ++cell) {
    const CutRule<T> rule =
        grid.visit(cell, [&](const auto& shape) { return quadrature.cell(shape); });
    for (const Side side : both_sides) sums[side].add(rule.volume[side]);
    sums[2].add(rule.interface);
    for (const auto& piece : rule.on_facets) {
      if (grid.neighbour(cell, piece.facet)) sums[2].add(piece.rule);
    }
  }
  return sums;
}

template <class T>
Measures measure_in(const Problem& problem, std::span<const Index> cells, MeshKind mesh) {
  const Grid<T> grid(problem.box<T>(), cells, mesh);
  const LevelSet<T> level_set(problem.levelset, grid.domain());
  const CutQuadrature<T> quadrature(level_set, {});
  const std::vector<Location> locations = classify_blocks(grid, level_set);

  std::vector<Index> near;
  for (Index block = 0; block < std::ssize(locations); ++block) {
    if (locations[block] == Location::near_interface) near.push_back(block);
  }
  std::vector<Sums<T>> parts(near.size());
  parallel_for(std::ssize(near),
               [&](Index k) { parts[k] = measure_block(grid, quadrature, near[k]); });

  Sums<T> sums;
  T block_volume = 1;
  for (int axis = 0; axis < grid.dimension(); ++axis) block_volume *= grid.spacing()[axis];
  for (const Side side : both_sides) {
    sums[side].add(std::ranges::count(locations, static_cast<Location>(side)) * block_volume);
  }
  for (const Sums<T>& part : parts) {
    for (std::size_t k = 0; k < sums.size(); ++k) sums[k].add(part[k].value());
  }
  return {to_decimal(sums[inside].value()), to_decimal(sums[outside].value()),
          to_decimal(sums[2].value())};
}

}  // namespace

Measures measure(const Problem& problem, std::span<const Index> cells, MeshKind mesh,
                 const Precision& precision, int threads) {
  check_box_offset(problem, precision.epsilon());
  const std::vector<Index> counts = cells_along_axes(cells, problem.dimension);
  double blocks = 1;
  for (const Index count : counts) blocks *= static_cast<double>(count);
  if (blocks > max_blocks) {
    throw InputError(fmt::format("{:.3g} cells are more than the {:.3g} that can be measured",
                                 blocks, max_blocks));
  }
  const ThreadScope scope(threads);
  return with_precision(precision, [&]<class T>() { return measure_in<T>(problem, counts, mesh); });
}

}  // namespace kerf
