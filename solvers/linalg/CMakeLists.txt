find_path(KERF_SUITESPARSE_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_path(KERF_MUMPS_INCLUDE_DIR dmumps_c.h REQUIRED)
find_library(KERF_CHOLMOD_LIBRARY cholmod REQUIRED)
find_library(KERF_UMFPACK_LIBRARY umfpack REQUIRED)
find_library(KERF_OPENBLAS_LIBRARY openblas REQUIRED)

# The sequential MUMPS defines stand-ins for MPI's functions, so it must never meet the real ones.
if(KERF_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI REQUIRED COMPONENTS CXX)
  find_library(KERF_PARALLEL_MUMPS_LIBRARY dmumps REQUIRED)
  set(mumps ${KERF_PARALLEL_MUMPS_LIBRARY})
  # Only this source sees MPI, so every other object is the same in both builds.
  target_sources(kerf_solvers PRIVATE launch_mpi.cpp)
  target_link_libraries(kerf_solvers INTERFACE $<LINK_ONLY:MPI::MPI_CXX>)
  list(TRANSFORM MPI_CXX_INCLUDE_DIRS PREPEND -isystem OUTPUT_VARIABLE mpi_includes)
  set_source_files_properties(launch_mpi.cpp TARGET_DIRECTORY kerf_solvers PROPERTIES
    COMPILE_OPTIONS "${mpi_includes}" COMPILE_DEFINITIONS "${MPI_CXX_COMPILE_DEFINITIONS}")
else()
  find_library(KERF_MUMPS_LIBRARY dmumps_seq REQUIRED)
  set(mumps ${KERF_MUMPS_LIBRARY})
  target_sources(kerf_solvers PRIVATE launch_serial.cpp)
endif()

target_include_directories(kerf_solvers SYSTEM PRIVATE
  ${KERF_SUITESPARSE_INCLUDE_DIR} ${KERF_MUMPS_INCLUDE_DIR})
target_link_libraries(kerf_solvers PRIVATE
  ${KERF_CHOLMOD_LIBRARY} ${KERF_UMFPACK_LIBRARY} ${mumps} ${KERF_OPENBLAS_LIBRARY})

target_sources(kerf_solvers PRIVATE
  condition.cpp
  dense.cpp
  direct.cpp
  element_sum.cpp
  elimination.cpp
  factor.cpp
  front_tree.cpp
  frontal.cpp
  krylov.cpp
  large_pages.cpp
  lanczos.cpp
  libraries.cpp
  matrix_vector.cpp
  multigrid.cpp
  mumps.cpp
  product_double.cpp
  product_split.cpp
  ranks.cpp
  sparse.cpp
  sparse_lu.cpp
  suitesparse.cpp
  supernodal.cpp
  supernodal_tree.cpp
  tiled_triangle.cpp
  triangular.cpp
  tridiagonal.cpp
  vectors.cpp)
