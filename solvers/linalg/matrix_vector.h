#pragma once

#include "solvers/numeric/matrix.h"

/// Products of small matrices with vectors, for loops over many of them: nothing is allocated.
namespace kerf {

/// y = a x
template <class T>
void multiply_vector(const Matrix<T>& a, const T* x, T* y);

/// y = a^T x
template <class T>
void multiply_transposed(const Matrix<T>& a, const T* x, T* y);

/// Starts to load the beginning of a matrix that will soon be needed.
template <class T>
void prefetch(const Matrix<T>& a) {
  constexpr Index most = 2048 / sizeof(T), step = 64 / sizeof(T);
  for (Index i = 0; i < std::min(a.size(), most); i += step) __builtin_prefetch(a.data() + i);
}

}  // namespace kerf
