#include "solvers/xfem/adaptive/broken_system.h"

#include <algorithm>
#include <numeric>

#include "solvers/linalg/dense/matrix_vector.h"
#include "solvers/linalg/direct/factor.h"
#include "solvers/linalg/direct/scaling.h"
#include "solvers/linalg/element_sum.h"
#include "solvers/linalg/iterative/krylov.h"
#include "solvers/linalg/vectors.h"
#include "solvers/method/memory.h"
#include "solvers/numeric/parallel.h"
#include "solvers/xfem/adaptive/broken_bodies.h"
#include "solvers/xfem/adaptive/hybrid_factor.h"

namespace kerf::xfem {
namespace {

template <class T>
Matrix<double> rounded_form(const BrokenSurface<T>& surface) {
  return yielding_form(surface.tables, surface.coupled.law, surface.coupled.penalty).rounded();
}

template <class T>
class BrokenOperator {
 public:
  BrokenOperator(const BrokenMesh<T>& mesh, const BrokenBodies& bodies)
      : mesh_(mesh), bodies_(bodies) {}

  /// A x - load if `with_data`, and otherwise A x.
  void apply(const Vector<T>& x, bool with_data, Vector<T>& y) const {
    std::vector<Vector<T>> of_surfaces(mesh_.surfaces.size());
    parallel_chunks(std::ssize(of_surfaces), 4, [&](Index begin, Index end) {
      for (Index s = begin; s < end; ++s)
        of_surfaces[s] = on_surface(mesh_.surfaces[s], x, with_data);
    });
    y = x;
    for (Index number = 0; const auto& piece : mesh_.pieces) {
      const PiecePolynomials<T>& polynomials = piece.piece->basis.polynomials;
      auto own = y.segment(piece.first_dof, piece.size());
      if (!bodies_.is_pinned(number++)) own[0] = 0;
      if (with_data) own -= polynomials.load.transpose();
      if (polynomials.reaction.size() == 0) continue;
      Vector<T> reaction(piece.size());
      multiply_vector(polynomials.reaction, &x[piece.first_dof], reaction.data());
      own += reaction;
    }
    for (std::size_t s = 0; s < of_surfaces.size(); ++s) {
      for_each_side(mesh_.surfaces[s], [&](Index column, Index dof, Index count) {
        y.segment(dof, count) += of_surfaces[s].segment(column, count);
      });
    }
  }

  /// In a higher precision an iteration costs so much that the matrix itself is factored.
  std::unique_ptr<Factor<double>> rounded_factor() const {
    if constexpr (std::is_same_v<T, double>) {
      if (mesh_.boxes[0].dimension == 3) return hybrid_factor(mesh_, bodies_);
    }
    require_memory(memory());
    return preconditioning_factor(rounded_matrix());
  }

 private:
  SparseMatrix<double> rounded_matrix() const {
    std::vector<Index> rows(mesh_.dofs);
    std::iota(rows.begin(), rows.end(), 0);
    ElementSum<double> sum(rows, mesh_.dofs);
    for (Index number = 0; const auto& piece : mesh_.pieces) {
      sum.add({}, std::span(rows).subspan(piece.first_dof, piece.size()),
              [&piece, is_pinned = bodies_.is_pinned(number++)] {
                return piece.piece->rounded_matrix(is_pinned);
              });
    }
    for (const auto& surface : mesh_.surfaces) {
      if (surface.surface->tables.jumps.size() == 0) continue;
      std::vector<Index> dofs;
      for_each_side(surface, [&](Index, Index dof, Index count) {
        dofs.insert(dofs.end(), &rows[dof], &rows[dof] + count);
      });
      sum.add({}, dofs, [&surface] { return rounded_form(*surface.surface); });
    }
    return sum.assembled();
  }

  /// About the bytes that the matrix and its factor take.
  double memory() const {
    double entries = 0;
    for (const auto& surface : mesh_.surfaces)
      entries += square<double>(surface.surface->load.size());
    const double fill = mesh_.boxes[0].dimension == 2 ? 4 : 2 * std::cbrt(mesh_.pieces.size());
    return entries * (32 + 4 * fill);
  }

  /// Calls visit(first column of the tables, first dof, count) for the pieces of a surface.
  template <class Visit>
  void for_each_side(const typename BrokenMesh<T>::NumberedSurface& surface,
                     const Visit& visit) const {
    const auto& first = mesh_.pieces[surface.first];
    visit(0, first.first_dof, first.size());
    if (surface.second < 0) return;
    visit(first.size(), mesh_.pieces[surface.second].first_dof,
          mesh_.pieces[surface.second].size());
  }

  /// yielding_form() times x, with the jump and the flux formed first.
  Vector<T> on_surface(const typename BrokenMesh<T>::NumberedSurface& numbered, const Vector<T>& x,
                       bool with_data) const {
    const BrokenSurface<T>& surface = *numbered.surface;
    const Matrix<T>&jumps = surface.tables.jumps, &fluxes = surface.tables.fluxes;
    const Index size = surface.load.size();
    Vector<T> result = with_data ? Vector<T>(-surface.load) : Vector<T>::Zero(size);
    if (jumps.size() == 0) return result;

    Vector<T> local = Vector<T>::Zero(size + 1), jump(jumps.rows()), flux(jumps.rows());
    for_each_side(numbered, [&](Index column, Index dof, Index count) {
      local.segment(column, count) = x.segment(dof, count);
    });
    multiply_vector(jumps, local.data(), jump.data());
    multiply_vector(fluxes, local.data(), flux.data());
    const T& penalty = surface.coupled.penalty;
    for (Index i = 0; i < jump.size(); ++i) {
      const auto& at = surface.coupled.law.points[i];
      T defect = at.hold * jump[i] + at.yield * flux[i];
      if (with_data) defect -= jumps(i, size);
      defect /= at.hold + penalty * at.yield;
      jump[i] = penalty * defect - flux[i];
      flux[i] = -defect;
    }
    multiply_transposed(jumps, jump.data(), local.data());
    result += local.head(size);
    multiply_transposed(fluxes, flux.data(), local.data());
    result += local.head(size);
    return result;
  }

  const BrokenMesh<T>& mesh_;
  const BrokenBodies& bodies_;
};

/// Returns the number of iterations.
template <class T>
int iterate_broken(const BrokenOperator<T>& matrix, Index size, Vector<T>& x) {
  const std::unique_ptr<Factor<double>> factor = matrix.rounded_factor();
  const LinearMap<T> precondition = [&](const Vector<T>& r, Vector<T>& z) {
    apply_in_double([&](Vector<double>& y) { factor->solve(y); }, z = r);
  };
  const LinearMap<T> apply = [&](const Vector<T>& in, Vector<T>& out) {
    matrix.apply(in, false, out);
  };

  x.setZero(size);
  int iterations = 0;
  T whole = 0;
  // The second round starts from the true residual, from which the recursive one has drifted.
  for (const int round : {0, 1}) {
    Vector<T> r, change;
    matrix.apply(x, true, r);
    const auto is_done = [&](const CgState<T>& state) {
      if (round == 0) whole += state.update_energy;
      const T least = round == 0 ? T(epsilon<T>() / 64) : T(square(epsilon<T>()) * 64);
      return state.iteration > 0 ? state.update_energy <= least * whole
                                 : maximum_norm(state.residual) == 0;
    };
    const IterationOutcome outcome =
        conjugate_gradients<T>(apply, precondition, -r, change, is_done, 2 * mantissa_bits<T>());
    if (!outcome.converged) {
      throw ComputationError("the iteration on the refined mesh did not converge");
    }
    x += change;
    iterations += outcome.iterations;
  }
  return iterations;
}

}  // namespace

template <class T>
BrokenFunction<T> solve_broken(const ProblemData<T>& data, const BrokenMesh<T>& mesh,
                               double balance_tolerance) {
  if (mesh.dofs == 0)
    throw InputError("the voids fill the whole box, so there is nothing to solve");
  const BrokenBodies bodies(mesh);
  Vector<T> x;
  BrokenFunction<T> result{{}, iterate_broken<T>({mesh, bodies}, mesh.dofs, x)};
  ByPiece<PieceFunction<T>> functions(mesh.pieces.size());
  parallel_for(std::ssize(functions), [&](Index number) {
    const auto& piece = mesh.pieces[number];
    functions[number].emplace(piece.piece->basis.polynomials,
                              x.segment(piece.first_dof, piece.size()));
  });
  for (std::optional<PieceFunction<T>>& function : functions)
    result.pieces.push_back(std::move(*function));
  level_bodies(data, mesh, bodies, balance_tolerance, result.pieces);
  return result;
}

#define KERF_INSTANTIATE(T) \
  template BrokenFunction<T> solve_broken(const ProblemData<T>&, const BrokenMesh<T>&, double);
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf::xfem
