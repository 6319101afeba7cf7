kerf_add_tests(space operators_test.cpp space_test.cpp)
