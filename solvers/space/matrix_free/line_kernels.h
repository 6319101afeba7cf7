#pragma once

#include <utility>

#include "solvers/numeric/simd.h"
#include "solvers/space/matrix_free/lanes.h"

/// The loops of BoxLaplacian, unrolled for each degree P.
namespace kerf::line_kernels {

/// What is combined at position i of the arrays a_0, a_1, ...
enum class Input {
  values,        ///< a_k[i]
  steps_within,  ///< a_k[i + step] - a_k[i]
  steps_between  ///< a_(k+1)[i] - a_k[i]
};

/// The arrays for the nodes of two neighbouring cells along an axis, `stride` apart.
struct Arrays {
  const double* below;  ///< That of the first node of the lower cell.
  const double* own;    ///< That of the first node of the upper cell.
  Index stride;
  Index step = 0;
};

/// combine() at one position, for a pack or for one number.
template <int P, int Taps, Input input, Write write, class Value>
[[gnu::always_inline]] inline void combine_at(const Arrays& arrays, const double* weights, Index i,
                                              double* out, Index out_stride) {
  const auto read = [](const double* source) {
    Value value;
    std::memcpy(&value, source, sizeof value);
    return value;
  };
  const auto at = [&](int k) {
    return (k < P ? arrays.below + k * arrays.stride : arrays.own + (k - P) * arrays.stride) + i;
  };
  Value terms[Taps];
#pragma GCC unroll 16
  for (int k = 0; k < Taps; ++k) {
    terms[k] = read(at(k));
    if (input == Input::steps_within) terms[k] = read(at(k) + arrays.step) - terms[k];
    if (input == Input::steps_between) terms[k] = read(at(k + 1)) - terms[k];
  }
#pragma GCC unroll 8
  for (int row = 0; row < P; ++row) {
    Value sum = write == Write::add ? read(out + row * out_stride + i) : Value{};
#pragma GCC unroll 16
    for (int k = row == 0 ? 0 : P; k < Taps; ++k) sum += weights[row * Taps + k] * terms[k];
    std::memcpy(out + row * out_stride + i, &sum, sizeof sum);
  }
}

/// Gives P arrays, `out_stride` apart, each a combination of the input with Taps weights.
template <int P, int Taps, Input input, Write write = Write::assign>
void combine(Arrays arrays, const Matrix<double>& table, Index count, double* out,
             Index out_stride) {
  // A copy cannot be changed by the writes, and so may stay in registers.
  double weights[P * Taps];
  std::memcpy(weights, table.data(), sizeof weights);
  Index i = 0;
  for (; i + simd::lanes <= count; i += simd::lanes) {
    combine_at<P, Taps, input, write, simd::Pack>(arrays, weights, i, out, out_stride);
  }
  for (; i < count; ++i)
    combine_at<P, Taps, input, write, double>(arrays, weights, i, out, out_stride);
}

/// The pack that starts Offset entries from an aligned one. Two loads and a shuffle are faster than
/// one load that crosses a cache line.
template <int Offset, int... Lane>
[[gnu::always_inline]] inline simd::Pack shifted(const double* aligned,
                                                 std::integer_sequence<int, Lane...>) {
  constexpr int shift = (Offset % simd::lanes + simd::lanes) % simd::lanes;
  const double* first = aligned + Offset - shift;
#if __has_builtin(__builtin_shufflevector)
  return __builtin_shufflevector(simd::load(first), simd::load(first + simd::lanes),
                                 (Lane + shift)...);
#else
  return simd::load(first + shift);  // Before GCC 12.
#endif
}

/// The sum over the diagonals -P, -P + 1, ... of a banded matrix, for one pack of its rows.
template <int P, int... K>
[[gnu::always_inline]] inline simd::Pack band_product(const double* diagonals, const double* x,
                                                      std::integer_sequence<int, K...>) {
  return (... + (simd::load(diagonals + K * simd::lanes) *
                 shifted<K - P>(x, std::make_integer_sequence<int, simd::lanes>())));
}

/// The stiffness along a line on `steps`, plus the mass on `rest`. `diagonals` holds the 2 P and
/// the 2 P + 1 diagonals of these for each of P packs, after which they repeat. Meanwhile it
/// fetches as many entries from `upcoming`, since memory would otherwise be idle.
template <int P>
void finish_line(const double* diagonals, const double* steps, const double* rest, Index count,
                 double* out, const double* upcoming) {
  for (Index phase = 0; phase < P; ++phase) {
    const double* slopes = diagonals + phase * (4 * P + 1) * simd::lanes;
    const double* mass = slopes + 2 * P * simd::lanes;
    for (Index i = phase * simd::lanes; i < count; i += P * simd::lanes) {
      __builtin_prefetch(upcoming + i, 0, 2);
      simd::store(
          out + i,
          band_product<P>(slopes, steps + i, std::make_integer_sequence<int, 2 * P>()) +
              band_product<P>(mass, rest + i, std::make_integer_sequence<int, 2 * P + 1>()));
    }
  }
}

}  // namespace kerf::line_kernels
