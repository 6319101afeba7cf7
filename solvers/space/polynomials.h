#pragma once

#include <span>

#include "solvers/numeric/matrix.h"

namespace kerf {

/// Polynomials of one variable: a row for each point and a column for each polynomial.
template <class T>
struct LineTable {
  Matrix<T> values;
  Matrix<T> derivatives;
};

/// The Legendre polynomials P_0 ... P_degree of [-1, 1], with P_k(1) = 1.
template <class T>
LineTable<T> legendre_table(int degree, std::span<const T> points);

/// The same into arrays, one degree after the other, with the derivatives multiplied by `scale`.
template <class T>
void tabulate_legendre(int degree, std::span<const T> points, const T& scale, T* values,
                       T* derivatives);

/// Multiplies a Legendre series in t of some degree by offset + slope t, which adds a coefficient.
template <class T>
void multiply_legendre_series(const T& offset, const T& slope, int degree, T* series) {
  T below = 0;
  for (int n = 0; n <= degree; ++n) {
    T shifted = below * n / (2 * n - 1);
    if (n < degree) shifted += series[n + 1] * (n + 1) / (2 * n + 3);
    below = series[n];
    series[n] = offset * series[n] + slope * shifted;
  }
  series[degree + 1] = slope * (below * (degree + 1) / (2 * degree + 1));
}

/// The Lagrange polynomials of distinct nodes, evaluated as products so that they keep their
/// relative accuracy near their roots.
template <class T>
LineTable<T> lagrange_table(std::span<const T> nodes, std::span<const T> points);

/// The Kronecker product in which the rows and columns of `fast` run fastest.
template <class T>
Matrix<T> kronecker(const Matrix<T>& fast, const Matrix<T>& slow);

}  // namespace kerf
