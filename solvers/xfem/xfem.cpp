#include "solvers/xfem/xfem.h"

#include <algorithm>

#include "solvers/linalg/direct/factor.h"
#include "solvers/linalg/direct/refinement.h"
#include "solvers/method/linear_system.h"
#include "solvers/method/memory.h"
#include "solvers/method/stopwatch.h"
#include "solvers/xfem/adaptive/search.h"
#include "solvers/xfem/analysis/scheme_analysis.h"
#include "solvers/xfem/distributed/dissection_order.h"
#include "solvers/xfem/distributed/shared_solution.h"
#include "solvers/xfem/distributed/shares.h"
#include "solvers/xfem/measurements.h"
#include "solvers/xfem/multigrid/iteration.h"
#include "solvers/xfem/multigrid/multilinear_space.h"
#include "solvers/xfem/multigrid/two_subspace.h"
#include "solvers/xfem/output/picture.h"
#include "solvers/xfem/solver_choice.h"

namespace kerf::xfem {
namespace {

/// The matrix of the given dofs in double. The system must outlive it.
template <class T>
ElementSum<double> rounded_matrix(const System<T>& system, std::span<const Index> chosen) {
  ElementSum<T> regular(chosen, system.dofs.size());
  system.regular.add_matrices(regular);
  ElementSum<double> sum = regular.rounded();
  system.add_rounded_cut_matrices(sum);
  return sum;
}

template <class T>
Vector<T> solve_by_factors(const System<T>& system, SolverKind solver, const Ranks& ranks,
                           Result& result) {
  const std::vector<Index> free = ranks.count() == 1
                                      ? system.dofs.select(is_free)
                                      : dissection_order(system.nodes(), system.dofs);
  Vector<T> x = Vector<T>::Zero(system.dofs.size());
  if (free.empty()) return x;
  LinearOptions<T> options{solver, system.is_symmetric};
  options.ranks = &ranks;
  options.residual = [&](const Vector<T>& unknowns, Vector<T>& r) {
    Vector<T> whole;
    x(free) = unknowns;
    system.residual(x, whole);
    r = whole(free);
    ranks.sum(r);
  };
  if (!std::is_same_v<T, double> && solver == SolverKind::automatic && system.is_symmetric) {
    // Most systems need never be assembled in the higher precision.
    if (const auto solution = solve_by_refinement<T>(rounded_matrix(system, free),
                                                     system.load(free), options.residual)) {
      result.solver = solution->solver;
      result.iterations = solution->iterations;
      x(free) = solution->x;
      return x;
    }
  }
  const SparseMatrix<T> matrix = system.matrix(free);
  if (solver == SolverKind::mumps) report_shares(ranks, system, matrix, result);
  Vector<T> load = system.load(free);
  ranks.sum(load);
  x(free) = solve_directly<T>(matrix, load, options, result);
  return x;
}

template <class T>
Subspace<T> coarse_space_of(const Setup<T>& setup) {
  return setup.options.cycle == Cycle::nested ? multilinear_subspace<T>(setup.space.nodes)
                                              : nodal_subspace<T>();
}

template <class T>
Vector<T> solve_by_multigrid(const Setup<T>& setup, const System<T>& system,
                             const Settings& settings, Result& result) {
  const Options<T>& options = setup.options;
  const bool is_nested = options.cycle == Cycle::nested,
             in_cg = options.cycle == Cycle::two_subspace_cg;
  const IterationGoal goal{
      setup.accuracy.iteration_digits,
      multigrid_patience<T>(settings, static_cast<double>(system.topology->pieces.size()) / 2)};
  const auto iterate = [&](Vector<T>& x) {
    if (is_nested) return solve_by_nested_multigrid(system, goal, x, result.warnings);
    return solve_by_two_subspaces(system, {in_cg, in_cg || options.basis == Basis::fitted}, x);
  };
  const bool may_factorise = is_nested && settings.solver == SolverKind::automatic;
  if (auto x = attempt_multigrid<T>(iterate, may_factorise, result)) return std::move(*x);
  require_memory(memory_needed<T>(settings, false, 0));
  return solve_by_factors(system, SolverKind::automatic, setup.ranks, result);
}

template <class T>
void report_spectrum(const System<T>& system, bool condition, bool inertia, Result& result) {
  const SparseMatrix<T> matrix = system.matrix(system.dofs.select(is_free));
  if (condition) result.condition = measure_condition(matrix, system.is_symmetric, result);
  if (inertia && system.is_symmetric) {
    result.quantities["negative_eigenvalues"] =
        static_cast<double>(negative_eigenvalue_count(matrix));
  } else if (inertia) {
    result.warnings.emplace_back("--inertia has no effect, since the scheme is not symmetric");
  }
}

template <class T>
Result solve_in(const Problem& problem, const Settings& settings, const Ranks& ranks) {
  Result result;
  Stopwatch stopwatch(result);
  const bool by_multigrid = uses_multigrid(problem, settings, Options<T>(settings));
  const auto require_memory_for = [&](double near_blocks) {
    const double cut_cells = cut_cells_among(settings, near_blocks);
    require_memory(memory_needed<T>(settings, by_multigrid, cut_cells) / ranks.count());
  };
  require_memory_for(sample_near_blocks<T>(problem, settings));
  const Setup<T> setup(problem, settings, ranks);
  require_memory_for(
      static_cast<double>(std::ranges::count(setup.blocks.kinds, CutTopology::listed)));
  CutGrid<T> cut = divide(setup, result.warnings);
  stopwatch.lap("mesh");

  auto discretisation = std::make_unique<Discretisation<T>>(
      discretise(setup, std::move(cut), by_multigrid ? coarse_space_of(setup) : Subspace<T>()));
  const System<T>& system = discretisation->system;
  report_sizes(setup, system, result);
  stopwatch.lap("assembly");

  const auto solution = std::make_shared<const Solution<T>>(
      make_solution(setup, *discretisation,
                    by_multigrid ? solve_by_multigrid(setup, system, settings, result)
                                 : solve_by_factors(system, settings.solver, ranks, result)));
  stopwatch.lap("solve");

  if (settings.condition || setup.options.measure_inertia) {
    report_spectrum(system, settings.condition, setup.options.measure_inertia, result);
    stopwatch.lap("condition");
  }
  if (setup.options.measure_contraction) {
    result.quantities["contraction"] = two_subspace_contraction(system);
    stopwatch.lap("condition");
  }
  std::shared_ptr<const DiscreteSolution<T>> anywhere = solution;
  if (ranks.count() > 1)
    anywhere = std::make_shared<SharedSolution<T>>(solution, setup.ownership, ranks);
  report_solution<T>(problem, settings, anywhere, result);
  std::optional<SchemeAnalysis> analysis;
  if (setup.options.analyses) analysis = analyse_scheme(setup, *discretisation, *solution);
  measure_solution(setup, std::move(discretisation), *solution,
                   settings.estimate || !problem.has_solution(), result);
  if (analysis) analysis->report(result);
  stopwatch.lap("errors");
  if (settings.picture) {
    result.picture = draw(*solution);
    stopwatch.lap("picture");
  }
  return result;
}

Result solve(const Problem& problem, const Settings& settings) {
  if (asks_for_search(settings)) return search(problem, settings);
  return solve_shared(problem, settings, single_rank());
}

}  // namespace

bool can_share(const Settings& settings) {
  return settings.solver == SolverKind::mumps && !settings.condition && !settings.picture &&
         !settings.sampler && !asks_for_search(settings) &&
         !Options<double>(settings).measure_inertia && !Options<double>(settings).analyses;
}

Result solve_shared(const Problem& problem, const Settings& settings, const Ranks& ranks) {
  return with_precision(settings.precision,
                        [&]<class T>() { return solve_in<T>(problem, settings, ranks); });
}

Method method() {
  return {"xfem", "Nitsche XFEM of any degree, in 2-D and 3-D (Wang, Xiao and Xu)",
          2,      option_specs(),
          solve,  all_features()};
}

}  // namespace kerf::xfem
