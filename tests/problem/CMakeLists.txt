kerf_add_tests(problem
  evaluator_test.cpp
  expression_test.cpp
  problem_test.cpp
  singularities_test.cpp)
