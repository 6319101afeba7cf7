#include "solvers/space/polynomials.h"

namespace kerf {

template <class T>
void tabulate_legendre(int degree, std::span<const T> points, const T& scale, T* values,
                       T* derivatives) {
  const Index count = std::ssize(points);
  std::fill_n(values, count, T(1));
  std::fill_n(derivatives, count, T(0));
  for (int k = 0; k < degree; ++k) {
    const T growth = T(2 * k + 1) / (k + 1);
    const T decay = T(k) / (k + 1);
    const T order = (k + 1) * scale;
    const T* previous = values + count * std::max(k - 1, 0);
    T* value = values + count * k;
    T* slope = derivatives + count * k;
#pragma omp simd
    for (Index i = 0; i < count; ++i) {
      value[count + i] = growth * points[i] * value[i] - decay * previous[i];
      slope[count + i] = order * value[i] + points[i] * slope[i];
    }
  }
}

template <class T>
LineTable<T> legendre_table(int degree, std::span<const T> points) {
  LineTable<T> table{Matrix<T>(points.size(), degree + 1), Matrix<T>(points.size(), degree + 1)};
  tabulate_legendre<T>(degree, points, 1, table.values.data(), table.derivatives.data());
  return table;
}

template <class T>
LineTable<T> lagrange_table(std::span<const T> nodes, std::span<const T> points) {
  LineTable<T> table{Matrix<T>(points.size(), nodes.size()),
                     Matrix<T>(points.size(), nodes.size())};
  for (Index j = 0; j < std::ssize(nodes); ++j) {
    for (Index i = 0; i < std::ssize(points); ++i) {
      T value = 1;
      T slope = 0;
      for (Index k = 0; k < std::ssize(nodes); ++k) {
        if (k == j) continue;
        const T gap = nodes[j] - nodes[k];
        slope = (slope * (points[i] - nodes[k]) + value) / gap;
        value = value * (points[i] - nodes[k]) / gap;
      }
      table.values(i, j) = value;
      table.derivatives(i, j) = slope;
    }
  }
  return table;
}

template <class T>
Matrix<T> kronecker(const Matrix<T>& fast, const Matrix<T>& slow) {
  Matrix<T> result(fast.rows() * slow.rows(), fast.cols() * slow.cols());
  T* entry = result.data();
  for (Index l = 0; l < slow.cols(); ++l) {
    for (Index j = 0; j < fast.cols(); ++j) {
      for (Index k = 0; k < slow.rows(); ++k) {
        for (Index i = 0; i < fast.rows(); ++i) *entry++ = fast(i, j) * slow(k, l);
      }
    }
  }
  return result;
}

#define KERF_INSTANTIATE(T)                                                     \
  template void tabulate_legendre(int, std::span<const T>, const T&, T*, T*);   \
  template LineTable<T> legendre_table(int, std::span<const T>);                \
  template LineTable<T> lagrange_table(std::span<const T>, std::span<const T>); \
  template Matrix<T> kronecker(const Matrix<T>&, const Matrix<T>&);
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf
