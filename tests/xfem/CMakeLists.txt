kerf_add_tests(xfem
  accuracy_test.cpp
  distributed_test.cpp
  geometry_test.cpp
  solver_test.cpp
  thin_layers_test.cpp)
