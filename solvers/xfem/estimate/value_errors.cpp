#include "solvers/xfem/estimate/value_errors.h"

#include <algorithm>

#include "solvers/xfem/cut/surface_collector.h"
#include "solvers/xfem/distributed/agreement.h"

namespace kerf::xfem {
namespace {

/// The weights of the residuals are exact for the finest smooth errors, and too small for others.
constexpr double squared_safety = 2;

}  // namespace

template <class T>
ValueErrors<T>::ValueErrors(const Grid<T>& grid, int degree, const Accuracy& accuracy,
                            const CellErrors& errors, const OutputSums<T>& outputs,
                            double squared_gradient, const Ranks& ranks)
    : grid_(grid),
      degree_(degree),
      errors_(errors),
      outputs_(outputs),
      ranks_(ranks),
      at_edges_(edge_errors()) {
  for (const SquaredErrors& cell : errors) total_ += cell;
  sum_over_ranks<double>(ranks, {&total_.energy, &total_.gradient, &squared_gradient});
  total_ = {squared_safety * total_.energy, squared_safety * total_.gradient};
  ranks.sum(at_edges_);

  const double energy = abs(to_double(outputs.energy)) + total_.energy;
  squared_gradient += total_.gradient;
  if (energy > 0)
    relative_ = sqrt(std::max(total_.energy / energy, total_.gradient / squared_gradient));
  const double cells = static_cast<double>(std::ranges::max(grid.blocks().size));
  const double of_dual =
      std::max({relative_, pow(cells * degree * degree, -2), pow(cells * degree / 2, -degree)});
  of_rules_ = pow(10, -accuracy.assembly.digits - 1);
  of_rounding_ = 16 * cells * degree * to_double(epsilon<T>());
  of_integrals_ = relative_ * std::min(of_dual, 1.0) + of_rules_ + of_rounding_;

  double volume = 0;
  for (std::size_t k = 0; k < outputs.volumes.size(); ++k) {
    if (!outputs.data->materials[k].is_void) volume += to_double(outputs.volumes[k]);
  }
  const Box<T>& box = grid.domain();
  variation_ =
      sqrt(squared_gradient / volume) * to_double(norm(difference(box.upper, box.lower))) / 4;
}

template <class T>
SquaredErrors ValueErrors<T>::of_block(const MultiIndex& block) const {
  SquaredErrors sum;
  for (int shape = 0; grid_.blocks().contains(block) && shape < grid_.shapes(); ++shape) {
    sum += errors_[grid_.blocks().index(block) * grid_.shapes() + shape];
  }
  return sum;
}

template <class T>
bool ValueErrors<T>::has_given_flux(BoundaryPlace place) const {
  const ProblemData<T>& data = *outputs_.data;
  if (place.kind == BoundaryPlace::Kind::face && data.is_axis[place.number]) return true;
  const auto solid =
      std::ranges::find(data.materials, false, &ProblemData<T>::MaterialFields::is_void);
  return data.is_uniform(place) && !data.entries_on(place).empty() &&
         data.condition(data.entries_on(place)[0], static_cast<int>(solid - data.materials.begin()))
                 .type == BoundaryType::neumann;
}

template <class T>
Vector<double> ValueErrors<T>::edge_errors() const {
  const int faces = 2 * grid_.dimension();
  Vector<double> result = Vector<double>::Zero(faces);
  const auto is_held = [&](int face) {
    return !outputs_.data->periodic[face / 2] && !has_given_flux({BoundaryPlace::Kind::face, face});
  };
  for (int face = 0; face < faces; ++face) {
    for (int other = 0; other < faces; ++other) {
      if (other / 2 == face / 2 || !is_held(face) || !is_held(other)) continue;
      MultiIndex begin{}, end = grid_.blocks().size;
      for (const int either : {face, other}) {
        begin[either / 2] = either % 2 * (end[either / 2] - 1);
        end[either / 2] = begin[either / 2] + 1;
      }
      const double length =
          grid_.dimension() == 2 ? 1 : to_double(grid_.spacing()[3 - face / 2 - other / 2]);
      for_each_position(begin, end, [&](const MultiIndex& block) {
        const SquaredErrors here = of_block(block);
        if (here.gradient > 0) result[face] += here.energy * sqrt(length / here.gradient);
      });
    }
  }
  return result;
}

template <class T>
OutputSums<T> ValueErrors<T>::of_outputs() const {
  const ProblemData<T>& data = *outputs_.data;
  OutputSums<T> result(data);
  const T energy = abs(outputs_.energy) + T(total_.energy);
  result.energy = T(of_integrals_) * energy;
  for (std::size_t k = 0; k < result.volumes.size(); ++k) {
    result.volumes[k] = T(of_rules_ + of_rounding_) * outputs_.volumes[k];
    result.integrals[k] = T(of_integrals_ * variation_) * outputs_.volumes[k] +
                          T(of_rules_ + of_rounding_) * abs(outputs_.integrals[k]);
  }
  const auto set_flux = [&](BoundaryPlace place, double at_edges) {
    const T size = abs(outputs_.flux(place)),
            typical = variation_ > 0 ? T(energy / T(4 * variation_)) : T(0);
    result.flux(place) = has_given_flux(place)
                             ? T(T(of_rules_ + of_rounding_) * size)
                             : T(T(of_integrals_) * (size + typical) + T(at_edges));
  };
  for (int face = 0; face < at_edges_.size(); ++face)
    set_flux({BoundaryPlace::Kind::face, face}, at_edges_[face]);
  for (int k = 0; k < std::ssize(data.materials); ++k) {
    if (data.materials[k].is_void) set_flux({BoundaryPlace::Kind::hole, k}, 0);
  }
  for (std::size_t k = 0; k < result.own.size(); ++k) {
    // On a surface, an integrand may take the gradient where nothing has corrected it.
    const double relative = of_integrals_ + (data.outputs[k].surface ? relative_ : 0);
    result.own[k] = T(2 * relative) * outputs_.own_magnitudes[k];
  }
  return result;
}

template <class T>
double ValueErrors<T>::of_probe(const Probe& probe) const {
  Point<T> point{};
  double volume = 1, longest = 0;
  for (int axis = 0; axis < grid_.dimension(); ++axis) {
    point[axis] = T(probe.point[axis]);
    volume *= to_double(grid_.spacing()[axis]);
    longest = std::max(longest, to_double(grid_.spacing()[axis]));
  }
  if (outputs_.data->axisymmetric) volume *= pi<double>() * (2 * probe.point[0] + longest);
  const auto [i, j, k] = grid_.locate(point);
  double largest = 0;
  for_each_position({i - 1, j - 1, k - 1}, {i + 2, j + 2, k + 2}, [&](const MultiIndex& block) {
    largest = std::max(largest, of_block(block).gradient);
  });
  largest = std::ranges::max(ranks_.pool<double>({largest}));
  return longest * sqrt(largest / volume) / degree_ + of_integrals_ * variation_ +
         of_rounding_ * abs(to_double(from_decimal<T>(probe.value)));
}

#define KERF_INSTANTIATE(T) template class ValueErrors<T>;
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf::xfem
