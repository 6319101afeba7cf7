#pragma once

#include <functional>
#include <optional>

#include "solvers/numeric/scalar.h"

namespace kerf {

/// Sets the number of threads for as long as it lives; 0 keeps OpenMP's default.
class ThreadScope {
 public:
  explicit ThreadScope(int threads);
  ThreadScope(const ThreadScope&) = delete;
  ThreadScope& operator=(const ThreadScope&) = delete;
  ~ThreadScope();

 private:
  int previous_;
};

/// The number of threads that parallel_for() would use.
int thread_count();

/// Runs body(i) for i in [0, count) on all threads, in any order. If bodies throw, the exception
/// of the lowest i is rethrown. A nested call runs on its own thread alone.
///
/// Results must not depend on the number of threads: let each i write its own slot, and add the
/// slots up in order afterwards.
void parallel_for(Index count, const std::function<void(Index)>& body);

/// Runs body(begin, end) on consecutive ranges of [0, count), all but the last `chunk` long.
void parallel_chunks(Index count, Index chunk, const std::function<void(Index, Index)>& body);

/// Runs independent jobs side by side, so that the serial parts of one overlap with another.
/// Threads that have no job help with the loops of those that have. If jobs throw, the exception of
/// the first is rethrown. The first job runs on the calling thread.
void concurrently(std::initializer_list<std::function<void()>> jobs);

/// Runs a job that has very many short loops. Each then waits only for the threads that took part
/// in it, and not for all: on a busy machine that wait would be a time slice of the scheduler.
template <class Job>
auto with_standing_threads(const Job& job) {
  std::optional<decltype(job())> result;
  concurrently({[&] { result.emplace(job()); }});
  return std::move(*result);
}

}  // namespace kerf
