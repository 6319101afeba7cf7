#include "solvers/xfem/output/volume_samples.h"

#include <algorithm>
#include <map>

#include "solvers/numeric/parallel.h"
#include "solvers/xfem/material_laws.h"

namespace kerf::xfem {
namespace {

template <class T>
using Column = Eigen::Map<const Eigen::Array<T, Eigen::Dynamic, 1>>;

/// Calls body(task, begin, end) for at most `tasks` ranges that make up [0, count).
template <class Body>
void for_each_task(Index count, Index tasks, const Body& body) {
  const Index length = count / tasks + 1;
  parallel_chunks(count, length, [&](Index begin, Index end) { body(begin / length, begin, end); });
}

/// The rules of a cell, by the piece of the topology in which their points lie. A rule with other
/// options than those of the topology may join or split what merely touches.
template <class T>
std::map<Index, Rule<T>> rules_by_piece(const PieceFinder<T>& finder, Index cell,
                                        CellPieces<T> found) {
  std::map<Index, Rule<T>> rules;
  for (auto& part : found.pieces) {
    const auto [first, past] = finder.pieces_of(cell, part.material);
    if (past - first == 1 && !rules.contains(first)) {
      rules[first] = std::move(part.rule);
      continue;
    }
    for (Index i = 0; first < past && i < part.rule.size(); ++i) {
      Rule<T>& rule = rules[finder.piece_at(cell, part.material, part.rule.points[i])];
      rule.points.push_back(part.rule.points[i]);
      rule.weights.push_back(part.rule.weights[i]);
    }
  }
  return rules;
}

}  // namespace

template <class T>
void VolumeSample<T>::evaluate(const Field<T>& field, std::vector<T>& values) const {
  batch ? batch->evaluate(field, values) : field.at(rule_points, values);
}

template <class T>
void VolumeSample<T>::evaluate(const Solution<T>& function, std::vector<T>& result) const {
  if (!batch) {
    const Matrix<T> table = function.on(site, rule_points);
    result.assign(table.data(), table.data() + table.size());
    return;
  }
  const ReferenceCell<T>& cell = batch->cells.reference(batch->batch);
  const Index width = batch->width(), block = cell.size() * width;
  const Index nodes = batch->cells.nodes.per_cell();
  const int dimension = batch->grid.dimension();
  T* nodal = grow(lanes, nodes * width);
  batch->cells.gather(batch->batch, function.function().nodal, nodal);
  result.resize((dimension + 1) * block);
  cell.values.apply(nodal, result.data(), width, Write::assign, scratch);
  // A derivative rounds less without the constant.
  for (Index local = nodes - 1; local >= 0; --local) {
#pragma omp simd
    for (Index lane = 0; lane < width; ++lane) nodal[local * width + lane] -= nodal[lane];
  }
  for (int axis = 0; axis < dimension; ++axis) {
    Eigen::Map<Vector<T>> derivative(result.data() + (axis + 1) * block, block);
    cell.derivatives[axis].apply(nodal, derivative.data(), width, Write::assign, scratch);
    if ((batch->batch.parity >> axis & 1) != 0) derivative = -derivative;
  }
}

template <class T>
T VolumeSample<T>::integral(std::span<const T> values) const {
  return (Column<T>(weights.data(), weights.size()) * Column<T>(values.data(), weights.size()))
      .sum();
}

template <class T>
T VolumeSample<T>::squared_gradient(std::span<const T> function) const {
  const std::size_t count = weights.size();
  T sum = 0;
  for (std::size_t first = count; first < function.size(); first += count) {
    sum += (Column<T>(weights.data(), count) * Column<T>(&function[first], count).square()).sum();
  }
  return sum;
}

template <class T>
T VolumeSample<T>::energy(const ProblemData<T>& data, std::span<const T> function,
                          T* squared_flux) const {
  const MaterialFields<T>& material = data.materials[site.material];
  const Index count = std::ssize(weights), dimension = data.box.dimension;
  const auto column = [&](std::span<const T> array, Index k) {
    return Column<T>(array.data() + k * count, count);
  };
  const Column<T> weight = column(weights, 0);
  T sum = 0;
  std::vector<T> values;
  if (!material.reaction.is_zero()) {
    evaluate(material.reaction, values);
    sum = (weight * column(values, 0) * column(function, 0).square()).sum();
  }
  if (!material.tensor && material.coefficient.constant() && squared_flux == nullptr) {
    return sum + *material.coefficient.constant() * squared_gradient(function);
  }
  evaluate(material.tensor ? *material.tensor : material.coefficient, values);
  for (Index j = 0; j < dimension; ++j) {
    Eigen::Array<T, Eigen::Dynamic, 1> flux =
        column(values, material.tensor ? j * (dimension + 1) : 0) * column(function, j + 1);
    for (Index k = 0; material.tensor && k < dimension; ++k) {
      if (k != j) flux += column(values, j * dimension + k) * column(function, k + 1);
    }
    sum += (weight * flux * column(function, j + 1)).sum();
    if (squared_flux != nullptr) *squared_flux += (weight * flux.square()).sum();
  }
  return sum;
}

template <class T>
void add_own_outputs(const VolumeSample<T>& sample, OutputSums<T>& sums) {
  if (sums.own.empty()) return;
  const std::vector<Point<T>> points = sample.points();
  for (std::size_t k = 0; k < sums.own.size(); ++k) {
    if (!sums.data->outputs[k].covers(sample.site.material)) continue;
    sums.data->outputs[k].at(points, {}, sample.jets, sample.first_values);
    sums.add_own(k, sample.weights, sample.first_values);
  }
}

template <class T>
void VolumeSampler<T>::on_regular_cells(const Visitor& visit) const {
  const std::vector<Batch>& batches = regular.batches.all();
  for_each_task(std::ssize(batches), tasks, [&](Index task, Index begin, Index end) {
    VolumeSample<T> sample;
    for (const Batch& batch : std::span(batches).subspan(begin, end - begin)) {
      const BatchRule<T> rule{solution.space().grid, regular, batch, data.axisymmetric};
      const std::vector<T>& weights = regular.reference(batch).weights;
      sample.site = {regular.cell(batch, 0), batch.material};
      sample.batch = &rule;
      sample.weights.assign(weights.size() * rule.width(), T(0));
      for (std::size_t i = 0; i < weights.size(); ++i) {
        std::fill_n(sample.weights.begin() + i * rule.width(), batch.count, weights[i]);
      }
      if (data.axisymmetric) revolve<T>(rule.points(), sample.weights);
      sample.evaluate(solution, sample.jets);
      visit(task, sample);
    }
  });
}

template <class T>
void VolumeSampler<T>::on_pieces(const QuadratureOptions& options, const Visitor& visit) const {
  const PieceQuadrature<T> quadrature(solution.finder().materials(), options);
  const std::vector<Piece>& pieces = solution.topology().pieces;
  for_each_task(std::ssize(pieces), tasks, [&](Index task, Index begin, Index end) {
    VolumeSample<T> sample;
    // A cell goes to the task of its first piece.
    for (Index first = begin; first < end; ++first) {
      const Index cell = pieces[first].cell;
      if ((first > 0 && pieces[first - 1].cell == cell) || !ownership.owns(cell)) continue;
      CellPieces<T> found = solution.space().grid.visit(
          cell, [&](const auto& shape) { return quadrature.cell(shape); });
      for (auto& [piece, rule] : rules_by_piece(solution.finder(), cell, std::move(found))) {
        if (data.axisymmetric) revolve<T>(rule.points, rule.weights);
        sample.site = {cell, pieces[piece].material, piece};
        sample.rule_points = std::move(rule.points);
        sample.weights = std::move(rule.weights);
        sample.evaluate(solution, sample.jets);
        visit(task, sample);
      }
    }
  });
}

#define KERF_INSTANTIATE(T)                                              \
  template struct VolumeSample<T>;                                       \
  template void add_own_outputs(const VolumeSample<T>&, OutputSums<T>&); \
  template struct VolumeSampler<T>;
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf::xfem
