#include "solvers/method/weak_level.h"

#include <algorithm>

#include <fmt/core.h>

#include "solvers/expression/evaluator.h"
#include "solvers/problem/box_sampling.h"
#include "solvers/problem/material_locator.h"
#include "solvers/problem/problem_text.h"

namespace kerf {
namespace {

/// A relative error of a level that deserves a warning.
constexpr double least_error = 1e-6;

/// Bounds never understate a term that is narrow.
double bound_of(const Expression& formula, const Box<double>& box) {
  if (formula.is_zero()) return 0;
  Interval<double> range;
  Evaluator<double>({formula}).bounds(box, {&range, 1});
  return range.magnitude();
}

/// The least of a material's coefficient at a few points.
double least_coefficient(const Material& material, const Box<double>& box) {
  double least = infinity<double>();
  if (material.is_void) return least;
  const Evaluator<double> coefficient({material.coefficient});
  for (const Point<double>& point : scattered_points(box)) {
    double value = 0;
    coefficient.at(point, {&value, 1});
    if (value > 0) least = std::min(least, value);
  }
  return least;
}

bool has_dirichlet_part(const Problem& problem) {
  if (std::ranges::count(problem.boundaries, BoundaryType::dirichlet, &Boundary::type) > 0) {
    return true;
  }
  for (int face = 0; face < 2 * problem.dimension; ++face) {
    if (problem.is_axis(face) || problem.periodic[face / 2]) continue;
    const auto covers = [&](const Boundary& entry) {
      return !entry.where &&
             std::ranges::count(entry.on, BoundaryPlace{BoundaryPlace::Kind::face, face}) > 0;
    };
    if (std::ranges::none_of(problem.boundaries, covers)) return true;
  }
  return false;
}

/// The strongest reaction or Robin condition; its strength is 0 if there is none.
WeakLevel strongest_sink(const Problem& problem, const Box<double>& box, double length) {
  WeakLevel strongest;
  const auto enter = [&](std::string key, double strength) {
    if (!(strength > strongest.strength)) return;
    strongest = {std::move(key), "0 for this key, which gives the solution with a mean of zero",
                 strength};
  };
  double least = infinity<double>();
  for (int number = 0; number < problem.material_count(); ++number) {
    const Material& material = problem.material(number);
    if (material.reaction.is_zero() && problem.boundaries.empty()) continue;
    const double coefficient = least_coefficient(material, box);
    enter(material.name + ".reaction",
          bound_of(material.reaction, box) * square(length) / coefficient);
    least = std::min(least, coefficient);
  }
  for (std::size_t k = 0; k < problem.boundaries.size(); ++k) {
    enter(entry_key("boundary", k) + ".transfer",
          bound_of(problem.boundaries[k].transfer, box) * length / least);
  }
  strongest.is_alone = !has_dirichlet_part(problem);
  return strongest;
}

/// Whether a material has no reaction, and reaches no face of the box.
bool is_enclosed(const Problem& problem, int material, const Box<double>& box) {
  if (!problem.material(material).reaction.is_zero()) return false;
  const MaterialLocator locator(problem);
  for (int axis = 0; axis < box.dimension; ++axis) {
    for (const double plane : {box.lower[axis], box.upper[axis]}) {
      Box<double> face = box;
      face.lower[axis] = face.upper[axis] = plane;
      if (!problem.periodic[axis] && locator.may_meet(material, face)) return false;
    }
  }
  return true;
}

/// A contact of an enclosed material whose strength is below `least`.
std::optional<WeakLevel> weak_contact(const Problem& problem, const Box<double>& box, double length,
                                      double least) {
  const auto check = [&](const Interface& law) -> std::optional<WeakLevel> {
    if (law.resistance.is_zero() || !law.resistance.is_constant()) return {};
    for (const int side : {law.first, law.second}) {
      const double strength = length / constant_value<double>(law.resistance) /
                              least_coefficient(problem.material(side), box);
      if (!(strength > 0 && strength < least) || !is_enclosed(problem, side, box)) continue;
      return WeakLevel{
          fmt::format("the conductance between '{}' and '{}'", problem.material(law.first).name,
                      problem.material(law.second).name),
          "a resistance of \"inf\", which insulates", strength, 0, true};
    }
    return {};
  };
  if (problem.material_count() == 2) return check(problem.interface_between(0, 1));
  for (const Interface& law : problem.interfaces) {
    if (std::optional<WeakLevel> weak = check(law)) return weak;
  }
  return {};
}

bool has_varying_source(const Problem& problem) {
  for (int number = 0; number < problem.material_count(); ++number) {
    if (!problem.material(number).source.is_constant()) return true;
  }
  return false;
}

}  // namespace

std::string WeakLevel::describe() const {
  const std::string cause = fmt::format(
      "{} is only about {:.0e} of the diffusion across the box, and where nothing else holds the "
      "level of the solution,",
      term, strength);
  if (error <= least_error) {
    return fmt::format(
        "{} any error in the integral of the source is divided by that; check the level with a "
        "higher --degree, or use {}",
        cause, remedy);
  }
  return fmt::format(
      "{} rounding leaves that level {}; use a higher --precision, or {}", cause,
      error < 0.1 ? fmt::format("a relative error of up to about {:.0e}", error) : "undetermined",
      remedy);
}

std::optional<WeakLevel> find_weak_level(const Problem& problem, const Settings& settings) {
  const Box<double> box = problem.box<double>();
  const double length = std::ranges::max(difference(box.upper, box.lower));
  const auto nodes = static_cast<double>(std::ranges::max(settings.cells) * settings.degree);
  const double rounding = settings.precision.epsilon() * square(nodes);
  const double least = std::max(rounding / least_error, has_varying_source(problem) ? 1e-8 : 0);
  std::optional<WeakLevel> weak = weak_contact(problem, box, length, least);
  if (WeakLevel sink = strongest_sink(problem, box, length);
      !weak && sink.strength > 0 && sink.strength < least) {
    weak = std::move(sink);
  }
  if (weak) weak->error = rounding / weak->strength;
  return weak;
}

}  // namespace kerf
