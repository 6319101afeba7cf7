#pragma once

#include <array>
#include <cmath>

#include "solvers/numeric/point.h"

namespace kerf {

/// The point at these fractions of a box's sides.
inline Point<double> point_in(const Box<double>& box, const Point<double>& fractions) {
  Point<double> point{};
  for (int axis = 0; axis < box.dimension; ++axis) {
    point[axis] = box.lower[axis] + fractions[axis] * box.extent(axis);
  }
  return point;
}

inline std::array<Box<double>, 2> halves_of(const Box<double>& box, int axis) {
  std::array halves = {box, box};
  halves[0].upper[axis] = halves[1].lower[axis] = box.lower[axis] + box.extent(axis) / 2;
  return halves;
}

/// Points of a box that no symmetry or round number singles out.
inline std::array<Point<double>, 12> scattered_points(const Box<double>& box) {
  std::array<Point<double>, 12> points{};
  for (int i = 0; i < std::ssize(points); ++i) {
    const auto fraction = [&](double prime) { return std::fmod((i + 1) * sqrt(prime), 1.0); };
    points[i] = point_in(box, {fraction(2), fraction(3), fraction(7)});
  }
  return points;
}

}  // namespace kerf
