#include "solvers/space/modal_basis.h"

#include <algorithm>
#include <utility>

#include "solvers/space/modal_sums.h"
#include "solvers/space/polynomials.h"

namespace kerf {
namespace {

/// The Legendre polynomials of each coordinate of a frame at a set of points, with derivatives by
/// length. In 2-D the third axis has the constant alone.
template <class T>
class AxisTables {
 public:
  AxisTables(const Modes& modes, const Frame<T>& frame, std::span<const Point<T>> points)
      : terms_(modes.degree + 1), table_(points.size(), 2 * max_dimension * terms_ + 2) {
    T* coordinates = spare(0);
    for (int k = 0; k < max_dimension; ++k) {
      const bool is_used = k < modes.dimension;
      const T inverse = is_used ? 1 / frame.half_widths[k] : T(0);
      for (Index i = 0; is_used && i < count(); ++i) {
        coordinates[i] =
            inverse * (frame.is_aligned ? points[i][k] - frame.centre[k]
                                        : dot(frame.axes[k], difference(points[i], frame.centre)));
      }
      tabulate_legendre<T>(is_used ? modes.degree : 0, {coordinates, points.size()}, inverse,
                           at(2 * k * terms_), at((2 * k + 1) * terms_));
    }
  }

  Index count() const { return table_.rows(); }

  /// The polynomial of one degree along an axis, differentiated if that axis is `derived`.
  const T* column(int axis, int degree, int derived) const {
    return at((2 * axis + (axis == derived)) * terms_ + degree);
  }

  /// One of two arrays with room for a number at each point.
  T* spare(int which) const { return at(table_.cols() - 1 - which); }

 private:
  T* at(Index column) const { return table_.data() + column * count(); }

  Index terms_;
  mutable Matrix<T> table_;
};

constexpr int no_derivative = -1;

/// Calls body(first, past, outer) for each run of modes that differ along the first axis only,
/// where outer[i] is the product of scales[i] and the run's factors along the other axes.
template <class T, class Body>
void for_each_run(const Modes& modes, const AxisTables<T>& tables, int derived,
                  std::span<const T> scales, const Body& body) {
  for (int first = 0, past = 0; first < modes.size(); first = past) {
    for (past = first + 1; past < modes.size() && modes.degrees[past][0] > 0;) ++past;
    const T* second = tables.column(1, modes.degrees[first][1], derived);
    const T* third = tables.column(2, modes.degrees[first][2], derived);
    T* product = tables.spare(0);
#pragma omp simd
    for (Index i = 0; i < tables.count(); ++i) product[i] = second[i] * third[i];
    if (!scales.empty()) {
#pragma omp simd
      for (Index i = 0; i < tables.count(); ++i) product[i] *= scales[i];
    }
    body(first, past, product);
  }
}

/// Writes one derivative of every mode into the rows of `table` from `row` on, or adds it.
template <class T>
void tabulate(const Modes& modes, const AxisTables<T>& tables, int derived,
              std::span<const T> scales, Index row, bool add, Matrix<T>& table) {
  for_each_run(modes, tables, derived, scales, [&](int first, int past, const T* outer) {
    for (int mode = first; mode < past; ++mode) {
      const T* inner = tables.column(0, mode - first, derived);
      T* out = table.data() + mode * table.rows() + row;
      if (add) {
#pragma omp simd
        for (Index i = 0; i < tables.count(); ++i) out[i] += inner[i] * outer[i];
      } else {
#pragma omp simd
        for (Index i = 0; i < tables.count(); ++i) out[i] = inner[i] * outer[i];
      }
    }
  });
}

}  // namespace

Modes::Modes(Family space_family, int space_dimension, int space_degree)
    : family(space_family), dimension(space_dimension), degree(space_degree) {
  for (int k = 0; k <= (dimension > 2 ? degree : 0); ++k) {
    for (int j = 0; j <= (dimension > 1 ? degree : 0); ++j) {
      for (int i = 0; i <= degree; ++i) {
        const bool belongs = family == Family::tensor || i + j + k <= degree;
        numbers_.push_back(belongs ? size() : -1);
        if (belongs) degrees.push_back({i, j, k});
      }
    }
  }
}

int Modes::find(const std::array<int, max_dimension>& wanted) const {
  for (int axis = 0; axis < max_dimension; ++axis) {
    if (wanted[axis] < 0 || wanted[axis] > (axis < dimension ? degree : 0)) return -1;
  }
  return numbers_[wanted[0] + (degree + 1) * (wanted[1] + (degree + 1) * wanted[2])];
}

template <class T>
ModalBasis<T>::ModalBasis(std::shared_ptr<const Modes> modes, const Frame<T>& frame)
    : modes_(std::move(modes)), frame_(frame) {}

template <class T>
Matrix<T> ModalBasis<T>::values(std::span<const Point<T>> points, std::span<const T> scales) const {
  Matrix<T> table(points.size(), size());
  tabulate(modes(), AxisTables<T>(modes(), frame_, points), no_derivative, scales, 0, false, table);
  return table;
}

template <class T>
Matrix<T> ModalBasis<T>::gradients(std::span<const Point<T>> points,
                                   std::span<const T> scales) const {
  const AxisTables<T> tables(modes(), frame_, points);
  Matrix<T> table(tables.count() * modes().dimension, size());
  for (int k = 0; k < modes().dimension; ++k) {
    tabulate(modes(), tables, k, scales, k * tables.count(), false, table);
  }
  return table;
}

template <class T>
Matrix<T> ModalBasis<T>::derivatives(std::span<const Point<T>> points,
                                     std::span<const Point<T>> directions,
                                     std::span<const T> scales) const {
  const AxisTables<T> tables(modes(), frame_, points);
  Matrix<T> table(tables.count(), size());
  const std::span<T> components(tables.spare(1), points.size());
  for (int k = 0; k < modes().dimension; ++k) {
    for (Index i = 0; i < tables.count(); ++i) {
      components[i] = dot(frame_.axes[k], directions[i]);
      if (!scales.empty()) components[i] *= scales[i];
    }
    tabulate<T>(modes(), tables, k, components, 0, k > 0, table);
  }
  return table;
}

template <class T>
Vector<T> ModalBasis<T>::moments(std::span<const Point<T>> points,
                                 std::span<const T> weights) const {
  if constexpr (std::is_same_v<T, double>) {
    using Column = Eigen::Map<const Vector<T>>;
    const AxisTables<T> tables(modes(), frame_, points);
    Vector<T> sums(size());
    for_each_run(modes(), tables, no_derivative, weights, [&](int first, int past, const T* outer) {
      for (int mode = first; mode < past; ++mode) {
        const Column inner(tables.column(0, mode - first, no_derivative), tables.count());
        sums[mode] = inner.dot(Column(outer, tables.count()));
      }
    });
    return sums;
  } else {
    return moments_by_lines(*this, points, weights);
  }
}

template <class T>
Matrix<T> ModalBasis<T>::evaluate(const Vector<T>& coefficients,
                                  std::span<const Point<T>> points) const {
  const int dimension = modes().dimension;
  Matrix<T> result;
  if constexpr (std::is_same_v<T, double>) {
    result = evaluate_in_packs(*this, coefficients, points);
  } else {
    result = evaluate_by_lines(*this, coefficients, points);
  }
  for (Index i = 0; !frame_.is_aligned && i < result.rows(); ++i) {
    Point<T> gradient{};
    for (int k = 0; k < dimension; ++k) {
      for (int axis = 0; axis < dimension; ++axis) {
        gradient[axis] += result(i, k + 1) * frame_.axes[k][axis];
      }
    }
    for (int axis = 0; axis < dimension; ++axis) result(i, axis + 1) = gradient[axis];
  }
  return result;
}

template <class T>
Vector<T> ModalBasis<T>::expand(std::span<const LinearFactor<T>> factors) const {
  Vector<T> coefficients = Vector<T>::Zero(size());
  Vector<T> next(size());
  coefficients[0] = 1;
  for (const LinearFactor<T>& factor : factors) {
    next = coefficients * dot(factor.slope, difference(frame_.centre, factor.root));
    for (int k = 0; k < modes().dimension; ++k) {
      const T slope = dot(factor.slope, frame_.axes[k]) * frame_.half_widths[k];
      for (int mode = 0; slope != 0 && mode < size(); ++mode) {
        if (coefficients[mode] == 0) continue;
        // (2 n + 1) t P_n = (n + 1) P_(n+1) + n P_(n-1)
        std::array<int, max_dimension> degrees = modes().degrees[mode];
        const int n = degrees[k];
        const T share = slope * coefficients[mode] / (2 * n + 1);
        degrees[k] = n + 1;
        next[modes().find(degrees)] += (n + 1) * share;
        degrees[k] = n - 1;
        if (n > 0) next[modes().find(degrees)] += n * share;
      }
    }
    coefficients.swap(next);
  }
  return coefficients;
}

#define KERF_INSTANTIATE(T) template class ModalBasis<T>;
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf
