find_package(GTest REQUIRED)
include(GoogleTest)

add_custom_target(kerf_tests)

# All tests share the headers that this target precompiles.
file(CONFIGURE OUTPUT test_headers.cpp CONTENT "")
add_library(kerf_test_headers OBJECT EXCLUDE_FROM_ALL "${CMAKE_CURRENT_BINARY_DIR}/test_headers.cpp")
kerf_compile_options(kerf_test_headers -O0)
kerf_precompile_headers(kerf_test_headers <random> <Eigen/Core> <gmock/gmock.h>)
target_link_libraries(kerf_test_headers PRIVATE kerf_solvers GTest::gmock)

# kerf_add_tests(NAME SOURCE...) builds the program test_NAME and registers its tests under the
# label NAME.
function(kerf_add_tests name)
  add_executable(test_${name} EXCLUDE_FROM_ALL ${ARGN})
  kerf_compile_options(test_${name} -O0)
  kerf_precompile_headers(test_${name} REUSE_FROM kerf_test_headers)
  target_compile_definitions(test_${name} PRIVATE KERF_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(test_${name} PRIVATE kerf_solvers GTest::gmock GTest::gtest_main)
  gtest_discover_tests(test_${name} DISCOVERY_MODE PRE_TEST PROPERTIES LABELS ${name})
  add_dependencies(kerf_tests test_${name})
endfunction()

foreach(folder numeric expression problem geometry mesh linalg space method xfem fitted merged
               harness reports boost gate docs)
  add_subdirectory(${folder})
endforeach()
add_subdirectory(fuzz)
add_subdirectory(package)
# An interpreter without the sanitizers cannot load a module that has them.
if(KERF_PYTHON AND NOT KERF_SANITIZE)
  add_subdirectory(python)
endif()
