#include "solvers/problem/problem.h"

#include <algorithm>
#include <span>
#include <utility>

#include "solvers/expression/evaluator.h"
#include "solvers/problem/manufactured.h"

namespace kerf {
namespace {

Expression with_opposite_normal(Expression formula) {
  for (int axis = 0; axis < max_dimension; ++axis) {
    formula = formula.substitute(Expression::normal(axis), -Expression::normal(axis));
  }
  return formula;
}

/// In a balanced tree, which keeps it shallow.
Expression greatest(std::span<const Expression> operands) {
  if (operands.size() == 1) return operands[0];
  const std::size_t half = operands.size() / 2;
  return Expression::apply(Operation::max,
                           {greatest(operands.first(half)), greatest(operands.subspan(half))});
}

}  // namespace

Interface Interface::reversed() const {
  return {second,
          first,
          -with_opposite_normal(jump),
          with_opposite_normal(flux_jump),
          with_opposite_normal(resistance),
          insulates,
          {-with_opposite_normal(own_fluxes[1]), -with_opposite_normal(own_fluxes[0])}};
}

int Problem::material_count() const {
  return has_one_material ? 1 : 2 + static_cast<int>(further_materials.size());
}

const Material& Problem::material(int number) const {
  return number < 2 ? sides.at(number) : further_materials.at(number - 2);
}

Material& Problem::material(int number) {
  return number < 2 ? sides.at(number) : further_materials.at(number - 2);
}

std::vector<Expression> Problem::level_sets() const {
  if (has_one_material) return {};
  std::vector<Expression> all = {levelset};
  all.insert(all.end(), further_levelsets.begin(), further_levelsets.end());
  return all;
}

std::vector<Expression> Problem::dividers() const {
  std::vector<Expression> all;
  for (const Boundary& boundary : boundaries) {
    if (boundary.where && std::ranges::count(all, *boundary.where) == 0) {
      all.push_back(*boundary.where);
    }
  }
  return all;
}

Expression Problem::region_of(int number) const {
  if (has_one_material) return -1;
  std::vector<Expression> levels = level_sets();
  levels.resize(std::min<std::size_t>(levels.size(), number + 1));
  for (int earlier = 0; earlier < number; ++earlier) levels[earlier] = -levels[earlier];
  return greatest(levels);
}

bool Problem::has_solution() const {
  for (int number = 0; number < material_count(); ++number) {
    if (!material(number).is_void && !material(number).solution) return false;
  }
  return true;
}

Interface Problem::interface_between(int first, int second) const {
  Interface interface { std::min(first, second), std::max(first, second) };
  for (const Interface& entry : interfaces) {
    if (std::minmax(entry.first, entry.second) != std::minmax(first, second)) continue;
    interface = entry.first < entry.second ? entry : entry.reversed();
  }
  const bool is_derived = has_solution();
  if (interface.second == outside) {
    interface.jump = jump;
    interface.flux_jump = flux_jump;
  } else if (is_derived) {
    derive_jumps(*this, interface);
  }
  if (first > second) interface = interface.reversed();
  if (!interface.insulates) return interface;
  if (is_derived) {
    interface.own_fluxes = {derived_flux(*this, material(first)),
                            derived_flux(*this, material(second))};
  } else {
    interface.own_fluxes = {interface.flux_jump / 2, -interface.flux_jump / 2};
  }
  return interface;
}

Expression Problem::boundary_value(int entry, int number) const {
  const Boundary& boundary = boundaries.at(entry);
  const Material& own = material(number);
  if (!own.solution) return boundary.value;
  if (boundary.type == BoundaryType::dirichlet) return *own.solution;
  return derived_flux(*this, own) + boundary.transfer * *own.solution;
}

bool Problem::is_axis(int face) const {
  return axisymmetric && face == 0 && constant_value<double>(lower[0]) == 0;
}

std::string Problem::name_of(BoundaryPlace place) const {
  return place.kind == BoundaryPlace::Kind::face ? face_names.at(place.number)
                                                 : material(place.number).name;
}

std::vector<BoundaryPlace> Problem::boundary_places() const {
  std::vector<BoundaryPlace> places;
  for (int face = 0; face < 2 * dimension; ++face) {
    places.push_back({BoundaryPlace::Kind::face, face});
  }
  for (int number = 0; number < material_count(); ++number) {
    if (material(number).is_void) places.push_back({BoundaryPlace::Kind::hole, number});
  }
  return places;
}

template <class T>
Box<T> Problem::box() const {
  Box<T> result{dimension};
  for (int axis = 0; axis < dimension; ++axis) {
    result.lower[axis] = constant_value<T>(lower[axis]);
    result.upper[axis] = constant_value<T>(upper[axis]);
  }
  return result;
}

#define KERF_INSTANTIATE(T) template Box<T> Problem::box<T>() const;
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf
