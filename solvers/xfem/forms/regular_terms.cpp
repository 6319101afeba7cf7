#include "solvers/xfem/forms/regular_terms.h"

#include <algorithm>

#include "solvers/linalg/dense/dense.h"
#include "solvers/linalg/large_pages.h"
#include "solvers/xfem/forms/batch_rule.h"
#include "solvers/xfem/material_laws.h"

namespace kerf::xfem {
namespace {

template <class T>
CellTerms terms_of(const ProblemData<T>& data) {
  CellTerms terms{data.box.dimension};
  for (const MaterialFields<T>& material : data.materials) {
    terms.has_tensor |= material.tensor.has_value();
    terms.has_reaction |= !material.reaction.is_zero();
  }
  return terms;
}

template <class T>
bool is_uniform(const ProblemData<T>& data, const MaterialFields<T>& material) {
  return !data.axisymmetric && material.reaction.constant() &&
         (material.tensor ? *material.tensor : material.coefficient).constant();
}

/// The coefficient of each term, one after the other, at the points at which `evaluate(field,
/// values)` gives a field.
template <class T, class Evaluate>
std::vector<T> term_coefficients(const CellTerms& terms, const MaterialFields<T>& material,
                                 const Evaluate& evaluate) {
  std::vector<T> values, result;
  evaluate(material.tensor ? *material.tensor : material.coefficient, values);
  const Index count = std::ssize(values) / (material.tensor ? square(terms.dimension) : 1);
  result.reserve(terms.count() * count);
  for (int term = 0; term < terms.diffusion_count(); ++term) {
    const auto [row, column] = terms.entry(term);
    const auto first =
        values.begin() + (material.tensor ? row * terms.dimension + column : 0) * count;
    if (material.tensor || row == column) result.insert(result.end(), first, first + count);
    result.resize((term + 1) * count, T(0));
  }
  if (terms.has_reaction) {
    evaluate(material.reaction, values);
    result.insert(result.end(), values.begin(), values.end());
  }
  return result;
}

/// Rows for the uniform materials; the others get zeros.
template <class T>
CellCoefficients<T> material_coefficients(const ProblemData<T>& data) {
  CellCoefficients<T> result{terms_of(data)};
  for (const MaterialFields<T>& material : data.materials) {
    std::vector<T> row(result.terms.count(), T(0));
    if (is_uniform<T>(data, material)) {
      row = term_coefficients<T>(result.terms, material, [&](const Field<T>& field, auto& values) {
        field.at({&data.box.lower, 1}, values);
      });
    }
    result.values.insert(result.values.end(), row.begin(), row.end());
  }
  return result;
}

/// Gives the RegularOperator::PointCoefficients of a batch, and sets the means of its cells.
template <class T>
std::vector<T> integrate_coefficients(const BatchRule<T>& rule, const MaterialFields<T>& material,
                                      const T& cell_volume, CellCoefficients<T>& means) {
  const CellTerms& terms = means.terms;
  std::vector<T> values = term_coefficients<T>(
      terms, material, [&](const Field<T>& field, auto& array) { rule.evaluate(field, array); });
  rule.weigh(values);
  const Index count = std::ssize(values) / terms.count();
  for (int term = 0; term < terms.count(); ++term) {
    const std::span<T> array(&values[term * count], count);
    for (Index lane = 0; lane < rule.batch.count; ++lane) {
      T sum = 0;
      for (Index i = lane; i < count; i += rule.width()) sum += array[i];
      means.values[rule.cells.cell(rule.batch, lane) * terms.count() + term] = sum / cell_volume;
    }
    if (terms.sign(term, rule.batch.parity) > 0) continue;
    for (T& value : array) value = -value;
  }
  return values;
}

/// The integrals of the source against the nodal functions of a cell, by a rule that follows it.
template <class T>
Vector<T> rough_load(const ProblemData<T>& data, const Space<T>& space, const RoughBlocks& rough,
                     int material, Index cell) {
  Rule<T> rule = space.grid.visit(cell, [&](const auto& shape) {
    return rough.data.rule(material, shape, space.grid.shapes() * std::ssize(rough.blocks));
  });
  const ModalBasis<T> modes{space.nodes.modes(), Frame<T>::around(data.box.dimension, rule.points,
                                                                  epsilon<T>() * space.cell_size)};
  if (data.axisymmetric) revolve<T>(rule.points, rule.weights);
  std::vector<T> loads;
  data.materials[material].source.at(rule.points, loads);
  for (Index i = 0; i < rule.size(); ++i) loads[i] *= rule.weights[i];
  return transposed_product<T>(space.lagrange_cell(cell).expand_in(modes),
                               modes.moments(rule.points, loads));
}

}  // namespace

template <class T>
RegularOperator<T> regular_operator(const ProblemData<T>& data, const Space<T>& space,
                                    const Shapes<T>& shapes, const CutTopology& topology,
                                    std::span<const Index> selection) {
  RegularCells<T> cells{space.nodes, shapes,
                        Batches(space.nodes, topology, selection, Batches::Extent::row)};
  CellCoefficients<T> uniform = material_coefficients(data);
  const auto varies = [&](const MaterialFields<T>& material) {
    return !material.is_void && !is_uniform<T>(data, material);
  };
  if (std::ranges::none_of(data.materials, varies)) {
    return {std::move(cells), std::make_shared<CellCoefficients<T>>(std::move(uniform))};
  }

  const int count = uniform.terms.count();
  const auto means = std::make_shared<CellCoefficients<T>>(
      CellCoefficients<T>{uniform.terms, true, std::vector<T>(space.grid.cells() * count)});
  typename RegularOperator<T>::PointCoefficients at_points(cells.batches.all().size());
  cells.batches.for_each_slab([&](std::span<const Batch> slab) {
    for (const Batch& batch : slab) {
      const MaterialFields<T>& material = data.materials[batch.material];
      if (varies(material)) {
        at_points[cells.number(batch)] = integrate_coefficients<T>(
            {space.grid, cells, batch, data.axisymmetric}, material, space.cell_volume, *means);
        continue;
      }
      for (Index lane = 0; lane < batch.count; ++lane) {
        std::copy_n(uniform.of(0, batch.material), count,
                    &means->values[cells.cell(batch, lane) * count]);
      }
    }
  });
  return {std::move(cells), means, std::move(at_points)};
}

template <class T>
Vector<T> regular_load(const ProblemData<T>& data, const Space<T>& space,
                       const RegularCells<T>& cells, const RoughBlocks& rough, Source kind,
                       Index size) {
  Vector<T> load = zeros_in_large_pages<T>(size);
  cells.batches.for_each_slab([&](std::span<const Batch> slab) {
    std::vector<T> values, lanes;
    Scratch<T> scratch;
    for (const Batch& batch : slab) {
      const Field<T>& source = data.materials[batch.material].source;
      if (source.is_zero()) continue;
      const BatchRule<T> rule{space.grid, cells, batch, data.axisymmetric};
      if (kind == Source::exact) {
        rule.evaluate(source, values);
      } else {
        rule.interpolate(source, lanes);
        values.resize(cells.reference(batch).size() * rule.width());
        cells.reference(batch).values.apply(lanes.data(), values.data(), rule.width(),
                                            Write::assign, scratch);
      }
      rule.weigh(values);
      const bool may_be_rough = kind == Source::exact && !rough.blocks.empty();
      for (Index lane = 0; may_be_rough && lane < batch.count; ++lane) {
        const Index cell = cells.cell(batch, lane);
        if (!rough.holds(cell / space.grid.shapes(), batch.material)) continue;
        for (Index i = lane; i < std::ssize(values); i += rule.width()) values[i] = 0;
        load(space.nodes.nodes(cell)) += rough_load(data, space, rough, batch.material, cell);
      }
      cells.reference(batch).values_transposed.apply(
          values.data(), grow(lanes, cells.nodes.per_cell() * rule.width()), rule.width(),
          Write::assign, scratch);
      cells.scatter(batch, lanes.data(), load);
    }
  });
  return load;
}

#define KERF_INSTANTIATE(T)                                                                       \
  template RegularOperator<T> regular_operator(const ProblemData<T>&, const Space<T>&,            \
                                               const Shapes<T>&, const CutTopology&,              \
                                               std::span<const Index>);                           \
  template Vector<T> regular_load(const ProblemData<T>&, const Space<T>&, const RegularCells<T>&, \
                                  const RoughBlocks&, Source, Index);
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf::xfem
