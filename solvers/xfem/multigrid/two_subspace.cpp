#include "solvers/xfem/multigrid/two_subspace.h"

#include <algorithm>

#include <fmt/core.h>

#include "solvers/linalg/direct/factor.h"
#include "solvers/linalg/iterative/contraction.h"
#include "solvers/linalg/iterative/krylov.h"
#include "solvers/linalg/iterative/multigrid.h"
#include "solvers/linalg/iterative/stationary.h"
#include "solvers/linalg/vectors.h"
#include "solvers/numeric/parallel.h"
#include "solvers/space/polynomials.h"

namespace kerf::xfem {
namespace {

constexpr int sweeps = 2;
constexpr int max_iterations = 500;

/// The nodes off the boundary, which are the unknowns of the continuous space.
Lattice interior(const MultiIndex& blocks, int dimension, int degree) {
  Lattice lattice;
  for (int axis = 0; axis < dimension; ++axis) lattice.size[axis] = degree * blocks[axis] - 1;
  return lattice;
}

/// Interpolation from the grid with half as many blocks on each axis.
template <class T>
SparseMatrix<T> prolongation(const MultiIndex& blocks, int dimension, int p) {
  const std::vector<T>& nodes = gauss_lobatto<T>(p + 1).points;
  std::vector<T> halves;
  for (const int half : {0, 1}) {
    for (int i = 0; i < p; ++i) halves.push_back((half + nodes[i]) / 2);
  }
  const Matrix<T> weights = lagrange_table<T>(nodes, halves).values;

  const Lattice fine = interior(blocks, dimension, p);
  const Lattice coarse = interior({blocks[0] / 2, blocks[1] / 2, blocks[2] / 2}, dimension, p);
  SparseMatrix<T> matrix{fine.count(), coarse.count(), {0}, {}, {}};
  for_each_position({}, fine.size, [&](const MultiIndex& at) {
    for_each_position({}, Lattice::cube(dimension, p + 1).size, [&](const MultiIndex& local) {
      MultiIndex source{};
      T weight = 1;
      for (int axis = 0; axis < dimension; ++axis) {
        source[axis] = (at[axis] + 1) / (2 * p) * p + local[axis] - 1;
        weight *= weights((at[axis] + 1) % (2 * p), local[axis]);
      }
      if (weight == 0 || !coarse.contains(source)) return;
      matrix.column.push_back(static_cast<std::int32_t>(coarse.index(source)));
      matrix.value.push_back(weight);
    });
    matrix.row_start.push_back(std::ssize(matrix.value));
  });
  return matrix;
}

template <class T>
std::vector<MultigridLevel<T>> halved_grids(const NodeLattice& nodes) {
  const int dimension = nodes.grid().dimension();
  std::vector<MultigridLevel<T>> levels;
  const auto can_halve = [](Index count) { return count > 2 && count % 2 == 0; };
  for (MultiIndex blocks = nodes.grid().blocks().size;
       std::all_of(blocks.begin(), blocks.begin() + dimension, can_halve);) {
    levels.push_back({prolongation<T>(blocks, dimension, nodes.degree())});
    for (int axis = 0; axis < dimension; ++axis) blocks[axis] /= 2;
  }
  return levels;
}

/// The corrections in the two subspaces.
template <class T>
class Subspaces {
 public:
  /// If every correction in the continuous space follows one in the band, the residual is zero
  /// there and the band's part of the correction is overwritten. `skips_band` leaves that part out,
  /// which makes the cycle independent of the band's basis.
  Subspaces(const System<T>& system, bool skips_band)
      : band_(system.dofs.select(is_band)),
        band_factor_(preconditioning_factor(system.matrix(band_))),
        continuous_(assemble_continuous(system, skips_band)),
        multigrid_(continuous_, halved_grids<T>(system.nodes()), sweeps) {}

  void correct_band(const Vector<T>& r, Vector<T>& x) const {
    Vector<T> values = r(band_);
    band_factor_->solve(values);
    x(band_) += values;
  }

  void correct_continuous(const Vector<T>& r, Vector<T>& x) const {
    Vector<T> restricted = Vector<T>::Zero(continuous_.rows);
    Vector<T> correction(continuous_.rows);
    for (const auto& [dof, unknown] : copies_) restricted[unknown] += r[dof];
    multigrid_.cycle(restricted, correction);
    for (const auto& [dof, unknown] : copies_) x[dof] += correction[unknown];
  }

 private:
  SparseMatrix<T> assemble_continuous(const System<T>& system, bool skips_band) {
    const NodeLattice& nodes = system.nodes();
    const int dimension = nodes.grid().dimension();
    const Lattice unknowns = interior(nodes.grid().blocks().size, dimension, nodes.degree());
    const auto unknown_at = [&](Index node) -> Index {
      const auto [i, j, k] = nodes.lattice().position(node);
      const MultiIndex at = {i - 1, j - 1, k - dimension + 2};
      return unknowns.contains(at) ? unknowns.index(at) : -1;
    };
    std::vector<Index> first_copies;
    for (Index node = 0; node < nodes.size(); ++node) {
      if (unknown_at(node) >= 0) first_copies.push_back(node);
    }
    ElementSum<T> sum(first_copies, system.dofs.size());
    for (Index dof = 0; dof < system.dofs.size(); ++dof) {
      const Index unknown = unknown_at(system.dofs.node(dof));
      if (unknown < 0) continue;
      sum.identify(dof, unknown);
      if (!skips_band || system.dofs.role(dof) == Role::far) copies_.emplace_back(dof, unknown);
    }
    system.regular.add_matrices(sum);
    system.add_cut_matrices(Functions::subspace, sum);
    return sum.assembled();
  }

  std::vector<Index> band_;
  std::unique_ptr<Factor<T>> band_factor_;
  std::vector<std::pair<Index, Index>> copies_;  ///< A dof, and the unknown that it copies.
  SparseMatrix<T> continuous_;
  Multigrid<T> multigrid_;
};

}  // namespace

template <class T>
Subspace<T> nodal_subspace() {
  return [](Index, const Matrix<T>& nodal) { return nodal; };
}

template <class T>
int solve_by_two_subspaces(const System<T>& system, const TwoSubspaceOptions& options,
                           Vector<T>& x) {
  const bool starts_in_band = options.starts_in_band;
  const Subspaces<T> subspaces(system, starts_in_band);
  const auto cycle = [&](const Vector<T>& b, Vector<T>& correction) {
    Vector<T> r = b;
    const auto update_residual = [&] {
      system.apply(correction, r);
      r = b - r;
    };
    correction.setZero(b.size());
    if (starts_in_band) {
      subspaces.correct_band(r, correction);
      update_residual();
    }
    subspaces.correct_continuous(r, correction);
    update_residual();
    subspaces.correct_band(r, correction);
  };

  const T target = from_decimal<T>("1e-10") * maximum_norm(system.load);
  Vector<T> r;
  const auto has_converged = [&](const Vector<T>& solution, Vector<T>& residual) {
    system.residual(solution, residual);
    return maximum_norm(residual) <= target;
  };
  x.setZero(system.load.size());
  const IterationOutcome outcome = with_standing_threads([&] {
    if (options.inside_cg) {
      return conjugate_gradients<T>(
          [&](const Vector<T>& in, Vector<T>& out) { system.apply(in, out); }, cycle, system.load,
          x, [&](const CgState<T>& state) { return has_converged(state.solution, r); },
          max_iterations);
    }
    const auto is_done = [&](const StationaryState<T>& state) {
      return has_converged(state.solution, state.residual);
    };
    return stationary_iteration<T>(cycle, system.load, x, is_done, max_iterations);
  });
  if (outcome.converged) return outcome.iterations;
  system.residual(x, r);
  throw ComputationError(fmt::format(
      "the two-subspace multigrid did not converge in {} iterations: the residual is {:.1e} of the "
      "load; the nested cycle does not depend on the contrast",
      max_iterations, to_double(maximum_norm(r) / maximum_norm(system.load))));
}

template <class T>
double two_subspace_contraction(const System<T>& system) {
  const Subspaces<T> subspaces(system, false);
  // The adjoint of a step and then the step: the norm of both together is the square of the step's.
  const auto both_steps = [&](const Vector<T>& b, Vector<T>& x) {
    x.setZero(b.size());
    Vector<T> r(b.size());
    for (const bool in_band : {true, false, false, true}) {
      system.apply(x, r);
      r = b - r;
      in_band ? subspaces.correct_band(r, x) : subspaces.correct_continuous(r, x);
    }
  };
  const auto matrix = [&](const Vector<T>& in, Vector<T>& out) { system.apply(in, out); };
  return std::sqrt(contraction_factor<T>(matrix, both_steps, system.dofs.size()));
}

#define KERF_INSTANTIATE(T)                                   \
  template double two_subspace_contraction(const System<T>&); \
  template Subspace<T> nodal_subspace();                      \
  template int solve_by_two_subspaces(const System<T>&, const TwoSubspaceOptions&, Vector<T>&);
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf::xfem
