#include "solvers/problem/boundary_checks.h"

#include <algorithm>
#include <set>
#include <unordered_map>

#include <fmt/core.h>

#include "solvers/problem/box_sampling.h"
#include "solvers/problem/material_locator.h"

namespace kerf {
namespace {

bool takes_condition(const Problem& problem, int face) {
  return !problem.periodic[face / 2] && !problem.is_axis(face);
}

bool is_on(const Boundary& entry, int face) {
  return std::ranges::count(entry.on, BoundaryPlace{BoundaryPlace::Kind::face, face}) > 0;
}

class BoundaryCheck {
 public:
  explicit BoundaryCheck(const Problem& problem)
      : problem_(problem), box_(problem.box<double>()), locator_(problem) {
    for (int face = 0; face < 2 * box_.dimension; ++face) {
      if (takes_condition(problem, face)) faces_.push_back(face);
    }
  }

  const std::vector<std::string>& warnings() const { return warnings_; }

  void find_idle_values(const std::vector<ProblemText::MaterialText>& texts) {
    std::vector<int> idle;
    std::set<std::string> in_use;
    for (int number = 0; number < problem_.material_count(); ++number) {
      if (texts[number].dirichlet.empty() || texts[number].is_void) continue;
      const auto takes_it = [&](int face) {
        return leaves_to_materials(problem_, face) && may_meet(number, face);
      };
      if (std::ranges::any_of(faces_, takes_it)) {
        in_use.insert(texts[number].dirichlet);
      } else {
        idle.push_back(number);
      }
    }
    for (const int number : idle) {
      // The same formula in every material is the way to give one value to the whole boundary.
      if (!in_use.contains(texts[number].dirichlet)) warn_of_idle_value(number, texts[number]);
    }
  }

  /// Compares neighbours in a lattice of samples on each face.
  void find_contradictions() {
    if (!may_contradict()) return;
    const int count = box_.dimension == 2 ? 64 : 16;
    for (const int face : faces_) {
      const Box<double> flat = face_of(box_, face);
      const int along = (face / 2 + 1) % box_.dimension, across = (face / 2 + 2) % box_.dimension;
      const auto sample = [&](int i, int j) {
        Point<double> fractions{};
        fractions[across] = std::clamp((j - 0.37) / (count - 1), 1e-6, 1 - 1e-6);
        fractions[along] = std::clamp((i - 0.41) / (count - 1), 1e-6, 1 - 1e-6);
        return point_in(flat, fractions);
      };
      for (int j = 0; j <= (box_.dimension == 2 ? 0 : count); ++j) {
        for (int i = 0; i < count; ++i) {
          compare(face, sample(i, j), sample(i + 1, j));
          if (box_.dimension == 3) compare(face, sample(j, i), sample(j, i + 1));
        }
      }
    }
  }

 private:
  /// False only if bounds prove that the material keeps clear of the face.
  bool may_meet(int material, int face) const {
    constexpr std::size_t max_boxes = 2048;
    // Just within the box, since a level set may vanish on the face itself.
    std::vector<Box<double>> boxes = {face_of(box_, face, 1e-9)};
    for (std::size_t i = 0; i < boxes.size(); ++i) {
      const Box<double> part = boxes[i];
      if (!locator_.may_meet(material, part)) continue;
      if (boxes.size() >= max_boxes || locator_.at(point_in(part, {0.5, 0.5, 0.5})) == material) {
        return true;
      }
      for (const Box<double>& half : halves_of(part, longest_axis(part, box_))) {
        boxes.push_back(half);
      }
    }
    return false;
  }

  void warn_of_idle_value(int number, const ProblemText::MaterialText& text) {
    const auto is_met = [&](int face) { return may_meet(number, face); };
    if (problem_.has_one_material || std::ranges::any_of(faces_, is_met)) {
      warnings_.push_back(fmt::format(
          "{0}.dirichlet has no effect, since each face that {0} meets is periodic or has a "
          "[[boundary]]; give the value in a [[boundary]] with type = \"dirichlet\"",
          text.name));
      return;
    }
    warnings_.push_back(
        fmt::format("{0}.dirichlet has no effect, since {0} meets no face of the box that takes a "
                    "value; to hold "
                    "u on its surface, as on an electrode, give it void = true and add a "
                    "[[boundary]] with on = "
                    "\"{0}\", type = \"dirichlet\" and value = \"{1:.60}\"",
                    text.name, text.dirichlet));
  }

  bool may_contradict() const {
    std::set<const Expression::Node*> values;
    for (int number = 0; number < problem_.material_count(); ++number) {
      const Material& material = problem_.material(number);
      if (!material.is_void) values.insert(&material.dirichlet.node());
    }
    const auto jumps = [](const Interface& law) { return !law.jump.is_zero(); };
    return values.size() > 1 || !problem_.jump.is_zero() ||
           std::ranges::any_of(problem_.interfaces, jumps);
  }

  double value_of(const Expression& formula, const Point<double>& point, int face) {
    const Evaluator<double>& evaluator =
        compiled_.try_emplace(formula, std::vector{formula}).first->second;
    Point<double> normal{};
    normal[face / 2] = face % 2 == 0 ? -1 : 1;
    double value = 0;
    evaluator.at({&point, 1}, {&normal, 1}, {&value, 1});
    return value;
  }

  /// The value that u is given at a point of a face; NaN if it is given none.
  double prescribed(int material, int face, const Point<double>& point) {
    for (const Boundary& entry : problem_.boundaries) {
      if (!is_on(entry, face) || (entry.where && value_of(*entry.where, point, face) > 0)) continue;
      return entry.type == BoundaryType::dirichlet ? value_of(entry.value, point, face) : NAN;
    }
    return value_of(problem_.material(material).dirichlet, point, face);
  }

  /// Moves two points of different materials together.
  void close_in(std::array<Point<double>, 2>& ends, int steps) const {
    const int first = locator_.at(ends[0]);
    for (int step = 0; step < steps; ++step) {
      const Point<double> middle = point_between(ends[0], ends[1], 0.5);
      ends[locator_.at(middle) == first ? 0 : 1] = middle;
    }
  }

  void compare(int face, const Point<double>& from, const Point<double>& to) {
    const int a = locator_.at(from);
    if (a == locator_.at(to)) return;
    std::array ends = {from, to};
    close_in(ends, 24);
    const int b = locator_.at(ends[1]);
    if (problem_.material(a).is_void || problem_.material(b).is_void) return;
    const Interface law = problem_.interface_between(a, b);
    if (law.insulates || !law.resistance.is_zero() || reported_.contains(std::minmax(a, b))) return;
    const auto misfit = [&] {
      return prescribed(a, face, ends[0]) - prescribed(b, face, ends[1]) -
             value_of(law.jump, ends[0], face);
    };
    // One that shrinks as the points close in comes from steep data, and not from a jump.
    const double rough = misfit();
    close_in(ends, 16);
    const double of_a = prescribed(a, face, ends[0]), of_b = prescribed(b, face, ends[1]);
    const double scale = abs(of_a) + abs(of_b) + abs(prescribed(a, face, from));
    if (!(abs(misfit()) > 1e-6 * scale && abs(misfit() - rough) < 0.1 * abs(rough))) return;
    reported_.insert(std::minmax(a, b));
    warnings_.push_back(fmt::format(
        "where the interface meets the box at {}, the boundary values are {:g} in {} and {:g} in "
        "{}, "
        "which contradicts the jump of {:g}, so the solution is singular there; each material has "
        "a "
        "dirichlet of its own, 0 by default, and a [[boundary]] with on = \"box\" and type = "
        "\"dirichlet\" gives one value to all",
        describe_roughly(ends[0], box_), of_a, problem_.material(a).name, of_b,
        problem_.material(b).name, value_of(law.jump, ends[0], face)));
  }

  const Problem& problem_;
  Box<double> box_;
  MaterialLocator locator_;
  std::vector<int> faces_;  ///< Those that take a condition.
  std::unordered_map<Expression, Evaluator<double>> compiled_;
  std::set<std::pair<int, int>> reported_;
  std::vector<std::string> warnings_;
};

}  // namespace

bool leaves_to_materials(const Problem& problem, int face) {
  const auto covers = [&](const Boundary& entry) { return !entry.where && is_on(entry, face); };
  return takes_condition(problem, face) && std::ranges::none_of(problem.boundaries, covers);
}

std::vector<std::string> check_boundary_values(const ProblemText& text, const Problem& problem) {
  if (problem.has_solution()) return {};
  BoundaryCheck check(problem);
  check.find_idle_values(materials_of(text));
  check.find_contradictions();
  return check.warnings();
}

}  // namespace kerf
