#include "solvers/space/matrix_free/lanes.h"

#include "solvers/numeric/simd.h"
#include "solvers/space/polynomials.h"

namespace kerf {
namespace {

/// contract() for one slice. Beyond double there are no registers to fill.
template <class T>
void contract_slice(const Matrix<T>& matrix, const T* in, T* out, Index inner, Write write) {
  for (Index row = 0; row < matrix.rows(); ++row) {
    for (Index i = 0; i < inner; ++i) {
      T sum = matrix(row, 0) * in[i];
      for (Index k = 1; k < matrix.cols(); ++k) sum += matrix(row, k) * in[k * inner + i];
      T& target = out[row * inner + i];
      target = write == Write::add ? sum + target : sum;
    }
  }
}

/// Some rows from `row` on, at some packs of inner positions. Their sums stay in registers.
template <int Rows, int Packs>
[[gnu::always_inline]] inline void contract_tile(const Matrix<double>& matrix, Index row,
                                                 const double* in, double* out, Index inner,
                                                 Write write) {
  simd::Pack sums[Rows][Packs] = {};
  const Index stride = matrix.rows();
  const double* const end = matrix.data() + matrix.size();
  for (const double* entries = matrix.data(); entries != end; entries += stride, in += inner) {
#pragma GCC unroll 8
    for (int r = 0; r < Rows; ++r) {
#pragma GCC unroll 8
      for (int k = 0; k < Packs; ++k)
        sums[r][k] += entries[row + r] * simd::load(in + k * simd::lanes);
    }
  }
#pragma GCC unroll 8
  for (int r = 0; r < Rows; ++r) {
#pragma GCC unroll 8
    for (int k = 0; k < Packs; ++k) {
      double* target = out + (row + r) * inner + k * simd::lanes;
      simd::store(target, write == Write::add ? sums[r][k] + simd::load(target) : sums[r][k]);
    }
  }
}

/// The rows from `row` on at the inner positions [begin, end), in tiles of at most this size.
template <int Rows, int Packs>
void contract_rows(const Matrix<double>& matrix, Index row, const double* in, double* out,
                   Index inner, Index begin, Index end, Write write) {
  for (; row + Rows <= matrix.rows(); row += Rows) {
    for (Index i = begin; i < end; i += Packs * simd::lanes) {
      contract_tile<Rows, Packs>(matrix, row, in + i, out + i, inner, write);
    }
  }
  if constexpr (Rows > 1) {
    if (row == matrix.rows()) return;
    contract_rows<Rows - 1, Packs>(matrix, row, in, out, inner, begin, end, write);
  }
}

void contract_slice(const Matrix<double>& matrix, const double* in, double* out, Index inner,
                    Write write) {
  constexpr int rows = simd::lanes > 2 ? 6 : 3, packs = lane_multiple<double> / simd::lanes;
  Index wide = 0;
  if constexpr (simd::lanes == 8) {  // AVX-512 has twice the registers.
    wide = inner / 32 * 32;
    contract_rows<rows, 4>(matrix, 0, in, out, inner, 0, wide, write);
  }
  contract_rows<rows, packs>(matrix, 0, in, out, inner, wide, inner, write);
}

}  // namespace

template <class T>
void contract(const Matrix<T>& matrix, const T* in, T* out, Index inner, Index outer, Write write) {
  for (Index slice = 0; slice < outer; ++slice) {
    contract_slice(matrix, in + slice * matrix.cols() * inner, out + slice * matrix.rows() * inner,
                   inner, write);
  }
}

template <class T>
void TensorOperator<T>::apply(const T* in, T* out, Index width, Write write,
                              Scratch<T>& scratch) const {
  Index inner = width;
  Index outer = 1;
  for (const Matrix<T>& factor : factors) outer *= factor.cols();
  for (std::size_t k = 0; k < factors.size(); ++k) {
    const bool is_last = k + 1 == factors.size();
    outer /= factors[k].cols();
    T* target = is_last ? out : grow(scratch[k], inner * factors[k].rows() * outer);
    contract(factors[k], in, target, inner, outer, is_last ? write : Write::assign);
    inner *= factors[k].rows();
    in = target;
  }
}

template <class T>
TensorOperator<T> TensorOperator<T>::transposed() const {
  TensorOperator result;
  for (const Matrix<T>& factor : factors) result.factors.emplace_back(factor.transpose());
  return result;
}

template <class T>
Matrix<T> TensorOperator<T>::dense() const {
  Matrix<T> result = factors[0];
  for (std::size_t k = 1; k < factors.size(); ++k) result = kronecker(result, factors[k]);
  return result;
}

#define KERF_INSTANTIATE(T)                                                    \
  template void contract(const Matrix<T>&, const T*, T*, Index, Index, Write); \
  template struct TensorOperator<T>;
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf
