#pragma once

#include "solvers/geometry/rule.h"
#include "solvers/linalg/dense/packed_triangle.h"
#include "solvers/problem/data.h"
#include "solvers/space/energy_factor.h"
#include "solvers/xfem/space.h"

namespace kerf::xfem {

/// The polynomials on one piece.
///
/// They are handled in *orthonormal coordinates*: `factor` times their coefficients in `modes`.
/// Coordinate 0 measures the mean value, and the squares of the others add up to the energy of
/// diffusion, the integral of a grad v . grad v. Nothing is lost to the smallness or the shape of
/// the piece in these coordinates, and its volume rule is needed only once, to find them.
///
/// Integrals are over the body of revolution if the problem is axisymmetric.
template <class T>
struct PiecePolynomials {
  ModalBasis<T> modes;  ///< On a frame that fits the piece.
  PackedTriangle<T> factor;
  Matrix<T> load;      ///< One row: the integral of f v as a function of the coordinates.
  Matrix<T> reaction;  ///< The integrals of c u v for the coordinates; empty if c is zero.

  T volume;            ///< The plain measure of the piece in its cell.
  T density;           ///< The integral of 1, over that: 1, or the mean of 2 pi x.
  T mean_coefficient;  ///< Of a, or of the mean of a tensor's diagonal.
  T integral_scale;    ///< Coordinate 0 of a polynomial is this times its integral.

  /// For the lifting scheme: its polynomials, and the triangular factor of their mass matrix.
  ModalBasis<T> lifting_modes;
  Matrix<T> lifting_factor;

  /// The energy per volume of a function with a slope of 1.
  T stiffness() const { return mean_coefficient * density; }
};

/// How the polynomials of pieces are made.
struct PolynomialOptions {
  std::shared_ptr<const Modes> modes;
  std::shared_ptr<const Modes> lifting_modes{};  ///< Null unless the scheme has a lifting.
  /// Whether the terms of Q_p of total degree above p get a trace of extra energy.
  bool damps_high_modes = false;
  /// For gram_factor() of the energy's matrix; 0 if the working precision is too low for that.
  double gram_growth = 0;
  /// Whether P_p takes the axes of space where they fit a piece nearly as well as its own. Sums
  /// over a box's rule can then run along its lines.
  bool aligns_frames = false;
};

/// Makes the polynomials of pieces from their rules. Any number of threads may use it at once.
template <class T>
class PieceIntegrator {
 public:
  /// The data must outlive it.
  PieceIntegrator(const ProblemData<T>& data, PolynomialOptions options, const T& cell_size);

  /// `borders_void` tells whether the piece's cell holds some of a void. A `source` that is given
  /// replaces the material's.
  PiecePolynomials<T> operator()(int material, Rule<T> rule, bool borders_void,
                                 const std::optional<NodalPolynomial<T>>& source = {}) const;

 private:
  Frame<T> frame_of(const Rule<T>& rule) const;
  T length_of_mean(const Frame<T>& frame, bool borders_void) const;
  Matrix<T> energy_factor(int material, const ModalBasis<T>& modes, const Rule<T>& rule,
                          std::span<const T> weights) const;

  const ProblemData<T>& data_;
  PolynomialOptions options_;
  T cell_size_;
  EnergyFactor<T> by_moments_;
  std::vector<T> damping_;  ///< As EnergyFactor takes it.
};

/// The energy products of functions given by their orthonormal coordinates.
template <class T>
Matrix<T> stiffness_of(const Matrix<T>& functions);

}  // namespace kerf::xfem
