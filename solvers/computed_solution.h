#pragma once

#include <memory>
#include <span>
#include <vector>

#include "solvers/method/result.h"
#include "solvers/numeric/precision.h"

namespace kerf {

/// A solution at some points, with an entry of each array for each point.
template <class T>
struct PointValues {
  std::vector<int> material;       ///< As Problem::material() numbers them.
  std::vector<T> u;                ///< NaN in a void.
  std::vector<Point<T>> gradient;  ///< Likewise.
};

/// The solution that a solve has found, by any method and in any precision. A copy is cheap, and it
/// needs neither the problem nor the result to stay alive.
class ComputedSolution {
 public:
  /// Throws InputError unless the result was computed with Settings::sampler.
  ComputedSolution(const Problem& problem, const Result& result);

  const Problem& problem() const;
  const Precision& precision() const;

  /// Evaluates on all threads, in the precision of the solve, and rounds to T. With T = Mpfr, call
  /// it in an MpfrScope, of precision().bits() if the solve was in MPFR.
  ///
  /// A point on an interface takes the last material that meets there and is not void, as a probe
  /// does. `materials` is empty, or names another for each point. A material's polynomials extend
  /// over the cells that hold some of it, and beyond those its values are NaN. Throws InputError
  /// for a point outside the box.
  template <class T>
  PointValues<T> at(std::span<const Point<T>> points, std::span<const int> materials = {}) const;

 private:
  struct Parts;
  std::shared_ptr<const Parts> parts_;
};

}  // namespace kerf
