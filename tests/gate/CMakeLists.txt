# Every table and study is a test in each tier, labelled with the tier and its paper's folder.
# The full tier is long, so it runs only when asked for: ctest -C full -L full
file(GLOB case_files CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/cases/*/*.toml")
foreach(case_file IN LISTS case_files)
  cmake_path(GET case_file STEM LAST_ONLY name)
  cmake_path(GET case_file PARENT_PATH folder)
  cmake_path(GET folder FILENAME paper)
  if(paper STREQUAL "examples")
    continue()
  endif()
  add_test(NAME quick.${name} COMMAND kerf verify ${name} --out quick/${name})
  add_test(NAME full.${name} COMMAND kerf verify ${name} --tier full --out full/${name}
           CONFIGURATIONS full)
  set_tests_properties(quick.${name} PROPERTIES LABELS "gate;quick;${paper}")
  set_tests_properties(full.${name} PROPERTIES LABELS "gate;full;${paper}" RUN_SERIAL ON
                       TIMEOUT 7200)
endforeach()

add_test(NAME faults.fit_the_sources COMMAND "${PROJECT_SOURCE_DIR}/tests/faults/run.sh" --check)
set_tests_properties(faults.fit_the_sources PROPERTIES LABELS gate)
