add_library(kerf_reports STATIC
  csv.cpp
  figures/axis.cpp
  figures/canvas.cpp
  figures/drawing.cpp
  figures/plot_layout.cpp
  figures/plot_pgf.cpp
  figures/plot_svg.cpp
  figures/svg.cpp
  figures/tally.cpp
  files.cpp
  html.cpp
  junit.cpp
  latex.cpp
  latex_text.cpp
  markdown.cpp
  mesh_files.cpp
  symbols.cpp
  table_parts.cpp
  terminal.cpp
  text.cpp)
kerf_compile_options(kerf_reports -O0)
# Contours visit every triangle of a solution.
kerf_optimise_source(figures/drawing.cpp -O1)
target_link_libraries(kerf_reports PUBLIC kerf_solvers)
