#include <nlohmann/json.hpp>

#include "harness/cli/options.h"
#include "harness/cli/solution_views.h"
#include "harness/runs/json.h"
#include "python/src/computation.h"
#include "python/src/numbers.h"
#include "solvers/kerf.h"
#include "solvers/numeric/parallel.h"

namespace kerf::python {
namespace {

/// A solve with all that it keeps.
struct Solved {
  harness::Run run;
  Result result;
  ComputedSolution solution;

  Solved(harness::Run own_run, Result own_result)
      : run(std::move(own_run)), result(std::move(own_result)), solution(run.problem, result) {}

  /// What `kerf solve --json` prints.
  std::string document() const { return harness::to_text(solve_document(run, {result})); }

  /// The values and the gradients.
  std::pair<Numbers, Numbers> at(const Numbers& points, const Packed<int>& materials) const {
    const int dimension = run.problem.dimension;
    return compute_in(solution.precision(), [&]<class T>() {
      const PointValues<T> values = solution.at<T>(points.points<T>(dimension), materials);
      Numbers gradients;
      for (const Point<T>& gradient : values.gradient) gradients.add(gradient, dimension);
      return std::pair(Numbers(values.u), std::move(gradients));
    });
  }

  /// Writes the files that options such as --svg name.
  void write(const Options& options) const {
    const Computation computation(solution.precision().kind == Precision::Kind::mpfr);
    const harness::Arguments arguments{options};
    harness::SolutionViews(arguments, run.problem).write(run.settings, result);
  }
};

Settings settings_of(const Options& options) {
  const harness::Arguments arguments{options};
  const harness::Request request = read_search_request(arguments);
  Settings settings = harness::parse_settings(request.settings);
  settings.threads = read_threads(arguments);
  for (const std::string& probe : request.probes) {
    std::vector<Expression>& point = settings.probes.emplace_back();
    for (const std::string& coordinate : harness::split_list(probe))
      point.push_back(Expression::parse(coordinate));
  }
  return settings;
}

/// A search may raise the precision.
bool may_use_mpfr(const Settings& settings) {
  return settings.precision.kind == Precision::Kind::mpfr || settings.digits > 0 ||
         settings.options.contains("adapt");
}

Solved solve_problem(const Problem& problem, const Options& options) {
  const Settings given = settings_of(options);
  const Computation computation(may_use_mpfr(given));
  const ThreadScope threads(given.threads);
  Settings settings = complete(problem, given);
  const harness::Arguments arguments{options};
  const harness::SolutionViews views(arguments, problem);
  views.prepare(settings);
  settings.sampler = true;
  Result result = harness::solve_checked(problem, settings);
  views.write(settings, result);
  return {{{}, "", problem, settings}, std::move(result)};
}

std::pair<EffectiveTensor, std::vector<Solved>> homogenise_problem(const Problem& problem,
                                                                   const Options& options) {
  const Settings given = settings_of(options);
  const Computation computation(may_use_mpfr(given));
  Settings settings = complete(cell_problem(problem, 0), given);
  settings.sampler = true;
  EffectiveTensor tensor = homogenise(problem, settings);
  std::vector<Solved> solves;
  for (int axis = 0; axis < problem.dimension; ++axis) {
    solves.emplace_back(harness::Run{{}, "", cell_problem(problem, axis), settings},
                        std::move(tensor.solves[axis]));
  }
  return {std::move(tensor), std::move(solves)};
}

std::pair<Measures, Precision> measure_problem(const Problem& problem, const Options& options) {
  const Settings settings = settings_of(options);
  const Computation computation(may_use_mpfr(settings));
  return {measure(problem, settings.cells, settings.mesh, settings.precision, settings.threads),
          settings.precision};
}

}  // namespace

void bind_solving(py::module_& core) {
  py::class_<Solved>(core, "Solved")
      .def_property_readonly("precision",
                             [](const Solved& solved) { return solved.solution.precision(); })
      .def("document", &Solved::document)
      .def("at", &Solved::at)
      .def("write", &Solved::write);
  py::class_<EffectiveTensor>(core, "EffectiveTensor")
      .def_readonly("tensor", &EffectiveTensor::tensor)
      .def_readonly("error", &EffectiveTensor::error)
      .def_readonly("digits", &EffectiveTensor::digits)
      .def_readonly("warnings", &EffectiveTensor::warnings);
  py::class_<Measures::Interface>(core, "InterfaceMeasure")
      .def_readonly("first", &Measures::Interface::first)
      .def_readonly("second", &Measures::Interface::second)
      .def_readonly("measure", &Measures::Interface::measure);
  py::class_<Measures>(core, "Measures")
      .def_readonly("volume_inside", &Measures::volume_inside)
      .def_readonly("volume_outside", &Measures::volume_outside)
      .def_readonly("interface_measure", &Measures::interface_measure)
      .def_readonly("volumes", &Measures::volumes)
      .def_readonly("interfaces", &Measures::interfaces)
      .def_readonly("warnings", &Measures::warnings);
  core.def("parameters_in",
           [](const Options& options) { return harness::read_parameters({options}); });
  core.def("solve", solve_problem);
  core.def("homogenise", homogenise_problem);
  core.def("measure", measure_problem);
}

}  // namespace kerf::python
