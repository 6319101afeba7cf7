#pragma once

#include "solvers/problem/problem.h"

namespace kerf {

/// Throws InputError if the data make the solution so small or so large that the squares in its
/// norms would leave the range of double. Errors and iterations would then see zero or infinity.
void check_magnitude_for_double(const Problem& problem);

/// Throws InputError if the box lies so far from the origin that coordinates with this relative
/// rounding tell fewer than a million places along a side apart.
void check_box_offset(const Problem& problem, double rounding);

}  // namespace kerf
