kerf_add_tests(input examples_test.cpp problem_file_test.cpp)
target_link_libraries(test_input PRIVATE kerf_harness)
