#pragma once

#include <functional>

namespace kerf {

/// Lets a host program stop a computation. While it lives, the computations of the thread that made
/// it call `check` on that thread between the steps of their loops, and an exception from `check`
/// ends them and reaches their caller. It is called very often, so it must be quick. A sparse
/// factorisation in double is one step.
class InterruptScope {
 public:
  explicit InterruptScope(std::function<void()> check);
  InterruptScope(const InterruptScope&) = delete;
  InterruptScope& operator=(const InterruptScope&) = delete;
  ~InterruptScope();

 private:
  std::function<void()> check_;
  const std::function<void()>* previous_;
};

/// Calls the check of this thread's InterruptScope, if it has one. Parallel loops do so at each
/// step, so only long work within a step needs to.
void check_interrupt();

}  // namespace kerf
