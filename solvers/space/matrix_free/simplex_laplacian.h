#pragma once

#include <vector>

#include "solvers/space/matrix_free/lattice_laplacian.h"

namespace kerf {

/// The LatticeLaplacian of a grid of simplices.
///
/// The mesh repeats after two blocks along each axis, which make a *tile*. Nodes at the same place
/// in their tiles are of one *kind*, and have the same row. A product first sorts each layer of
/// nodes by kind. Each entry of a row then multiplies a contiguous array, with one node from every
/// tile of the layer.
class SimplexLaplacian : public LatticeLaplacian {
 public:
  SimplexLaplacian(const NodeLattice& nodes, std::span<const ReferenceCell<double>> shapes);

  void multiply(const double* x, const Visitor& visit) override;
  const double* inverse_diagonal(Index line) const override;

 private:
  /// An entry of a row off the diagonal.
  struct Tap {
    Index offset;  ///< From the row's own node, among the sorted ones.
    double weight;
  };

  /// A position is in `nodes_`, whose layers of the second lattice follow those of the first.
  Index kind_of(const MultiIndex& position) const;
  Index sorted_place(const MultiIndex& position) const;

  void tabulate_rows(const NodeLattice& nodes, std::span<const ReferenceCell<double>> shapes);
  void sort_layer(const double* x, Index layer);
  /// Gives the sorted product of a layer.
  void multiply_layer(Index layer, double* out) const;

  Lattice nodes_;  ///< One lattice. In 2-D its second axis has one node, and a layer is a line.
  Index lattices_;
  Lattice tile_;
  Index tiles_along_;                   ///< On a line.
  Index kind_size_;                     ///< The length of the array for one kind in one layer.
  Index margin_;                        ///< Before the first such array and after the last.
  std::vector<std::vector<Tap>> rows_;  ///< By kind.
  Matrix<double> inverse_diagonals_;    ///< A column for each line of a tile.
  Vector<double> sorted_;
};

}  // namespace kerf
