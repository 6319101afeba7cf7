target_sources(kerf_solvers PRIVATE
  energy_factor.cpp
  frame.cpp
  lagrange_cell.cpp
  modal_basis.cpp
  modal_sums.cpp
  moment_stiffness.cpp
  node_lattice.cpp
  polynomials.cpp
  matrix_free/box_laplacian.cpp
  matrix_free/lanes.cpp
  matrix_free/lattice_laplacian.cpp
  matrix_free/reference_cell.cpp
  matrix_free/simplex_laplacian.cpp)
