find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
include(GNUInstallDirs)

add_library(kerf_harness STATIC
  cases/case.cpp
  cases/formula.cpp
  cases/node.cpp
  cases/rows.cpp
  cases/select.cpp
  cases/tolerance.cpp
  cli/allocator.cpp
  cli/check_command.cpp
  cli/command_line.cpp
  cli/compare_command.cpp
  cli/export_command.cpp
  cli/homogenise_command.cpp
  cli/measure_command.cpp
  cli/options.cpp
  cli/solution_views.cpp
  cli/solve_command.cpp
  cli/solving.cpp
  cli/study_command.cpp
  cli/verify_commands.cpp
  platform.cpp
  report_set.cpp
  runs/json.cpp
  runs/progress.cpp
  runs/result_numbers.cpp
  runs/run.cpp
  runs/runner.cpp
  runs/saved_rows.cpp
  runs/spread.cpp
  runs/sweep.cpp
  study/analysis.cpp
  study/figures.cpp
  study/plan.cpp
  study/report.cpp
  verify/accept.cpp
  verify/baseline.cpp
  verify/case_section.cpp
  verify/checks.cpp
  verify/claims.cpp
  verify/criteria.cpp
  verify/figures.cpp
  verify/records.cpp
  verify/report.cpp
  verify/solved_case.cpp
  verify/summary.cpp
  verify/verification.cpp)
kerf_compile_options(kerf_harness -O0)
kerf_precompile_headers(kerf_harness <filesystem> <nlohmann/json.hpp>)
target_link_libraries(kerf_harness
  PUBLIC kerf_solvers kerf_reports nlohmann_json::nlohmann_json
  PRIVATE CLI11::CLI11 tomlplusplus::tomlplusplus)

add_subdirectory(input)
add_subdirectory(check)
add_subdirectory(export)
add_subdirectory(samples)
add_subdirectory(benchmarks)

add_executable(kerf cli/main.cpp)
kerf_compile_options(kerf -O0)
target_link_libraries(kerf PRIVATE kerf_harness)

# The program finds its data from where it lies: through links to the sources in a build tree, and
# in share/kerf under any prefix once it is installed.
set(build_data kerf-data)
set(program_folder "${CMAKE_CURRENT_BINARY_DIR}")
if(CMAKE_RUNTIME_OUTPUT_DIRECTORY)
  set(program_folder "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
endif()
file(MAKE_DIRECTORY "${program_folder}/${build_data}")
foreach(folder cases reference)
  file(CREATE_LINK "${PROJECT_SOURCE_DIR}/${folder}" "${program_folder}/${build_data}/${folder}"
       SYMBOLIC)
endforeach()
file(RELATIVE_PATH installed_data "${CMAKE_INSTALL_FULL_BINDIR}"
     "${CMAKE_INSTALL_FULL_DATADIR}/kerf")

set_property(SOURCE platform.cpp PROPERTY COMPILE_DEFINITIONS
  KERF_VERSION="${PROJECT_VERSION}"
  KERF_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}"
  KERF_EIGEN_VERSION="${Eigen3_VERSION}"
  KERF_BUILD_DATA="${build_data}"
  KERF_INSTALLED_DATA="${installed_data}")
