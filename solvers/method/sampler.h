#pragma once

#include <memory>
#include <variant>

#include "solvers/method/result.h"
#include "solvers/method/settings.h"

namespace kerf {

template <class T>
struct Sample {
  T value{};
  Point<T> gradient{};
  /// Whether it is that of another material, because the cells there lack the one asked for.
  bool is_substitute = false;
};

/// A computed solution that can be evaluated anywhere, by any number of threads. It owns all that
/// it refers to.
template <class T>
class DiscreteSolution {
 public:
  virtual ~DiscreteSolution() = default;
  /// The solution of one material at a point that the level sets put in it or on its surface.
  virtual Sample<T> at(int material, const Point<T>& point) const = 0;
};

/// A solution in any precision, kept for comparison with another.
class Sampler {
 public:
  template <class T>
  using Pointer = std::shared_ptr<const DiscreteSolution<T>>;

  Settings settings;
  std::variant<Pointer<double>, Pointer<long double>, Pointer<Mpfr>> solution;
};

/// Fills Result::probes and Result::sampler as the settings ask.
template <class T>
void report_solution(const Problem& problem, const Settings& settings,
                     std::shared_ptr<const DiscreteSolution<T>> solution, Result& result);

/// The errors of `coarse` with `reference` in place of the exact solution. Both must have been
/// solved with Settings::sampler. The integrals are taken on the blocks of the reference's grid, so
/// they have a few digits only where those do not resolve both meshes.
Errors distance(const Problem& problem, const Result& coarse, const Result& reference);

}  // namespace kerf
