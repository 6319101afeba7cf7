#include "harness/runs/runner.h"

#include <algorithm>
#include <map>
#include <mutex>
#include <numeric>
#include <utility>

#include <fmt/core.h>

#include "harness/runs/progress.h"
#include "harness/runs/saved_rows.h"
#include "harness/runs/spread.h"
#include "harness/samples/section.h"
#include "reports/files.h"
#include "reports/text.h"
#include "solvers/method/sampler.h"
#include "solvers/numeric/errors.h"
#include "solvers/numeric/parallel.h"

namespace kerf::harness {
namespace {

Outcome attempt(const std::function<Result()>& computation) {
  try {
    return {computation()};
  } catch (const InputError& error) {
    return {std::nullopt, error.what(), true};
  } catch (const std::bad_alloc&) {
    return {std::nullopt, "out of memory"};
  } catch (const std::exception& error) {
    return {std::nullopt, error.what()};
  }
}

Result solve_with_sampler(const Problem& problem, Settings settings) {
  settings.sampler = true;
  return solve_checked(problem, settings);
}

/// The picture of a run in 3-D is that of a plane, since reports draw in 2-D.
Result solve_run(const Run& run) {
  if (!run.settings.picture || run.problem.dimension == 2)
    return solve_checked(run.problem, run.settings);
  Settings settings = run.settings;
  settings.picture = false;
  Result result = solve_with_sampler(run.problem, settings);
  result.picture = section_picture({run.problem, result}, middle_plane(run.problem));
  result.sampler.reset();
  return result;
}

/// Solves runs, and keeps the last reference solution for the next that shares it.
class Solver {
 public:
  Outcome operator()(const Run& run) {
    if (!run.reference) return attempt([&] { return solve_run(run); });

    Run finer = run;
    finer.settings = *run.reference;
    if (identity(finer) != reference_identity_) {
      reference_ = {};
      reference_ = attempt([&] { return solve_with_sampler(run.problem, finer.settings); });
      reference_identity_ = identity(finer);
    }
    if (!reference_.result) {
      return {std::nullopt, "the reference solve failed: " + reference_.failure,
              reference_.refused};
    }
    return attempt([&] {
      Result result = solve_with_sampler(run.problem, run.settings);
      result.error = distance(run.problem, result, *reference_.result);
      result.sampler.reset();
      return result;
    });
  }

 private:
  std::string reference_identity_;
  Outcome reference_;
};

Outcome merged_outcome(const Run& run, const Schedule& schedule) {
  Outcome outcome{std::nullopt, "no shard has this row, for this problem and this build of kerf"};
  for (const auto& folder : schedule.merge) {
    if (auto saved = load_row(folder, run)) outcome = *saved;
    if (outcome.result) break;
  }
  return outcome;
}

/// The numbers of some runs, by how they are carried out.
struct Lanes {
  /// Small runs have long serial parts, so each takes one thread.
  std::vector<int> side_by_side;
  /// Small runs that must follow each other, on one thread beside those.
  std::vector<int> chained;
  /// The rest take all threads.
  std::vector<int> in_turn;
};

/// A process has one precision of MPFR at a time, and a search for digits may need that. Runs with
/// a reference solution share it with the next.
bool must_be_chained(const Run& run) {
  return run.reference || run.settings.digits > 0 ||
         run.settings.precision.kind == Precision::Kind::mpfr;
}

double cost_of(const std::vector<Run>& runs, const std::vector<int>& chosen) {
  double sum = 0;
  for (const int i : chosen) sum += runs[i].cost;
  return sum;
}

Lanes sort_into_lanes(const std::vector<Run>& runs, const std::vector<int>& pending,
                      double small_cost) {
  Lanes lanes;
  for (const int i : pending) {
    auto& if_small = must_be_chained(runs[i]) ? lanes.chained : lanes.side_by_side;
    (runs[i].cost <= small_cost ? if_small : lanes.in_turn).push_back(i);
  }
  std::ranges::stable_sort(lanes.side_by_side,
                           [&](int a, int b) { return runs[a].cost > runs[b].cost; });
  // A chain that outlasted the others would leave their threads idle.
  if (cost_of(runs, lanes.chained) * (thread_count() - 1) > cost_of(runs, lanes.side_by_side)) {
    std::ranges::copy(std::exchange(lanes.chained, {}), std::back_inserter(lanes.in_turn));
  }
  return lanes;
}

void solve_pending(const std::vector<Run>& runs, const std::vector<int>& pending,
                   const Schedule& schedule, std::vector<std::optional<Outcome>>& outcomes) {
  Progress progress(pending.size(), cost_of(runs, pending));
  std::mutex mutex;
  const auto carry_out = [&](int i, Solver& solver) {
    const Run& run = runs[i];
    std::unique_lock lock(mutex);
    progress.begin(run.label, run.cost);
    lock.unlock();
    outcomes[i] = solver(run);
    save_row(schedule.out, run, *outcomes[i]);
    lock.lock();
    if (!outcomes[i]->result) {
      progress.note(fmt::format("kerf: {}: {}", run.label, outcomes[i]->failure));
    }
  };
  const auto carry_out_in_turn = [&](const std::vector<int>& some) {
    Solver solver;
    for (const int i : some) carry_out(i, solver);
  };
  const Lanes lanes = sort_into_lanes(runs, pending, schedule.small_cost);
  std::vector<std::vector<int>> tasks;
  if (!lanes.chained.empty()) tasks.push_back(lanes.chained);
  for (const int i : lanes.side_by_side) tasks.push_back({i});
  parallel_for(std::ssize(tasks), [&](Index k) { carry_out_in_turn(tasks[k]); });
  carry_out_in_turn(lanes.in_turn);
}

}  // namespace

std::vector<int> assign_shards(const std::vector<double>& costs, int shards) {
  std::vector<int> dearest_first(costs.size()), owners(costs.size());
  std::iota(dearest_first.begin(), dearest_first.end(), 0);
  std::ranges::stable_sort(dearest_first, [&](int a, int b) { return costs[a] > costs[b]; });
  std::vector<double> loads(shards);
  for (const int i : dearest_first) {
    owners[i] = static_cast<int>(std::ranges::min_element(loads) - loads.begin());
    loads[owners[i]] += costs[i];
  }
  return owners;
}

std::vector<std::optional<Outcome>> execute(const std::vector<Run>& runs,
                                            const Schedule& schedule) {
  std::map<std::string, int> first_with_identity;
  std::vector<int> original, distinct;
  std::vector<double> costs;
  for (int i = 0; i < runs.size(); ++i) {
    original.push_back(first_with_identity.emplace(identity(runs[i]), i).first->second);
    if (original[i] != i) continue;
    distinct.push_back(i);
    costs.push_back(runs[i].cost);
  }

  const std::vector<int> owners = assign_shards(costs, schedule.shards);
  std::vector<std::optional<Outcome>> outcomes(runs.size());
  std::vector<int> pending;
  std::size_t reused = 0;
  for (std::size_t k = 0; k < distinct.size(); ++k) {
    const int i = distinct[k];
    if (owners[k] != schedule.shard) continue;
    if (schedule.resume) outcomes[i] = load_row(schedule.out, runs[i]);
    if (outcomes[i] && outcomes[i]->result) {
      ++reused;
    } else if (!schedule.merge.empty()) {
      outcomes[i] = merged_outcome(runs[i], schedule);
    } else {
      pending.push_back(i);
    }
  }
  if (schedule.resume) {
    tell(fmt::format("kerf: reusing {} from {}", reports::count_of(reused, "saved row"),
                     schedule.out.string()));
  }
  if (!runs.empty()) reports::require_writable(row_file(schedule.out, runs.front()));
  const std::vector<int> own = own_runs(runs, pending);
  solve_pending(runs, own, schedule, outcomes);
  pool_outcomes(runs, own, outcomes);
  for (int i = 0; i < runs.size(); ++i) outcomes[i] = outcomes[original[i]];
  return outcomes;
}

}  // namespace kerf::harness
