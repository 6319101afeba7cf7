kerf_add_tests(geometry
  cut_quadrature_test.cpp
  identities_test.cpp
  level_set_test.cpp
  material_map_test.cpp
  measure_test.cpp
  pieces_test.cpp
  random_ellipsoid_test.cpp
  random_materials_test.cpp
  round_shapes_test.cpp
  rule_checks.cpp
  self_check_test.cpp)
target_link_libraries(test_geometry PRIVATE kerf_harness)
# These checks visit millions of points.
kerf_optimise_source(rule_checks.cpp -O1)
