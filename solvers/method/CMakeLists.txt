target_sources(kerf_solvers PRIVATE
  connectivity.cpp
  error_sums.cpp
  linear_system.cpp
  memory.cpp
  options.cpp
  sampler.cpp)
