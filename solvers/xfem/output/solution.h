#pragma once

#include <functional>

#include "solvers/method/output_sums.h"
#include "solvers/method/sampler.h"
#include "solvers/xfem/basis/piece_polynomials.h"
#include "solvers/xfem/cut/piece_finder.h"
#include "solvers/xfem/space.h"

namespace kerf::xfem {

/// A polynomial on a piece.
template <class T>
struct PieceFunction {
  /// From its orthonormal coordinates.
  PieceFunction(const PiecePolynomials<T>& polynomials, const Vector<T>& coordinates);

  /// Adds a constant. The piece must have no reaction.
  void raise(const T& level) {
    coefficients[0] += level;
    integral += level * measure;
  }

  /// Adds its integrals to the outputs of its material.
  void add_to(int material, OutputSums<T>& sums) const {
    sums.energy += energy;
    sums.integrals[material] += integral;
    sums.volumes[material] += measure;
  }

  ModalBasis<T> modes;
  Vector<T> coefficients;
  /// The integrals of 1, of v, and of a grad v . grad v + c v^2.
  T measure, integral, energy;
};

/// From the one row that ModalBasis::evaluate() gives for a point.
template <class T>
Sample<T> sample_of(const Matrix<T>& jet) {
  Sample<T> sample{jet(0, 0)};
  for (Index axis = 0; axis + 1 < jet.cols(); ++axis) sample.gradient[axis] = jet(0, axis + 1);
  return sample;
}

/// How firmly a material holds the way from a point to the centre of a cell that touches it: 3 if
/// for the fourth root of epsilon of that way, 2 or 1 if for its square or cube, and else 0.
///
/// A value on the border of several cells should come from the firmest. Another may hold the
/// material only as a sliver, whose gradient is noise, or as a thin layer far from the point.
template <class T>
int foothold(const MaterialMap<T>& materials, int material, const Point<T>& point,
             const Point<T>& centre);

/// A function of the space.
template <class T>
struct GridFunction {
  Vector<T> nodal;  ///< Its values at the nodes of regular cells, by node.
  ByPiece<PieceFunction<T>> pieces;
};

/// A regular cell, or a piece.
struct Site {
  Index cell = 0;
  int material = 0;
  Index piece = -1;
};

/// A function of the space that can be evaluated anywhere.
template <class T>
class Solution : public DiscreteSolution<T> {
 public:
  Solution(Space<T> space, PieceFinder<T> finder, GridFunction<T> function);

  Sample<T> at(int material, const Point<T>& point) const override;
  /// The cell and the material from which at() takes its value.
  std::pair<Index, int> cell_at(int material, const Point<T>& point) const;

  /// The polynomial of a site, as from ModalBasis::evaluate().
  Matrix<T> on(const Site& site, std::span<const Point<T>> points) const;

  const Space<T>& space() const { return space_; }
  const PieceFinder<T>& finder() const { return finder_; }
  const CutTopology& topology() const { return finder_.topology(); }
  const GridFunction<T>& function() const& { return function_; }
  GridFunction<T> function() && { return std::move(function_); }

 private:
  bool has_material(Index cell, int material) const;
  /// Among the eligible cells around the point, the one that it lies least far outside of; and that
  /// distance, in cells.
  std::pair<T, Index> nearest_cell(const Point<T>& point,
                                   const std::function<bool(Index)>& is_eligible) const;

  Space<T> space_;
  PieceFinder<T> finder_;
  GridFunction<T> function_;
};

}  // namespace kerf::xfem
