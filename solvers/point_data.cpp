#include "solvers/point_data.h"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "solvers/numeric/errors.h"
#include "solvers/numeric/parallel.h"
#include "solvers/problem/data.h"

namespace kerf {
namespace {

/// In the order of MaterialDatum.
constexpr std::array material_keys = {"coefficient", "reaction", "source",
                                      "dirichlet",   "solution", "solution"};

std::vector<Expression> gradient_formulas(const Expression& formula, int dimension) {
  std::vector<Expression> gradient(dimension);
  for (int axis = 0; axis < dimension; ++axis) gradient[axis] = formula.derivative(axis);
  return gradient;
}

/// Some of the points, with their positions among all.
template <class T>
struct Selection {
  std::vector<Index> positions;
  std::vector<Point<T>> points;

  void add(Index position, const Point<T>& point) {
    positions.push_back(position);
    points.push_back(point);
  }

  /// Puts the components of a field into the values of all points.
  void fill(const Field<T>& field, std::span<const Point<T>> normals, std::vector<T>& all) const {
    std::vector<T> values;
    field.at(points, normals, values);
    const Index count = std::ssize(points), components = std::ssize(field.components());
    for (Index i = 0; i < count; ++i) {
      for (Index k = 0; k < components; ++k)
        all[positions[i] * components + k] = values[k * count + i];
    }
  }
};

}  // namespace

template <class T>
PointData<T>::PointData(const Problem& problem)
    : problem_(&problem), box_(problem.box<T>()), map_(problem.level_sets(), box_) {}

template <class T>
void PointData<T>::require_in_box(Points points) const {
  for (int axis = 0; axis < box_.dimension; ++axis) {
    const double lower = to_double(box_.lower[axis]), upper = to_double(box_.upper[axis]);
    const double slack = 4 * epsilon<double>() * std::max(abs(lower), abs(upper));
    for (Index i = 0; i < std::ssize(points); ++i) {
      const double x = to_double(points[i][axis]);
      if (x + slack >= lower && x - slack <= upper) continue;
      throw InputError(fmt::format("the point {} lies outside the box: {} = {} is not in [{}, {}]",
                                   describe(points[i], box_.dimension), "xyz"[axis], x, lower,
                                   upper));
    }
  }
}

template <class T>
std::vector<int> PointData<T>::materials(Points points, std::span<const int> chosen) const {
  require_in_box(points);
  if (!chosen.empty()) {
    const auto is_known = [&](int number) { return number >= 0 && number < map_.materials(); };
    if (chosen.size() != points.size() || !std::ranges::all_of(chosen, is_known)) {
      throw InputError("each point needs the number of one of the problem's materials");
    }
    return {chosen.begin(), chosen.end()};
  }
  std::vector<int> found(points.size());
  constexpr Index chunk = 256;
  parallel_chunks(std::ssize(points), chunk, [&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) {
      const std::vector<int> meeting = map_.materials_at(points[i]);
      found[i] = meeting.back();
      for (const int number : meeting) {
        if (!problem_->material(number).is_void) found[i] = number;
      }
    }
  });
  return found;
}

template <class T>
int PointData<T>::components(MaterialDatum datum) const {
  if (datum == MaterialDatum::gradient) return box_.dimension;
  for (int number = 0; datum == MaterialDatum::coefficient && number < map_.materials(); ++number) {
    if (!problem_->material(number).tensor.empty()) return box_.dimension * box_.dimension;
  }
  return 1;
}

template <class T>
std::vector<Expression> PointData<T>::formulas(MaterialDatum datum,
                                               const Material& material) const {
  if (datum == MaterialDatum::reaction) return {material.reaction};
  if (datum == MaterialDatum::source) return {material.source};
  if (datum == MaterialDatum::dirichlet) return {material.dirichlet};
  if (datum == MaterialDatum::coefficient) {
    if (!material.tensor.empty()) return material.tensor;
    std::vector<Expression> entries(components(datum));
    for (std::size_t k = 0; k < entries.size(); k += box_.dimension + 1)
      entries[k] = material.coefficient;
    return entries;
  }
  if (!material.solution) throw InputError("the problem has no exact solution");
  if (datum == MaterialDatum::solution) return {*material.solution};
  return gradient_formulas(*material.solution, box_.dimension);
}

template <class T>
std::vector<T> PointData<T>::at(MaterialDatum datum, Points points,
                                std::span<const int> chosen) const {
  const std::vector<int> numbers = materials(points, chosen);
  std::map<int, Selection<T>> parts;
  for (Index i = 0; i < std::ssize(points); ++i) parts[numbers[i]].add(i, points[i]);
  std::vector<T> values(points.size() * components(datum), infinity<T>() * 0);
  for (const auto& [number, part] : parts) {
    const Material& material = problem_->material(number);
    if (material.is_void) continue;
    const std::string key = material.name + '.' + material_keys[static_cast<int>(datum)];
    part.fill(Field<T>(formulas(datum, material), {key}, box_), {}, values);
  }
  return values;
}

template <class T>
std::vector<Point<T>> PointData<T>::normals(int from, int to, Points points) const {
  // Two materials meet where the level set of the earlier one vanishes.
  const int earlier = std::min(from, to);
  const Expression level_set = problem_->level_sets().at(earlier);
  const Field<T> gradient(
      gradient_formulas(from == earlier ? level_set : -level_set, box_.dimension),
      {"the gradient of the level set"}, box_);
  std::vector<T> values;
  gradient.at(points, values);
  std::vector<Point<T>> result(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (int k = 0; k < box_.dimension; ++k) result[i][k] = values[k * points.size() + i];
    const T length = norm(result[i]);
    for (T& component : result[i]) component /= length;
  }
  return result;
}

template <class T>
std::vector<T> PointData<T>::at(InterfaceDatum datum, int first, int second, Points points) const {
  require_in_box(points);
  const auto is_solid = [&](int number) {
    return number >= 0 && number < map_.materials() && !problem_->material(number).is_void;
  };
  if (first == second || !is_solid(first) || !is_solid(second)) {
    throw InputError("an interface lies between two different materials that are not void");
  }
  const Interface law = problem_->interface_between(first, second);
  if (law.insulates && datum == InterfaceDatum::resistance)
    return std::vector<T>(points.size(), infinity<T>());
  const std::array<std::pair<Expression, const char*>, 3> data = {
      {{law.jump, "jump"}, {law.flux_jump, "flux_jump"}, {law.resistance, "resistance"}}};
  const auto& [formula, key] = data[static_cast<int>(datum)];
  std::vector<T> values;
  Field<T>({formula}, {key}, box_).at(points, normals(first, second, points), values);
  return values;
}

template <class T>
std::vector<T> PointData<T>::boundary_values(BoundaryPlace place, Points points,
                                             std::span<const int> chosen) const {
  const std::vector<int> numbers = materials(points, chosen);
  const ProblemData<T> data(*problem_);
  std::map<std::pair<int, int>, Selection<T>> parts;
  for (Index i = 0; i < std::ssize(points); ++i)
    parts[{data.entry_at(place, points[i]), numbers[i]}].add(i, points[i]);
  const bool is_face = place.kind == BoundaryPlace::Kind::face;
  Point<T> outwards{};
  if (is_face) outwards[place.number / 2] = place.number % 2 == 0 ? -1 : 1;
  std::vector<T> values(points.size(), infinity<T>() * 0);
  for (const auto& [key, part] : parts) {
    const auto [entry, number] = key;
    if (problem_->material(number).is_void) continue;
    part.fill(data.condition(entry, number).value,
              is_face ? std::vector<Point<T>>(part.points.size(), outwards)
                      : normals(number, place.number, part.points),
              values);
  }
  return values;
}

#define KERF_INSTANTIATE(T) template class PointData<T>;
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf
