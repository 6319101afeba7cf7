#include "harness/input/problem_file.h"
#include "python/src/computation.h"
#include "python/src/numbers.h"
#include "solvers/point_data.h"

namespace kerf::python {
namespace {

Problem parse(const std::string& text, const std::string& name,
              const std::vector<std::pair<std::string, std::string>>& parameters, bool with_data) {
  const Computation computation(false);
  return harness::parse_problem(text, name, parameters,
                                with_data ? Needs::everything : Needs::domain);
}

std::vector<std::array<double, 2>> intervals(const Problem& problem) {
  const Box<double> box = problem.box<double>();
  std::vector<std::array<double, 2>> result(box.dimension);
  for (int axis = 0; axis < box.dimension; ++axis)
    result[axis] = {box.lower[axis], box.upper[axis]};
  return result;
}

std::vector<std::string> material_names(const Problem& problem) {
  std::vector<std::string> names(problem.material_count());
  for (int i = 0; i < problem.material_count(); ++i) names[i] = problem.material(i).name;
  return names;
}

std::vector<std::string> boundary_names(const Problem& problem) {
  std::vector<std::string> names;
  for (const BoundaryPlace place : problem.boundary_places())
    names.push_back(problem.name_of(place));
  return names;
}

/// Calls `function` with the PointData and the points, both in the precision.
template <class Function>
auto at_points(const Problem& problem, const Precision& precision, const Numbers& points,
               const Function& function) {
  return compute_in(precision, [&]<class T>() {
    return function(PointData<T>(problem), points.points<T>(problem.dimension));
  });
}

Packed<int> materials_at(const Problem& problem, const Precision& precision, const Numbers& where) {
  return {at_points(problem, precision, where,
                    [](const auto& data, const auto& points) { return data.materials(points); })};
}

std::pair<Numbers, int> material_data(const Problem& problem, MaterialDatum datum,
                                      const Precision& precision, const Numbers& where,
                                      const Packed<int>& materials) {
  return at_points(problem, precision, where, [&](const auto& data, const auto& points) {
    return std::pair(Numbers(data.at(datum, points, materials)), data.components(datum));
  });
}

Numbers interface_data(const Problem& problem, InterfaceDatum datum, int first, int second,
                       const Precision& precision, const Numbers& where) {
  return at_points(problem, precision, where, [&](const auto& data, const auto& points) {
    return Numbers(data.at(datum, first, second, points));
  });
}

Numbers boundary_data(const Problem& problem, int place, const Precision& precision,
                      const Numbers& where, const Packed<int>& materials) {
  return at_points(problem, precision, where, [&](const auto& data, const auto& points) {
    return Numbers(data.boundary_values(problem.boundary_places().at(place), points, materials));
  });
}

}  // namespace

void bind_problem(py::module_& core) {
  py::enum_<MaterialDatum>(core, "MaterialDatum")
      .value("coefficient", MaterialDatum::coefficient)
      .value("reaction", MaterialDatum::reaction)
      .value("source", MaterialDatum::source)
      .value("dirichlet", MaterialDatum::dirichlet)
      .value("solution", MaterialDatum::solution)
      .value("gradient", MaterialDatum::gradient);
  py::enum_<InterfaceDatum>(core, "InterfaceDatum")
      .value("jump", InterfaceDatum::jump)
      .value("flux_jump", InterfaceDatum::flux_jump)
      .value("resistance", InterfaceDatum::resistance);
  core.def("read_problem_file",
           [](const std::string& path) { return harness::read_problem_content(path); });
  py::class_<Problem>(core, "Problem")
      .def(py::init(&parse))
      .def_readonly("title", &Problem::title)
      .def_readonly("dimension", &Problem::dimension)
      .def_property_readonly("has_solution", &Problem::has_solution)
      .def_property_readonly("box", intervals)
      .def_property_readonly("materials", material_names)
      .def_property_readonly("boundaries", boundary_names)
      .def("materials_at", materials_at)
      .def("material_data", material_data)
      .def("interface_data", interface_data)
      .def("boundary_data", boundary_data);
}

}  // namespace kerf::python
