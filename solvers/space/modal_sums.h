#pragma once

#include "solvers/space/modal_basis.h"

// The sums of a ModalBasis that need no table of its modes. Beyond double each operation counts,
// and they run along lines.

namespace kerf {

/// ModalBasis::moments(). Consecutive points that differ in one coordinate of the frame only, as
/// those of a cut rule do, are first summed along their line.
template <class T>
Vector<T> moments_by_lines(const ModalBasis<T>& basis, std::span<const Point<T>> points,
                           std::span<const T> weights);

/// ModalBasis::evaluate(), with the derivatives along the axes of the frame. The polynomial is
/// restricted to each such line first.
template <class T>
Matrix<T> evaluate_by_lines(const ModalBasis<T>& basis, const Vector<T>& coefficients,
                            std::span<const Point<T>> points);

/// The same in double, where several points at a time are faster than sums along lines.
Matrix<double> evaluate_in_packs(const ModalBasis<double>& basis,
                                 const Vector<double>& coefficients,
                                 std::span<const Point<double>> points);

}  // namespace kerf
