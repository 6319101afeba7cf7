#include "solvers/merged/scheme/solution.h"

#include <algorithm>
#include <utility>

#include "solvers/numeric/errors.h"
#include "solvers/numeric/parallel.h"

namespace kerf::merged {

template <class T>
Solution<T>::Solution(std::shared_ptr<const Mesh> mesh, const Discretisation<T>& space,
                      const Vector<T>& unknowns)
    : mesh_(std::move(mesh)),
      domain_(space.data().box),
      modes_(space.pieces()),
      coefficients_(space.pieces()) {
  const Bases<T>& bases = space.bases();
  parallel_for(space.pieces(), [&](Index piece) {
    modes_[piece] = bases.modes(piece);
    coefficients_[piece] =
        bases.to_modes(piece, unknowns.segment(piece * bases.size(), bases.size()));
  });
}

template <class T>
Sample<T> Solution<T>::at(int material, const Point<T>& point) const {
  const auto side = static_cast<Side>(material);
  const auto locate = [&](const Position& shift) {
    Cell cell;
    for (int axis = 0; axis < 2; ++axis) {
      const Index cells = mesh_->map().cells[axis];
      const double fraction = to_double((point[axis] - domain_.lower[axis]) / domain_.extent(axis));
      cell[axis] = static_cast<Index>(std::clamp(fraction * cells + shift[axis], 0.0, cells - 1.0));
    }
    return mesh_->locate(cell, side);
  };
  Index piece = locate({0, 0});
  // A point of a wall may fall into the cell beyond it.
  for (const Position& shift : {Position{-0.5, -0.5}, {0.5, -0.5}, {-0.5, 0.5}, {0.5, 0.5}}) {
    if (piece == Segment::boundary) piece = locate(shift);
  }
  if (piece == Segment::boundary) {
    throw InputError("the point " + describe(point, 2) + " lies in a void");
  }
  const Matrix<T> row = on_piece(piece, std::span(&point, 1));
  return {row(0, 0), {row(0, 1), row(0, 2), T(0)}, mesh_->pieces()[piece].side != side};
}

#define KERF_INSTANTIATE(T) template class Solution<T>;
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf::merged
