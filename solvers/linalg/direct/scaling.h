#pragma once

#include <functional>
#include <memory>

#include "solvers/linalg/distributed/ranks.h"

/// How a matrix in any precision and of any size reaches a factorisation in double.
namespace kerf {

/// The diagonal of S such that S a S has a diagonal of ones in magnitude. Where that of a is zero,
/// the largest entry of the row stands in. Throws SingularError for a row of zeros, and
/// ComputationError for an entry that is not finite. The matrix is the sum of those of the ranks.
template <class T>
Vector<T> diagonal_scaling(const SparseMatrix<T>& a, const Ranks& ranks = single_rank());

/// S a S + shift I in double. Only diagonal entries that are stored are shifted.
template <class T>
SparseMatrix<double> scaled_matrix(const SparseMatrix<T>& a, const Vector<T>& scaling,
                                   double shift = 0);

/// Applies a linear map that works in double, in place, to a vector that may lie outside the range
/// of a double.
template <class T>
void apply_in_double(const std::function<void(Vector<double>&)>& map, Vector<T>& x);

/// Makes a factor of S a S in double into one of a. Right-hand sides may lie outside the range of
/// a double.
template <class T>
std::unique_ptr<Factor<T>> unscaled_factor(std::unique_ptr<Factor<double>> factor,
                                           Vector<T> scaling);

}  // namespace kerf
