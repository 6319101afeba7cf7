#include "solvers/computed_solution.h"

#include <optional>
#include <type_traits>

#include "solvers/method/sampler.h"
#include "solvers/numeric/errors.h"
#include "solvers/numeric/parallel.h"
#include "solvers/point_data.h"

namespace kerf {
namespace {

constexpr Index points_in_task = 256;

/// `located` holds the material in which each point lies.
template <class T, class Stored>
void fill_values(const Problem& problem, const DiscreteSolution<Stored>& solution,
                 std::span<const Point<T>> points, std::span<const int> located,
                 PointValues<T>& values) {
  parallel_chunks(std::ssize(points), points_in_task, [&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) {
      if (problem.material(values.material[i]).is_void) continue;
      const bool is_foreign = values.material[i] != located[i];
      Point<Stored> point{};
      for (int k = 0; k < problem.dimension; ++k) point[k] = Stored(points[i][k]);
      Sample<Stored> sample;
      try {
        sample = solution.at(values.material[i], point);
      } catch (const InputError&) {
        if (is_foreign) continue;  // The point lies deep in a void.
        throw;
      }
      if (is_foreign && sample.is_substitute) continue;
      values.u[i] = T(sample.value);
      for (int k = 0; k < max_dimension; ++k) values.gradient[i][k] = T(sample.gradient[k]);
    }
  });
}

}  // namespace

struct ComputedSolution::Parts {
  Parts(Problem own, const Result& result)
      : problem(std::move(own)), sampler(result.sampler), data(problem) {}

  Problem problem;
  std::shared_ptr<const Sampler> sampler;
  PointData<double> data;
};

ComputedSolution::ComputedSolution(const Problem& problem, const Result& result) {
  if (!result.sampler) throw InputError("a solution is kept only with Settings::sampler");
  parts_ = std::make_shared<const Parts>(problem, result);
}

const Problem& ComputedSolution::problem() const {
  return parts_->problem;
}

const Precision& ComputedSolution::precision() const {
  return parts_->sampler->settings.precision;
}

template <class T>
PointValues<T> ComputedSolution::at(std::span<const Point<T>> points,
                                    std::span<const int> materials) const {
  const T nan = infinity<T>() * 0;
  PointValues<T> values{{},
                        std::vector<T>(points.size(), nan),
                        std::vector<Point<T>>(points.size(), {nan, nan, nan})};
  std::vector<int> located;
  const auto locate = [&](const PointData<T>& data) {
    located = data.materials(points);
    values.material = materials.empty() ? located : data.materials(points, materials);
  };
  if constexpr (std::is_same_v<T, double>) {
    locate(parts_->data);
  } else {
    locate(PointData<T>(problem()));
  }
  std::optional<MpfrScope> scope;
  if (precision().kind == Precision::Kind::mpfr) scope.emplace(precision().bits());
  std::visit(
      [&](const auto& solution) { fill_values(problem(), *solution, points, located, values); },
      parts_->sampler->solution);
  return values;
}

#define KERF_INSTANTIATE(T)                                                                     \
  template PointValues<T> ComputedSolution::at(std::span<const Point<T>>, std::span<const int>) \
      const;
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf
