target_sources(kerf_solvers PRIVATE
  frame.cpp
  lagrange_cell.cpp
  lanes.cpp
  lattice_laplacian.cpp
  modal_basis.cpp
  moment_stiffness.cpp
  node_lattice.cpp
  polynomials.cpp
  reference_cell.cpp)
