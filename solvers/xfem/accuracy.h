#pragma once

#include <vector>

#include "solvers/geometry/cut_quadrature.h"
#include "solvers/mesh/classify.h"
#include "solvers/problem/data.h"

namespace kerf::xfem {

/// How accurate the rules and the iteration must be so that they never limit the error, and cost
/// little more.
///
/// The error cannot be smaller than what the space misses of the solution. That is estimated on a
/// sample of uncut blocks, from the source if no solution is given. Polynomial data leave nothing
/// out, and get the working precision.
struct Accuracy {
  int bulk_points = 0;  ///< Gauss points along each axis of a bulk cell.
  QuadratureOptions assembly;
  QuadratureOptions errors;
  /// For gram_factor() of a piece's stiffness, in double; 0 if its gradients must be factorised.
  double gram_growth = 0;
  /// Multigrid stops when its update is this many digits below the solution.
  double iteration_digits = 0;
};

/// `chosen_digits` overrides those of the rules for assembly.
template <class T>
Accuracy choose_accuracy(const ProblemData<T>& data, const Grid<T>& grid,
                         const std::vector<Location>& blocks, int degree,
                         std::optional<double> chosen_digits);

}  // namespace kerf::xfem
