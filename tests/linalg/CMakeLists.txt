kerf_add_tests(linalg
  dense_test.cpp
  frontal_test.cpp
  solver_test.cpp)
