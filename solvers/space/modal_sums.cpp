#include "solvers/space/modal_sums.h"

#include <algorithm>
#include <utility>

#include "solvers/numeric/simd.h"
#include "solvers/numeric/sum_of_products.h"

namespace kerf {
namespace {

/// The Legendre polynomials of a frame's coordinates, each divided by its leading coefficient. The
/// recurrence of these monic ones is the shorter.
template <class T>
class MonicLegendre {
 public:
  explicit MonicLegendre(const ModalBasis<T>& basis) : frame_(basis.frame()), leading_(1, T(1)) {
    for (int k = 0; k < basis.modes().degree; ++k) {
      decay_.push_back(T(k * k) / (4 * k * k - 1));
      leading_.push_back(leading_.back() * (2 * k + 1) / (k + 1));
    }
    for (int axis = 0; axis < basis.modes().dimension; ++axis) {
      inverse_[axis] = 1 / frame_.half_widths[axis];
      for (int k = 0; k < std::ssize(leading_); ++k) growth_[axis].push_back(k * inverse_[axis]);
    }
    for (int k = 0; k < std::ssize(leading_); ++k) {
      carried_.push_back(k > 2 ? leading_[k - 2] / leading_[k] : T(0));
    }
  }

  /// The factor that turns a product of them into a mode.
  T leading(const std::array<int, max_dimension>& degrees) const {
    return leading_[degrees[0]] * leading_[degrees[1]] * leading_[degrees[2]];
  }

  /// Calls visit(degree, scale times the polynomial of that degree).
  template <class Visit>
  void for_each(int axis, const Point<T>& point, const T& scale, const Visit& visit) const {
    const T t = coordinate(axis, point);
    T below = scale, value = scale * t;
    visit(0, below);
    for (int k = 1; k < std::ssize(leading_); ++k) {
      visit(k, value);
      if (k == std::ssize(decay_)) break;
      below = t * value - decay_[k] * below;
      std::swap(below, value);
    }
  }

  /// Writes the derivatives by length, given the values.
  void differentiate(int axis, const T* values, T* slopes) const {
    for (int k = 0; k < std::ssize(leading_); ++k) {
      // P_k' = (2 k - 1) P_(k-1) + P_(k-2)'
      slopes[k] = k == 0 ? T(0) : growth_[axis][k] * values[k - 1];
      if (k > 2) slopes[k] += carried_[k] * slopes[k - 2];
    }
  }

 private:
  T coordinate(int axis, const Point<T>& point) const {
    return inverse_[axis] * (frame_.is_aligned
                                 ? point[axis] - frame_.centre[axis]
                                 : dot(frame_.axes[axis], difference(point, frame_.centre)));
  }

  const Frame<T>& frame_;
  std::vector<T> leading_, decay_, carried_;
  std::array<std::vector<T>, max_dimension> growth_;
  Point<T> inverse_{};
};

/// The only axis along which two points differ, or -1.
template <class T>
int axis_between(const Point<T>& a, const Point<T>& b) {
  int found = -1;
  for (int axis = 0; axis < max_dimension; ++axis) {
    if (a[axis] == b[axis]) continue;
    if (found >= 0) return -1;
    found = axis;
  }
  return found;
}

/// Adds to each mode's sum, for each line, the product of its factors along the axes. Column
/// k (degree + 1) + n of `factors` has a row for each line, and holds those of degree n on axis k.
template <class T>
void add_line_products(const Modes& modes, const Matrix<T>& factors, Index lines, Vector<T>& sums) {
  const Index terms = modes.degree + 1;
  Vector<T> product(lines);
  const T* outer = nullptr;
  for (int mode = 0; mode < modes.size(); ++mode) {
    const auto [i, j, k] = modes.degrees[mode];
    if (i == 0) outer = &factors(0, terms + j);
    if (i == 0 && modes.dimension == 3) {
      for (Index l = 0; l < lines; ++l) product[l] = outer[l] * factors(l, 2 * terms + k);
      outer = product.data();
    }
    sums[mode] += sum_of_products(&factors(0, i), 1, outer, 1, lines);
  }
}

/// A polynomial of one variable and its derivative by length, at a pack of points.
struct PackJet {
  simd::Pack value{}, slope{};
};

/// The coordinates in a frame of the points from `first` on. The last point fills the pack.
std::array<simd::Pack, max_dimension> coordinates_of(const Frame<double>& frame, int dimension,
                                                     std::span<const Point<double>> points,
                                                     Index first) {
  std::array<simd::Pack, max_dimension> offsets{}, result{};
#pragma GCC unroll 8
  for (int lane = 0; lane < simd::lanes; ++lane) {
    const Point<double>& point = points[std::min(first + lane, std::ssize(points) - 1)];
#pragma GCC unroll 3
    for (int axis = 0; axis < max_dimension; ++axis) offsets[axis][lane] = point[axis];
  }
  for (int axis = 0; axis < dimension; ++axis) offsets[axis] -= frame.centre[axis];
  if (frame.is_aligned) return offsets;
  for (int k = 0; k < dimension; ++k) {
    for (int axis = 0; axis < dimension; ++axis) result[k] += frame.axes[k][axis] * offsets[axis];
  }
  return result;
}

}  // namespace

Matrix<double> evaluate_in_packs(const ModalBasis<double>& basis,
                                 const Vector<double>& coefficients,
                                 std::span<const Point<double>> points) {
  const Modes& modes = basis.modes();
  const int dimension = modes.dimension, degree = modes.degree;
  const int shrinks = modes.family == Family::total ? 1 : 0;
  std::vector<std::array<double, 2>> recurrence(degree);
  for (int k = 0; k < degree; ++k) recurrence[k] = {(2 * k + 1.0) / (k + 1), k / (k + 1.0)};
  std::vector<PackJet> tables(max_dimension * (degree + 1), {simd::Pack{} + 1});
  const PackJet *along_x = tables.data(), *along_y = along_x + degree + 1;
  const PackJet* along_z = along_y + degree + 1;
  Matrix<double> result(std::ssize(points), dimension + 1);
  for (Index first = 0; first < result.rows(); first += simd::lanes) {
    const auto lengths = coordinates_of(basis.frame(), dimension, points, first);
    for (int axis = 0; axis < dimension; ++axis) {
      const double inverse = 1 / basis.frame().half_widths[axis];
      const simd::Pack t = inverse * lengths[axis];
      PackJet* table = &tables[axis * (degree + 1)];
      for (int k = 0; k < degree; ++k) {
        const auto [growth, decay] = recurrence[k];
        table[k + 1] = {growth * t * table[k].value - decay * table[std::max(k - 1, 0)].value,
                        (k + 1) * inverse * table[k].value + t * table[k].slope};
      }
    }
    std::array<simd::Pack, max_dimension + 1> jet{};
    const double* next = coefficients.data();
    for (int k = 0; k <= (dimension == 3 ? degree : 0); ++k) {
      simd::Pack plane{}, plane_x{}, plane_y{};
      for (int j = 0; j <= degree - shrinks * k; ++j) {
        PackJet line{simd::Pack{} + *next++};
        for (int i = 1; i <= degree - shrinks * (j + k); ++i, ++next) {
          line.value += *next * along_x[i].value;
          line.slope += *next * along_x[i].slope;
        }
        plane += line.value * along_y[j].value;
        plane_x += line.slope * along_y[j].value;
        plane_y += line.value * along_y[j].slope;
      }
      jet[0] += plane * along_z[k].value;
      jet[1] += plane_x * along_z[k].value;
      jet[2] += plane_y * along_z[k].value;
      jet[3] += plane * along_z[k].slope;
    }
    for (int k = 0; k <= dimension; ++k) {
      if (first + simd::lanes <= result.rows()) {
        simd::store(&result(first, k), jet[k]);
        continue;
      }
      for (Index i = first; i < result.rows(); ++i) result(i, k) = jet[k][i - first];
    }
  }
  return result;
}

template <class T>
Vector<T> moments_by_lines(const ModalBasis<T>& basis, std::span<const Point<T>> points,
                           std::span<const T> weights) {
  const Modes& modes = basis.modes();
  const MonicLegendre<T> legendre(basis);
  const Index terms = modes.degree + 1, count = std::ssize(points);
  constexpr Index most_lines = 127;  // Their factors stay in the cache.
  Matrix<T> factors = Matrix<T>::Ones(std::min(count, most_lines), max_dimension * terms);
  Vector<T> sums = Vector<T>::Zero(modes.size());
  const auto weight = [&](Index i) { return weights.empty() ? T(1) : weights[i]; };
  Index line = 0;
  for (Index first = 0, past = 1; first < count; first = past++) {
    const bool may_go_on = basis.frame().is_aligned && past < count;
    const int along = may_go_on ? std::max(axis_between(points[first], points[past]), 0) : 0;
    while (may_go_on && past < count && axis_between(points[first], points[past]) == along) ++past;
    for (int axis = 0; axis < modes.dimension; ++axis) {
      legendre.for_each(axis, points[first], axis == along ? weight(first) : T(1),
                        [&](int n, const T& value) { factors(line, axis * terms + n) = value; });
    }
    for (Index i = first + 1; i < past; ++i) {
      legendre.for_each(along, points[i], weight(i),
                        [&](int n, const T& value) { factors(line, along * terms + n) += value; });
    }
    if (++line == most_lines || past == count) {
      add_line_products(modes, factors, std::exchange(line, 0), sums);
    }
  }
  for (int mode = 0; mode < modes.size(); ++mode)
    sums[mode] *= legendre.leading(modes.degrees[mode]);
  return sums;
}

template <class T>
Matrix<T> evaluate_by_lines(const ModalBasis<T>& basis, const Vector<T>& coefficients,
                            std::span<const Point<T>> points) {
  const Modes& modes = basis.modes();
  const MonicLegendre<T> legendre(basis);
  const int dimension = modes.dimension;
  const Index terms = modes.degree + 1;
  const std::array<Index, max_dimension + 1> stride = {1, terms, square(terms),
                                                       terms * square(terms)};
  // Stage s has summed over s axes. Its first column holds values, and the others derivatives along
  // those axes, for each combination of degrees along the remaining ones.
  std::vector<Matrix<T>> stages;
  for (int s = 0; s <= dimension; ++s)
    stages.push_back(Matrix<T>::Zero(stride[dimension - s], s + 1));
  // Along a line only the last stage is redone, so the line's axis comes last in this order.
  std::array<int, max_dimension> order = {0, 1, 2};
  Matrix<T> result(std::ssize(points), dimension + 1);
  Vector<T> values(terms), slopes(terms);
  int along = -1;
  for (Index i = 0; i < result.rows(); ++i) {
    const auto axis_to = [&](Index other) {
      const bool exists = basis.frame().is_aligned && other >= 0 && other < result.rows();
      return exists ? axis_between(points[i], points[other]) : -1;
    };
    const bool goes_on = i > 0 && axis_to(i - 1) == along;
    if (const int next = axis_to(i + 1); !goes_on && (i == 0 || (next >= 0 && next != along))) {
      along = std::max(next, 0);
      for (int s = 0; s < dimension; ++s) order[s] = (along + 1 + s) % dimension;
      for (int mode = 0; mode < modes.size(); ++mode) {
        Index place = 0;
        for (int s = 0; s < dimension; ++s) place += modes.degrees[mode][order[s]] * stride[s];
        stages[0](place) = coefficients[mode] * legendre.leading(modes.degrees[mode]);
      }
    }
    for (int s = goes_on ? dimension - 1 : 0; s < dimension; ++s) {
      legendre.for_each(order[s], points[i], T(1),
                        [&](int n, const T& value) { values[n] = value; });
      legendre.differentiate(order[s], values.data(), slopes.data());
      Matrix<T>& next = stages[s + 1];
      for (Index k = 0; k < next.size(); ++k) {
        const Index plain = next.rows() * (s + 1);
        next(k) = sum_of_products(&stages[s](terms * (k < plain ? k : k - plain)), 1,
                                  (k < plain ? values : slopes).data(), 1, terms);
      }
    }
    result(i, 0) = stages[dimension](0);
    for (int s = 0; s < dimension; ++s) result(i, order[s] + 1) = stages[dimension](s + 1);
  }
  return result;
}

#define KERF_INSTANTIATE(T)                                                            \
  template Vector<T> moments_by_lines(const ModalBasis<T>&, std::span<const Point<T>>, \
                                      std::span<const T>);                             \
  template Matrix<T> evaluate_by_lines(const ModalBasis<T>&, const Vector<T>&,         \
                                       std::span<const Point<T>>);
KERF_INSTANTIATE(long double)
KERF_INSTANTIATE(Mpfr)

}  // namespace kerf
