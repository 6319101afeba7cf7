#include "solvers/xfem/operator/stencil.h"

#include "solvers/linalg/vectors.h"
#include "solvers/numeric/parallel.h"
#include "solvers/xfem/topology/assumption.h"

namespace kerf::xfem {
namespace {

/// One of the cells that have a far node.
Index cell_at(const NodeLattice& nodes, Index node) {
  const GridTopology& grid = nodes.grid();
  const Index degree = nodes.degree(), count = nodes.lattice().count();
  const auto [i, j, k] = nodes.lattice().position(node % count);
  const MultiIndex block = {i / degree, j / degree, k / degree};
  assume((node >= count || (i > 0 && j > 0 && (k > 0 || grid.dimension() == 2))) &&
             grid.blocks().contains(block),
         "no far node lies on the boundary");
  const auto has_node = [&](int shape) {
    const std::span<const Index> offsets = nodes.offsets(grid.parity(block), shape);
    return std::ranges::find(offsets, node - nodes.base(block)) != offsets.end();
  };
  int shape = 0;
  while (shape + 1 < grid.shapes() && !has_node(shape)) ++shape;
  return grid.blocks().index(block) * grid.shapes() + shape;
}

}  // namespace

bool Stencil::suits(const NodeLattice& nodes, const CellCoefficients<double>& coefficients) {
  return coefficients.terms.is_plain() && !coefficients.by_cell && LatticeLaplacian::suits(nodes);
}

Stencil::Stencil(const RegularOperator<double>& regular, const CutTopology& topology,
                 const DofMap& dofs)
    : length_(regular.cells().nodes.lattice().size[0]),
      size_(dofs.size()),
      laplacian_(lattice_laplacian(regular.cells().nodes, *regular.cells().shapes)),
      runs_(std::span(dofs.roles()).first(regular.cells().nodes.size()), length_),
      coefficients_(regular.cells().nodes.size() / length_),
      zeros_(length_) {
  const NodeLattice& nodes = regular.cells().nodes;
  for (Index line = 0; line < std::ssize(coefficients_); ++line) {
    for (const LineRuns::Run& run : runs_.on(line)) {
      const Index first = line * length_ + run.begin, cell = cell_at(nodes, first);
      const int material = topology.cells[cell];
      assume(material >= 0 && topology.cells[cell_at(nodes, first + run.count - 1)] == material,
             "a run of far nodes lies in regular cells of one material");
      coefficients_[line].push_back(*regular.coefficients()->of(cell, material));
    }
  }
}

void Stencil::multiply(const Vector<double>& x, const Visitor& visit) {
  laplacian_->multiply(
      x.data(), [&](Index line, const double* product) { visit_line(line, product, visit); });
  visit_further_copies(visit);
}

void Stencil::visit_diagonal(const Visitor& visit) const {
  parallel_chunks(std::ssize(coefficients_), 1 + vector_chunk<double> / length_,
                  [&](Index begin, Index end) {
                    for (Index line = begin; line < end; ++line) {
                      visit_line(line, zeros_.data(), visit);
                    }
                  });
  visit_further_copies(visit);
}

void Stencil::visit_line(Index line, const double* product, const Visitor& visit) const {
  const Index first = line * length_;
  const double* inverses = laplacian_->inverse_diagonal(line);
  const double* coefficient = coefficients_[line].data();
  Index done = 0;
  for (const auto [begin, count] : runs_.on(line)) {
    visit_others(first + done, first + begin, visit);
    visit({first + begin, count, *coefficient++, product + begin, inverses + begin});
    done = begin + count;
  }
  visit_others(first + done, first + length_, visit);
}

void Stencil::visit_further_copies(const Visitor& visit) const {
  const Index first = std::ssize(coefficients_) * length_;
  parallel_chunks(size_ - first, vector_chunk<double> / 4,
                  [&](Index begin, Index end) { visit_others(first + begin, first + end, visit); });
}

void Stencil::visit_others(Index begin, Index end, const Visitor& visit) const {
  for (; begin < end; begin += std::ssize(zeros_)) {
    visit({begin, std::min(end - begin, std::ssize(zeros_)), 1, zeros_.data(), zeros_.data()});
  }
}

}  // namespace kerf::xfem
