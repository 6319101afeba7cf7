#include "solvers/problem/data.h"

#include <algorithm>
#include <map>
#include <mutex>

#include <fmt/core.h>

#include "solvers/expression/programs/program.h"

namespace kerf {
namespace {

template <class T>
typename ProblemData<T>::MaterialFields material_fields(const Material& material,
                                                        const Box<T>& box) {
  const std::string& name = material.name;
  const std::string solution_key = name + ".solution";
  const bool is_derived = material.solution.has_value();
  typename ProblemData<T>::MaterialFields fields{
      name,
      material.is_void,
      {{material.coefficient}, {name + ".coefficient", Admits::positive}, box},
      std::nullopt,
      {{material.reaction}, {name + ".reaction", Admits::non_negative}, box},
      {{material.source},
       {is_derived ? "the source derived from " + solution_key : name + ".source"},
       box},
      {{material.dirichlet}, {is_derived ? solution_key : name + ".dirichlet"}, box},
      std::nullopt};
  if (!material.tensor.empty()) {
    fields.tensor = Field<T>(material.tensor, {name + ".coefficient", Admits::definite}, box);
  }
  if (material.solution) {
    std::vector<Expression> components = {*material.solution};
    for (int axis = 0; axis < box.dimension; ++axis) {
      components.push_back(material.solution->derivative(axis));
    }
    fields.solution = Field<T>(std::move(components), {solution_key}, box);
  }
  return fields;
}

template <class T>
typename ProblemData<T>::InterfaceFields interface_fields(const Problem& problem, int first,
                                                          int second, const Box<T>& box) {
  const Interface law = problem.interface_between(first, second);
  const std::string pair = problem.material_count() == 2
                               ? ""
                               : fmt::format(" between {} and {}", problem.material(first).name,
                                             problem.material(second).name);
  const bool is_derived = problem.has_solution();
  const std::string jump = (is_derived ? "the jump of the solution" : "interface.jump") + pair;
  const std::string flux =
      (is_derived ? "the flux jump of the solution" : "interface.flux_jump") + pair;
  typename ProblemData<T>::InterfaceFields fields{
      first,
      second,
      {{law.jump}, {jump}, box},
      {{law.flux_jump}, {flux}, box},
      {{law.resistance}, {"interface.resistance" + pair, Admits::non_negative}, box},
      law.insulates,
      std::nullopt};
  if (law.insulates) {
    fields.own_fluxes = {Field<T>({law.own_fluxes[0]}, {flux}, box),
                         Field<T>({law.own_fluxes[1]}, {flux}, box)};
  }
  return fields;
}

template <class T>
typename ProblemData<T>::BoundaryFields boundary_fields(const Problem& problem, int entry,
                                                        int number, const Box<T>& box) {
  const Boundary& boundary = problem.boundaries.at(entry);
  const Material& material = problem.material(number);
  const std::string table = entry_key("boundary", entry);
  const std::string value =
      material.solution
          ? fmt::format("the value of {} derived from {}.solution", table, material.name)
          : table + ".value";
  return {boundary.type,
          {{problem.boundary_value(entry, number)}, {value}, box},
          {{boundary.transfer}, {table + ".transfer", Admits::non_negative}, box}};
}

/// Values by a pair of numbers, each made once and then kept in its place.
template <class Value>
class PairCache {
 public:
  template <class Make>
  const Value& find_or_make(int a, int b, const Make& make) {
    const std::lock_guard lock(mutex_);
    const auto found = values_.find({a, b});
    if (found != values_.end()) return found->second;
    return values_.emplace(std::pair(a, b), make()).first->second;
  }

 private:
  std::mutex mutex_;
  std::map<std::pair<int, int>, Value> values_;
};

}  // namespace

template <class T>
struct ProblemData<T>::Surfaces {
  explicit Surfaces(const Problem& whole) : problem(whole) {
    for (int entry = 0; entry < std::ssize(problem.boundaries); ++entry) {
      const Boundary& boundary = problem.boundaries[entry];
      wheres.emplace_back();
      if (boundary.where) wheres.back().emplace(std::vector{*boundary.where});
      for (const BoundaryPlace place : boundary.on) {
        std::vector<int>& list = entries[place];
        if (list.empty() || (list.back() != entry && wheres[list.back()])) list.push_back(entry);
      }
    }
  }

  Problem problem;
  std::vector<std::optional<Evaluator<T>>> wheres;  ///< By entry.
  std::map<BoundaryPlace, std::vector<int>> entries;
  PairCache<InterfaceFields> interfaces;
  PairCache<BoundaryFields> conditions;
};

template <class T>
ProblemData<T>::ProblemData(const Problem& problem)
    : box(problem.box<T>()),
      periodic(problem.periodic),
      axisymmetric(problem.axisymmetric),
      surfaces_(std::make_shared<Surfaces>(problem)) {
  for (int number = 0; number < problem.material_count(); ++number) {
    materials.push_back(material_fields(problem.material(number), box));
  }
  for (int axis = 0; axis < box.dimension; ++axis) {
    mean_gradient[axis] = constant_value<T>(problem.mean_gradient[axis]);
  }
  for (int face = 0; face < 2 * box.dimension; ++face) is_axis[face] = problem.is_axis(face);
  for (const Integral& output : problem.outputs) {
    outputs.push_back({output.name, output.material, output.surface, box.dimension,
                       std::make_shared<const Program<T>>(Tape({output.integrand}))});
  }
}

template <class T>
auto ProblemData<T>::between(int a, int b) const -> const InterfaceFields& {
  const int first = std::min(a, b), second = std::max(a, b);
  return surfaces_->interfaces.find_or_make(
      first, second, [&] { return interface_fields(surfaces_->problem, first, second, box); });
}

template <class T>
std::span<const int> ProblemData<T>::entries_on(BoundaryPlace place) const {
  const auto found = surfaces_->entries.find(place);
  return found == surfaces_->entries.end() ? std::span<const int>() : found->second;
}

template <class T>
bool ProblemData<T>::is_uniform(BoundaryPlace place) const {
  const std::span<const int> entries = entries_on(place);
  return entries.empty() || !surfaces_->wheres[entries.front()];
}

template <class T>
int ProblemData<T>::entry_at(BoundaryPlace place, const Point<T>& point) const {
  // A level set may vanish on a whole side of the place, as that of `y <= 0` does on the face
  // y = 0. Its range over the rounding of the point then decides alike all along that side.
  Box<T> blur{box.dimension, point, point};
  for (int axis = 0; axis < box.dimension; ++axis) {
    const T rounding = 16 * epsilon<T>() * (abs(point[axis]) + box.extent(axis));
    blur.lower[axis] -= rounding;
    blur.upper[axis] += rounding;
  }
  for (const int entry : entries_on(place)) {
    if (!surfaces_->wheres[entry]) return entry;
    Interval<T> level;
    surfaces_->wheres[entry]->bounds(blur, {&level, 1});
    const bool is_closed = surfaces_->problem.boundaries[entry].where_is_closed;
    if (is_closed ? level.lower <= 0 : level.upper < 0) return entry;
  }
  return -1;
}

template <class T>
auto ProblemData<T>::condition(int entry, int material) const -> const BoundaryFields& {
  // A value that is given is the same for all materials.
  const bool is_shared = entry >= 0 && !materials[material].solution;
  return surfaces_->conditions.find_or_make(entry, is_shared ? -1 : material, [&] {
    if (entry >= 0) return boundary_fields(surfaces_->problem, entry, material, box);
    return BoundaryFields{BoundaryType::dirichlet, materials[material].dirichlet,
                          Field<T>({Expression()}, {"transfer"}, box)};
  });
}

template <class T>
void ProblemData<T>::OutputFields::at(std::span<const Point<T>> points,
                                      std::span<const Point<T>> normals, std::span<const T> jets,
                                      std::vector<T>& values) const {
  const Index count = std::ssize(points);
  values.resize(count);
  const auto load = [&](std::size_t k, Index begin, Index size, T* target) {
    const int variable = static_cast<int>(integrand->tape().inputs[k].variable());
    if (const int row = variable - static_cast<int>(Variable::u); row >= 0) {
      std::copy_n(jets.begin() + row * count + begin, size, target);
      return;
    }
    const std::span<const Point<T>> source = variable < max_dimension ? points : normals;
    for (Index i = 0; i < size; ++i) target[i] = source[begin + i][variable % max_dimension];
  };
  integrand->run(count, load, [&](std::size_t) { return values.data(); });
  for (Index i = 0; i < count; ++i) {
    if (isfinite(values[i])) continue;
    throw InputError(fmt::format("the integrand of the output '{}' is {} at {}, where u is {:g}",
                                 name, isnan(values[i]) ? "undefined (NaN)" : "infinite",
                                 describe(points[i], dimension), to_double(jets[i])));
  }
}

#define KERF_INSTANTIATE(T) template struct ProblemData<T>;
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf
