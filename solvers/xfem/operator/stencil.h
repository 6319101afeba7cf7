#pragma once

#include "solvers/space/matrix_free/lattice_laplacian.h"
#include "solvers/xfem/operator/far_operator.h"
#include "solvers/xfem/operator/line_runs.h"

namespace kerf::xfem {

/// The far rows for a constant scalar coefficient in each material and no reaction.
/// Each is a multiple of the row that the grid would have without an interface, so no
/// cell needs to be visited. The product is zero for dofs that are not far.
class Stencil : public FarOperator {
 public:
  static bool suits(const NodeLattice& nodes, const CellCoefficients<double>& coefficients);

  /// `regular` gives the element and the coefficients; its cells do not matter.
  Stencil(const RegularOperator<double>& regular, const CutTopology& topology, const DofMap& dofs);

  void multiply(const Vector<double>& x, const Visitor& visit) override;
  void visit_diagonal(const Visitor& visit) const override;

 private:
  void visit_line(Index line, const double* product, const Visitor& visit) const;
  void visit_further_copies(const Visitor& visit) const;
  /// For dofs that are not far.
  void visit_others(Index begin, Index end, const Visitor& visit) const;

  Index length_;  ///< Of a line.
  Index size_;
  std::unique_ptr<LatticeLaplacian> laplacian_;
  LineRuns runs_;
  std::vector<std::vector<double>> coefficients_;  ///< Of each run of each line.
  std::vector<double> zeros_;
};

}  // namespace kerf::xfem
