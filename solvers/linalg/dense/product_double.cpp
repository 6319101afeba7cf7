// Products in double. Cut cells need very many products of tall, narrow tables, on which a general
// BLAS spends most of its time copying; these kernels copy one operand at most.

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "solvers/linalg/dense/kernels.h"
#include "solvers/numeric/simd.h"

namespace kerf::kernels {
namespace {

using simd::lanes;
using simd::load;
using simd::Pack;

// A tile of the result is held in tile_height x tile_width vector registers. If it left none to
// spare, GCC would load each operand again for each product.
constexpr int tile_height = lanes == 8 ? 4 : 2, tile_width = 6;

using Operand = View<const double>;

constexpr Index strip_rows = tile_height * lanes;
constexpr Index strip_depth = 128;  // A strip of a stays in the first-level cache,
constexpr Index slab_width = 384;   // and the slab of b that it meets in the second.

/// c += factor a b, where `strip` holds each column of a as Height packs.
template <int Height, int Width>
struct StripTile {
  static void run(const View<double>& c, double factor, const double* strip, const Operand& b) {
    Pack sum[Width][Height] = {};
    const double* row = b.data;
    for (Index k = 0; k < b.rows; ++k, strip += strip_rows, row += b.row_stride) {
#pragma GCC unroll 8
      for (int j = 0; j < Width; ++j) {
        const double entry = row[j * b.column_stride];
#pragma GCC unroll 8
        for (int i = 0; i < Height; ++i) sum[j][i] += load(strip + i * lanes) * entry;
      }
    }
    const Index rows = c.rows;
#pragma GCC unroll 8
    for (int j = 0; j < Width; ++j) {
      double* column = c.data + j * c.column_stride;
#pragma GCC unroll 8
      for (int i = 0; i < Height; ++i) {
        const Pack term = factor * sum[j][i];
        if (i + 1 < Height || rows == Height * lanes) {
          simd::store(column + i * lanes, load(column + i * lanes) + term);
        } else {
          for (Index k = i * lanes; k < rows; ++k) column[k] += term[k - i * lanes];
        }
      }
    }
  }
};

/// c += factor a b by inner products: a's rows and b's columns are contiguous, and fill a pack.
template <int Height, int Width>
struct DotTile {
  static void run(const View<double>& c, double factor, const Operand& a, const Operand& b) {
    Pack sum[Width][Height] = {};
    const auto add = [&](Index k, auto select) __attribute__((always_inline)) {
      Pack left[Height];
#pragma GCC unroll 8
      for (int i = 0; i < Height; ++i) left[i] = select(load(a.data + i * a.row_stride + k));
#pragma GCC unroll 8
      for (int j = 0; j < Width; ++j) {
        const Pack right = load(b.data + j * b.column_stride + k);
#pragma GCC unroll 8
        for (int i = 0; i < Height; ++i) sum[j][i] += left[i] * right;
      }
    };
    const Index depth = b.rows;
    for (Index k = 0; k + lanes <= depth; k += lanes) add(k, [](Pack pack) { return pack; });
    if (depth % lanes != 0) {
      // The last pack overlaps the one before it.
      static constexpr double ramp[16] = {0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1};
      const Pack is_new = load(ramp + 8 - lanes + depth % lanes);
      add(depth - lanes, [&](Pack pack) { return pack * is_new; });
    }
#pragma GCC unroll 8
    for (int j = 0; j < Width; ++j) {
#pragma GCC unroll 8
      for (int i = 0; i < Height; ++i) c(i, j) += factor * simd::sum_of_lanes(sum[j][i]);
    }
  }
};

/// The instance of a tile for a size that is known at run time.
template <template <int, int> class Tile, int MaxHeight = tile_height>
auto tile(Index height, Index width) {
  static constexpr auto table = []<int... I>(std::integer_sequence<int, I...>) {
    return std::array{&Tile<I / tile_width + 1, I % tile_width + 1>::run...};
  }
  (std::make_integer_sequence<int, MaxHeight * tile_width>());
  return table[(height - 1) * tile_width + width - 1];
}

/// Copies a into a strip, and fills up the last pack of each column with zeros.
void copy_strip(const Operand& a, double* strip) {
  const Index whole = a.row_stride == 1 ? a.rows / lanes * lanes : 0;
  for (Index k = 0; k < a.columns; ++k, strip += strip_rows) {
    const double* column = &a(0, k);
    if (whole == strip_rows) {
      std::memcpy(strip, column, strip_rows * sizeof(double));
      continue;
    }
    std::memset(strip + (a.rows - 1) / lanes * lanes, 0, sizeof(Pack));
#pragma GCC unroll 4
    for (Index i = 0; i < strip_rows; i += lanes) {
      if (i < whole) std::memcpy(strip + i, column + i, sizeof(Pack));
    }
#pragma GCC unroll 4
    for (Index i = whole; i < a.rows; ++i) strip[i] = column[i * a.row_stride];
  }
}

void multiply_by_strips(View<double> c, double factor, Operand a, Operand b, Part part) {
  alignas(Pack) double strip[strip_rows * strip_depth];
  for (Index first = 0; first < c.columns; first += slab_width) {
    for (Index k = 0; k < a.columns; k += strip_depth) {
      const Index depth = std::min(strip_depth, a.columns - k);
      for (Index i = part == Part::lower ? first : 0; i < c.rows; i += strip_rows) {
        const Index rows = std::min(strip_rows, c.rows - i);
        Index last = std::min(first + slab_width, c.columns);
        if (part == Part::lower) last = std::min(last, i + rows);
        copy_strip(a.block(i, k, rows, depth), strip);
        for (Index j = first; j < last; j += tile_width) {
          const Index width = std::min<Index>(tile_width, last - j);
          tile<StripTile>((rows + lanes - 1) / lanes, width)(c.block(i, j, rows, width), factor,
                                                             strip, b.block(k, j, depth, width));
        }
      }
    }
  }
}

void multiply_by_dots(View<double> c, double factor, Operand a, Operand b, Part part) {
  constexpr Index run = 512;
  for (Index k = 0, depth = 0; k < a.columns; k += depth) {
    depth = a.columns - k < run + lanes ? a.columns - k : run;
    for (Index j = 0; j < c.columns; j += tile_width) {
      const Index width = std::min<Index>(tile_width, c.columns - j);
      for (Index i = part == Part::lower ? j : 0; i < c.rows; i += tile_height) {
        const Index rows = std::min<Index>(tile_height, c.rows - i);
        tile<DotTile>(rows, width)(c.block(i, j, rows, width), factor, a.block(i, k, rows, depth),
                                   b.block(k, j, depth, width));
      }
    }
  }
}

/// c += factor a b for one column c and Width contiguous columns of a, which are read only once.
template <int Height, int Width>
struct ColumnTile {
  static void run(const View<double>& c, double factor, const Operand& a, const Operand& b) {
    double weight[Width];
#pragma GCC unroll 8
    for (int k = 0; k < Width; ++k) weight[k] = factor * b(k, 0);
    const double* const source = a.data;
    double* const target = c.data;
    const Index rows = c.rows, stride = a.column_stride;
    Index i = 0;
    for (; i + lanes <= rows; i += lanes) {
      Pack sum = load(target + i);
#pragma GCC unroll 8
      for (int k = 0; k < Width; ++k) sum += weight[k] * load(source + k * stride + i);
      simd::store(target + i, sum);
    }
    for (; i < rows; ++i) {
      double sum = target[i];
#pragma GCC unroll 8
      for (int k = 0; k < Width; ++k) sum += weight[k] * source[k * stride + i];
      target[i] = sum;
    }
  }
};

void multiply_by_columns(View<double> c, double factor, Operand a, Operand b) {
  for (Index k = 0; k < a.columns; k += tile_width) {
    const Index width = std::min<Index>(tile_width, a.columns - k);
    tile<ColumnTile, 1>(1, width)(c, factor, a.block(0, k, a.rows, width), b.block(k, 0, width, 1));
  }
}

}  // namespace

void multiply_add(View<double> c, Sign sign, Operand a, Operand b, Part part) {
  if (c.rows == 0 || c.columns == 0 || a.columns == 0) return;
  const double factor = sign == Sign::plus ? 1 : -1;
  // Inner products avoid a transposing copy, but pay for a sum over the lanes for each entry.
  const bool suits_dots = a.column_stride == 1 && b.row_stride == 1 && a.columns >= lanes &&
                          std::min(c.rows, c.columns) < std::min<Index>(a.columns / 2, 200);
  if (suits_dots) {
    multiply_by_dots(c, factor, a, b, part);
  } else if (c.columns == 1 && a.row_stride == 1) {
    multiply_by_columns(c, factor, a, b);
  } else {
    multiply_by_strips(c, factor, a, b, part);
  }
}

}  // namespace kerf::kernels
