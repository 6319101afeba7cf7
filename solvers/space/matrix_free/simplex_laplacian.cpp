#include "solvers/space/matrix_free/simplex_laplacian.h"

#include <algorithm>

#include "solvers/linalg/large_pages.h"
#include "solvers/linalg/vectors.h"
#include "solvers/numeric/parallel.h"
#include "solvers/numeric/simd.h"

namespace kerf {
namespace {

/// Moves the second axis of a plane into the third place, so that layers lie across that one.
MultiIndex in_layers(int dimension, const MultiIndex& index) {
  return dimension == 2 ? MultiIndex{index[0], index[2], index[1]} : index;
}

/// One row for so many packs of nodes, whose sums stay in registers.
template <int Packs, class Taps>
void apply_taps(const Taps& taps, const double* x, double* out) {
  simd::Pack own[Packs], sums[Packs] = {};
#pragma GCC unroll 4
  for (int k = 0; k < Packs; ++k) own[k] = simd::load(x + k * simd::lanes);
  for (const auto& [offset, weight] : taps) {
#pragma GCC unroll 4
    for (int k = 0; k < Packs; ++k) {
      sums[k] += weight * (simd::load(x + offset + k * simd::lanes) - own[k]);
    }
  }
#pragma GCC unroll 4
  for (int k = 0; k < Packs; ++k) simd::store(out + k * simd::lanes, sums[k]);
}

}  // namespace

SimplexLaplacian::SimplexLaplacian(const NodeLattice& nodes,
                                   std::span<const ReferenceCell<double>> shapes)
    : nodes_{in_layers(nodes.grid().dimension(), nodes.lattice().size)},
      lattices_(nodes.lattices()),
      tile_{in_layers(nodes.grid().dimension(),
                      Lattice::cube(nodes.grid().dimension(), 2 * nodes.degree()).size)},
      tiles_along_((nodes_.size[0] - 1) / tile_.size[0] + 1),
      kind_size_(lane_width<double>(tiles_along_ * ((nodes_.size[1] - 1) / tile_.size[1] + 1))),
      margin_(lane_width<double>(tiles_along_ + 1)),
      sorted_(zeros_in_large_pages<double>(sorted_place({0, 0, lattices_ * nodes_.size[2]}) +
                                           margin_)) {
  tabulate_rows(nodes, shapes);
}

Index SimplexLaplacian::kind_of(const MultiIndex& position) const {
  const auto [i, j, layer] = position;
  return layer / nodes_.size[2] * tile_.count() +
         tile_.index(
             {i % tile_.size[0], j % tile_.size[1], layer % nodes_.size[2] % tile_.size[2]});
}

Index SimplexLaplacian::sorted_place(const MultiIndex& position) const {
  const auto [i, j, layer] = position;
  return margin_ + tile_.index({i % tile_.size[0], j % tile_.size[1], layer}) * kind_size_ +
         j / tile_.size[1] * tiles_along_ + i / tile_.size[0];
}

void SimplexLaplacian::tabulate_rows(const NodeLattice& nodes,
                                     std::span<const ReferenceCell<double>> shapes) {
  const GridTopology& grid = nodes.grid();
  rows_.resize(lattices_ * tile_.count());
  std::vector<double> diagonal(rows_.size());
  std::vector<Index> kinds, places;
  for (int parity = 0; parity < grid.parities(); ++parity) {
    const MultiIndex block =
        in_layers(grid.dimension(), {parity & 1, parity >> 1 & 1, parity >> 2});
    // A grid of a single layer of blocks has no mirrored one along that axis.
    if (block[2] * nodes.degree() == nodes_.size[2] - 1) continue;
    for (int shape = 0; shape < grid.shapes(); ++shape) {
      kinds.clear();
      places.clear();
      for (const Index offset : nodes.offsets(parity, shape)) {
        MultiIndex position = nodes_.position(offset);
        for (int axis = 0; axis < max_dimension; ++axis) {
          position[axis] += nodes.degree() * block[axis];
        }
        kinds.push_back(kind_of(position));
        places.push_back(sorted_place(position));
      }
      const Matrix<double>& stiffness = shapes[shape].stiffness;
      for (int a = 0; a < nodes.per_cell(); ++a) {
        diagonal[kinds[a]] += stiffness(a, a);
        for (int b = 0; b < nodes.per_cell(); ++b) {
          if (b != a) rows_[kinds[a]].push_back({places[b] - places[a], stiffness(b, a)});
        }
      }
    }
  }
  for (std::size_t kind = 0; kind < rows_.size(); ++kind) {
    std::ranges::stable_sort(rows_[kind], {}, &Tap::offset);
    std::vector<Tap> merged;
    for (const Tap& tap : rows_[kind]) {
      if (merged.empty() || merged.back().offset != tap.offset) merged.push_back({tap.offset, 0});
      merged.back().weight += tap.weight;
    }
    // Right angles make many entries vanish, up to rounding.
    const double noise = 2 * epsilon<double>() * diagonal[kind];
    std::erase_if(merged, [&](const Tap& tap) { return abs(tap.weight) <= noise; });
    rows_[kind] = std::move(merged);
  }
  inverse_diagonals_.resize(nodes_.size[0], std::ssize(rows_) / tile_.size[0]);
  for (Index line = 0; line < inverse_diagonals_.cols(); ++line) {
    for (Index i = 0; i < nodes_.size[0]; ++i) {
      const double entry = diagonal[line * tile_.size[0] + i % tile_.size[0]];
      inverse_diagonals_(i, line) = entry > 0 ? 1 / entry : 0;
    }
  }
}

const double* SimplexLaplacian::inverse_diagonal(Index line) const {
  const Index kind = kind_of({0, line % nodes_.size[1], line / nodes_.size[1]});
  return &inverse_diagonals_(0, kind / tile_.size[0]);
}

void SimplexLaplacian::sort_layer(const double* x, Index layer) {
  const Index length = nodes_.size[0], period = tile_.size[0];
  for (Index row = 0; row < nodes_.size[1]; ++row) {
    const double* line = x + nodes_.index({0, row, layer});
    double* first = sorted_.data() + sorted_place({0, row, layer});
    for (Index start = 0; start < period; ++start, first += kind_size_) {
      double* next = first;
      for (Index i = start; i < length; i += period) *next++ = line[i];
    }
  }
}

void SimplexLaplacian::multiply_layer(Index layer, double* out) const {
  // The rows of a layer on the boundary would reach outside the lattice.
  if (layer == 0 || (layer + 1) % nodes_.size[2] == 0) return;
  constexpr std::array kernels = {apply_taps<1, std::vector<Tap>>, apply_taps<2, std::vector<Tap>>,
                                  apply_taps<3, std::vector<Tap>>, apply_taps<4, std::vector<Tap>>};
  const double* x = sorted_.data() + sorted_place({0, 0, layer});
  const std::span rows(&rows_[kind_of({0, 0, layer})], tile_.size[0] * tile_.size[1]);
  // The last line is on the boundary, and may have tiles to itself.
  const Index inner_tiles =
      tiles_along_ * (std::max<Index>(nodes_.size[1] - 2, 0) / tile_.size[1] + 1);
  // Neighbouring kinds read the same arrays, so all of them take a few tiles before the next.
  for (Index first = 0; first < inner_tiles;) {
    const Index packs =
        std::min<Index>(kernels.size(), (inner_tiles - first - 1) / simd::lanes + 1);
    for (Index place = first; const std::vector<Tap>& row : rows) {
      kernels[packs - 1](row, x + place, out + place);
      place += kind_size_;
    }
    first += packs * simd::lanes;
  }
}

void SimplexLaplacian::multiply(const double* x, const Visitor& visit) {
  const Index length = nodes_.size[0], period = tile_.size[0], layers = lattices_ * nodes_.size[2];
  const Index chunk = 1 + vector_chunk<double> / (length * nodes_.size[1]);
  parallel_chunks(layers, chunk, [&](Index begin, Index end) {
    for (Index layer = begin; layer < end; ++layer) sort_layer(x, layer);
  });
  parallel_chunks(layers, chunk, [&](Index begin, Index end) {
    Vector<double> product = Vector<double>::Zero(sorted_place({0, 0, 1})), line(length);
    for (Index layer = begin; layer < end; ++layer) {
      multiply_layer(layer, product.data() + margin_);
      for (Index row = 0; row < nodes_.size[1]; ++row) {
        const double* first = product.data() + sorted_place({0, row, 0});
        for (Index start = 0; start < period; ++start, first += kind_size_) {
          const double* next = first;
          for (Index i = start; i < length; i += period) line[i] = *next++;
        }
        visit(layer * nodes_.size[1] + row, line.data());
      }
    }
  });
}

}  // namespace kerf
