if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
  find_program(KERF_CCACHE ccache)
  if(KERF_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
    # Without this setting ccache refuses whatever uses a precompiled header.
    set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_SLOPPINESS=pch_defines,time_macros "${KERF_CCACHE}")
  endif()
endif()

set(kerf_oldest_GNU 11)
set(kerf_oldest_Clang 14)
set(kerf_oldest "${kerf_oldest_${CMAKE_CXX_COMPILER_ID}}")
if(kerf_oldest AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS kerf_oldest)
  message(FATAL_ERROR "kerf needs GCC ${kerf_oldest_GNU} or Clang ${kerf_oldest_Clang} or later, "
                      "and ${CMAKE_CXX_COMPILER} is version ${CMAKE_CXX_COMPILER_VERSION}")
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)

include(KerfUnity)

# kerf_compile_options(TARGET OPTIMISATION) gives a target the project's warnings and, in a release
# build, an optimisation level. Code outside the numerical kernels takes a low one to build quickly.
function(kerf_compile_options target optimisation)
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wno-sign-compare -fno-math-errno
    # A project that fetches kerf may have chosen no build type.
    $<$<OR:$<CONFIG:Release>,$<CONFIG:>>:${optimisation}>
    # GCC 12 reports the deliberately undefined registers of its own AVX-512 intrinsics.
    $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>
    # Clang reports each loop marked as SIMD that has a scalar type with no vector unit, and
    # the deprecated function that libstdc++ 12 calls within std::stable_sort.
    "$<$<CXX_COMPILER_ID:Clang,AppleClang>:-Wno-pass-failed;-Wno-deprecated-declarations>"
    $<$<BOOL:${KERF_NATIVE}>:-march=native>
    $<$<BOOL:${KERF_WERROR}>:-Werror>)
  get_target_property(type ${target} TYPE)
  if(type STREQUAL "STATIC_LIBRARY" AND (KERF_PIC OR KERF_PYTHON))
    # One set of objects serves the program and the module. The flag keeps calls inlined, and in a
    # program the linker removes the remaining indirections, those of thread-local data included.
    set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
    target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  endif()
  if(KERF_UNITY)
    # The target's sources are all known once the whole project has been read.
    cmake_language(EVAL CODE
      "cmake_language(DEFER DIRECTORY [[${PROJECT_SOURCE_DIR}]] CALL kerf_group_sources ${target})")
  endif()
  if(KERF_SANITIZE)
    set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_compile_options(${target} PRIVATE ${sanitizers} -g1 -fno-omit-frame-pointer -UNDEBUG
      $<$<STREQUAL:${optimisation},-O2>:-O1>)
    target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
    target_link_options(${target} PUBLIC ${sanitizers})
  endif()
endfunction()

# kerf_optimise_source(SOURCE OPTIMISATION) gives one source a higher level than its target has.
function(kerf_optimise_source source optimisation)
  set_source_files_properties(${source} PROPERTIES
    COMPILE_OPTIONS ${optimisation} SKIP_PRECOMPILE_HEADERS ON)
endfunction()

# kerf_precompile_headers(TARGET HEADER...) parses the usual standard headers and the given ones once
# for all sources of a target, and kerf_precompile_headers(TARGET REUSE_FROM OTHER) takes those of
# another. Sources must still include what they use, since clang-tidy reads them without these.
function(kerf_precompile_headers target)
  set(headers ${ARGN})
  if(NOT "REUSE_FROM" IN_LIST headers)
    list(PREPEND headers PRIVATE <algorithm> <array> <cmath> <functional> <map> <memory> <mutex>
         <numeric> <optional> <set> <span> <string> <unordered_map> <variant> <vector> <fmt/format.h>)
  endif()
  target_precompile_headers(${target} ${headers})
  # Either option lets ccache recognise what it has seen before.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fpch-preprocess>
    "$<$<CXX_COMPILER_ID:Clang>:SHELL:-Xclang -fno-pch-timestamp>")
endfunction()
