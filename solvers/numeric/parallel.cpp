#include "solvers/numeric/parallel.h"

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <utility>

#include <omp.h>

#include "solvers/numeric/interrupt.h"

namespace kerf {
namespace {

/// Whether this thread is in a job of concurrently(), and not yet in a loop of that job.
thread_local bool is_in_job = false;

/// That of this thread's InterruptScope, if it has one.
thread_local const std::function<void()>* interrupt_check = nullptr;

void run_step(const std::function<void(Index)>& body, Index i) {
  check_interrupt();
  body(i);
}

/// Deals out the indices of a loop, and keeps the exception of the lowest.
class SharedLoop {
 public:
  SharedLoop(Index count, const std::function<void(Index)>& body) : body_(body), end_(count) {}

  void run(Index i, bool is_job) {
    const bool was_in_job = std::exchange(is_in_job, is_job);
    try {
      if (i < end_) run_step(body_, i);
    } catch (...) {
      const std::scoped_lock lock(mutex_);
      if (i < end_) {
        end_ = i;
        failure_ = std::current_exception();
      }
    }
    is_in_job = was_in_job;
  }

  void run_remaining() {
    for (Index i = next_++; i < end_; i = next_++) run(i, false);
  }

  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  const std::function<void(Index)>& body_;
  std::atomic<Index> next_ = 0, end_;
  std::mutex mutex_;
  std::exception_ptr failure_;
};

}  // namespace

InterruptScope::InterruptScope(std::function<void()> check)
    : check_(std::move(check)), previous_(std::exchange(interrupt_check, &check_)) {}

InterruptScope::~InterruptScope() {
  interrupt_check = previous_;
}

void check_interrupt() {
  if (interrupt_check != nullptr) (*interrupt_check)();
}

ThreadScope::ThreadScope(int threads) : previous_(omp_get_max_threads()) {
  if (threads > 0) omp_set_num_threads(threads);
}

ThreadScope::~ThreadScope() {
  omp_set_num_threads(previous_);
}

int thread_count() {
  if (is_in_job) return omp_get_num_threads();
  return omp_in_parallel() ? 1 : omp_get_max_threads();
}

void parallel_for(Index count, const std::function<void(Index)>& body) {
  if (count < 2 || thread_count() == 1) {
    for (Index i = 0; i < count; ++i) run_step(body, i);
    return;
  }
  SharedLoop loop(count, body);
  if (is_in_job) {
    for (Index helper = 1; helper < std::min<Index>(thread_count(), count); ++helper) {
#pragma omp task shared(loop)
      loop.run_remaining();
    }
    loop.run_remaining();
#pragma omp taskwait
  } else {
#pragma omp parallel
    loop.run_remaining();
  }
  loop.rethrow();
}

void parallel_chunks(Index count, Index chunk, const std::function<void(Index, Index)>& body) {
  parallel_for((count + chunk - 1) / chunk,
               [&](Index i) { body(i * chunk, std::min(count, (i + 1) * chunk)); });
}

void concurrently(std::initializer_list<std::function<void()>> jobs) {
  const Index count = std::ssize(jobs);
  const std::function<void(Index)> body = [&](Index i) { jobs.begin()[i](); };
  if (is_in_job || thread_count() == 1) {
    for (Index i = 0; i < count; ++i) run_step(body, i);
    return;
  }
  SharedLoop loop(count, body);
  // A thread that has no job left waits at the barrier, where it takes the tasks of the others.
#pragma omp parallel for schedule(static, 1)
  for (Index i = 0; i < count; ++i) loop.run(i, true);
  loop.rethrow();
}

}  // namespace kerf
