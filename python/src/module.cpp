#include <cstring>

#include "harness/cli/command.h"
#include "harness/platform.h"
#include "python/src/computation.h"
#include "solvers/numeric/errors.h"
#include "solvers/numeric/precision.h"

namespace kerf::python {
namespace {

void raise_as(const char* type, const std::exception& error) {
  // A message may quote a path or a formula that is not UTF-8.
  const auto message = py::reinterpret_steal<py::object>(PyUnicode_DecodeUTF8(
      error.what(), static_cast<Py_ssize_t>(std::strlen(error.what())), "replace"));
  PyErr_SetObject(py::module_::import("kerf._errors").attr(type).ptr(), message.ptr());
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
void translate(std::exception_ptr failure) {
  try {
    if (failure) std::rethrow_exception(failure);
  } catch (const InputError& error) {
    raise_as("InputError", error);
  } catch (const ComputationError& error) {
    raise_as("ComputationError", error);
  } catch (const InterpreterExit&) {
    PyErr_SetNone(PyExc_SystemExit);  // It ends a thread silently.
  }
}

/// For each command, the name of each option's value; that of a flag is empty.
std::map<std::string, std::map<std::string, std::string>> command_options() {
  using namespace harness;
  std::map<std::string, std::map<std::string, std::string>> options;
  for (const Command& command : {solve_command(), study_command(), measure_command(),
                                 homogenise_command(), check_command()}) {
    for (const Option& option : command.options) {
      if (option.name.starts_with("--")) options[command.name][option.name] = option.value_name;
    }
  }
  return options;
}

}  // namespace
}  // namespace kerf::python

PYBIND11_MODULE(_core, core) {
  using namespace kerf::python;
  py::register_local_exception_translator(translate);
  py::module_::import("atexit").attr("register")(py::cpp_function(stop_computations));
  core.attr("version") = kerf::harness::version();
  core.attr("options") = command_options();
  py::class_<kerf::Precision>(core, "Precision")
      .def(py::init(&kerf::Precision::parse))
      .def_property_readonly("name", &kerf::Precision::name);
  bind_problem(core);
  bind_solving(core);
  bind_quadrature(core);
}
