# Asking find_package for 3.4 would refuse Eigen 5.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "kerf needs Eigen 3.4 or later, and found ${Eigen3_VERSION}")
endif()
find_package(fmt REQUIRED)
find_package(OpenMP REQUIRED)
find_path(KERF_MPFR_INCLUDE_DIR mpfr.h REQUIRED)
find_library(KERF_MPFR_LIBRARY mpfr REQUIRED)
find_library(KERF_GMP_LIBRARY gmp REQUIRED)

# The library with its internal headers. Other projects use kerf::kerf; see cmake/KerfPackage.cmake.
add_library(kerf_solvers STATIC)
kerf_compile_options(kerf_solvers -O2)
kerf_precompile_headers(kerf_solvers <Eigen/Core>)
target_compile_features(kerf_solvers PUBLIC cxx_std_20)
target_include_directories(kerf_solvers PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_include_directories(kerf_solvers SYSTEM PUBLIC ${KERF_MPFR_INCLUDE_DIR})
# Threads work on whole cells; Eigen's own would make sums depend on their number.
target_compile_definitions(kerf_solvers PUBLIC EIGEN_DONT_PARALLELIZE)
if(fmt_VERSION VERSION_GREATER_EQUAL 12)
  # From fmt 12.2 on, <fmt/core.h> declares fmt::format only on this request.
  target_compile_definitions(kerf_solvers PUBLIC FMT_DEPRECATED_HEAVY_CORE)
endif()
target_link_libraries(kerf_solvers
  PUBLIC $<BUILD_INTERFACE:Eigen3::Eigen> fmt::fmt ${KERF_MPFR_LIBRARY} ${KERF_GMP_LIBRARY}
  PRIVATE OpenMP::OpenMP_CXX)

# A folder includes only those before it, and no method includes another.
foreach(folder numeric expression problem geometry mesh linalg space method xfem fitted merged)
  add_subdirectory(${folder})
endforeach()
target_sources(kerf_solvers PRIVATE
  computed_solution.cpp homogenise.cpp measure.cpp point_data.cpp solve.cpp)
