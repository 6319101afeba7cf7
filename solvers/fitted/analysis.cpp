#include "solvers/fitted/analysis.h"

#include <numbers>

#include "solvers/geometry/cut_quadrature.h"
#include "solvers/method/error_sums.h"

namespace kerf::fitted {
namespace {

/// In degrees.
template <class T>
double largest_angle(const std::array<Point<T>, 3>& corners) {
  double largest = 0;
  for (int k = 0; k < 3; ++k) {
    const Point<T>&a = corners[k], &b = corners[(k + 1) % 3], &c = corners[(k + 2) % 3];
    const double sine = to_double(twice_area(a, b, c));
    const double cosine = to_double(dot(difference(b, a), difference(c, a)));
    largest = std::max(largest, std::atan2(std::abs(sine), cosine));
  }
  return largest * 180 / std::numbers::pi;
}

/// For the diagonal that gives the smaller one: the largest angle of the two triangles, and the
/// length of the other diagonal divided by its own.
template <class T>
std::pair<double, double> best_division(const PerNode<Point<T>>& corners) {
  const auto from = [&](int k) {
    const Point<T>&a = corners[k], &b = corners[k + 1], &c = corners[k + 2],
          &d = corners[(k + 3) % 4];
    return std::pair(std::max(largest_angle<T>({a, b, c}), largest_angle<T>({a, c, d})),
                     to_double(norm(difference(d, b)) / norm(difference(c, a))));
  };
  return std::min(from(0), from(1));
}

template <class T>
Errors interpolation_errors(const Mesh<T>& mesh, const ProblemData<T>& data) {
  std::array<std::vector<Index>, 2> nodes;
  for (Index node = 0; node < mesh.node_count(); ++node) {
    if (mesh.sign(node) <= 0) nodes[inside].push_back(node);
    if (mesh.sign(node) >= 0) nodes[outside].push_back(node);
  }
  const std::vector<T> zeros(mesh.node_count(), T(0));
  NodalValues<T> values{inside, zeros, zeros};
  for (const Side side : {outside, inside}) {
    if (nodes[side].empty()) continue;
    std::vector<Point<T>> points;
    for (const Index node : nodes[side]) points.push_back(mesh.point(node));
    std::vector<T> jets;
    data.materials[side].solution->at(points, jets);
    for (std::size_t k = 0; const Index node : nodes[side]) {
      const bool is_lifted = side == inside && mesh.sign(node) == 0;
      (is_lifted ? values.lifting : values.continuous)[node] = jets[k++] - values.continuous[node];
    }
  }
  return Solution<T>(mesh, std::move(values)).errors(data, ElementRules<T>::accurate());
}

template <class T>
void add_side_errors(const Solution<T>& solution, const ProblemData<T>& data, Side side,
                     const Rule<T>& rule, ErrorSums<T>& sums) {
  if (rule.empty()) return;
  const Index count = rule.size();
  std::vector<T> jets(3 * count);
  for (Index i = 0; i < count; ++i) {
    const auto [value, gradient, is_substitute] = solution.at(side, rule.points[i]);
    jets[i] = value;
    jets[count + i] = gradient[0];
    jets[2 * count + i] = gradient[1];
  }
  sums.add(data.materials[side], rule.points, rule.weights, jets);
}

template <class T>
Errors errors_on_true_sides(const Solution<T>& solution, const ProblemData<T>& data) {
  const Mesh<T>& mesh = solution.mesh();
  const CutQuadrature<T> quadrature(mesh.level_set(), {.degree = 5, .digits = 8});
  const auto add_row = [&](Index row, ErrorSums<T>& sums) {
    const auto add_element = [&](const Element& element) {
      const PerNode<Point<T>> corners = corners_of(mesh, element);
      for (int k = 2; k < element.size; ++k) {
        const CutRule<T> rule =
            quadrature.cell(Simplex<T>{2, {corners[0], corners[k - 1], corners[k]}});
        for (const Side side : {inside, outside})
          add_side_errors(solution, data, side, rule.volume[side], sums);
      }
    };
    for (Index i = 0; i < mesh.squares().size[0]; ++i) mesh.for_each_element(i, row, add_element);
  };
  return sum_errors<T>(mesh.squares().size[1], add_row).norms();
}

}  // namespace

template <class T>
void report_angles(const Mesh<T>& mesh, Result& result) {
  double of_triangles = 90, of_halves = 0, of_diagonals = 0;  // The grid's own have right angles.
  for (const Topology::BandSquare& square : mesh.band()) {
    for (const Element& element : square.elements) {
      const PerNode<Point<T>> corners = corners_of(mesh, element);
      if (element.size == 3) {
        of_triangles =
            std::max(of_triangles, largest_angle<T>({corners[0], corners[1], corners[2]}));
        continue;
      }
      const auto [angle, ratio] = best_division(corners);
      of_halves = std::max(of_halves, angle);
      of_diagonals = std::max(of_diagonals, ratio);
    }
  }
  result.quantities["triangle_angle"] = of_triangles;
  result.quantities["quadrilateral_angle"] = of_halves;
  result.quantities["diagonal_ratio"] = of_diagonals;
}

template <class T>
void report_other_errors(const Solution<T>& solution, const ProblemData<T>& data, Result& result) {
  const Errors of_interpolant = interpolation_errors(solution.mesh(), data);
  result.quantities["interpolation_l2"] = of_interpolant.l2;
  result.quantities["interpolation_h1"] = of_interpolant.h1;
  const Errors on_true_sides = errors_on_true_sides(solution, data);
  result.quantities["subdomain_l2"] = on_true_sides.l2;
  result.quantities["subdomain_h1"] = on_true_sides.h1;
}

#define KERF_INSTANTIATE(T)                             \
  template void report_angles(const Mesh<T>&, Result&); \
  template void report_other_errors(const Solution<T>&, const ProblemData<T>&, Result&);
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf::fitted
