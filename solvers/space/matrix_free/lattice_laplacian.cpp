#include "solvers/space/matrix_free/lattice_laplacian.h"

#include "solvers/space/matrix_free/box_laplacian.h"
#include "solvers/space/matrix_free/simplex_laplacian.h"

namespace kerf {

std::unique_ptr<LatticeLaplacian> lattice_laplacian(const NodeLattice& nodes,
                                                    std::span<const ReferenceCell<double>> shapes) {
  if (nodes.grid().kind() == MeshKind::box) {
    return std::make_unique<BoxLaplacian>(nodes.lattice(), shapes.front());
  }
  return std::make_unique<SimplexLaplacian>(nodes, shapes);
}

}  // namespace kerf
