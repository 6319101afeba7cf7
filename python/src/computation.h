#pragma once

#include <chrono>
#include <mutex>

#include "python/src/bindings.h"
#include "solvers/numeric/interrupt.h"
#include "solvers/numeric/precision.h"

namespace kerf::python {

/// To be held around every computation. It releases the GIL, and lets Python's signal handlers run,
/// so that Ctrl-C raises KeyboardInterrupt. Computations that may use MPFR take turns, since a
/// process has one precision at a time.
class Computation {
 public:
  explicit Computation(bool may_use_mpfr);
  Computation(const Computation&) = delete;
  Computation& operator=(const Computation&) = delete;
  ~Computation();

 private:
  /// Lets stop_computations() know of a computation, from before it gives up the GIL until it has
  /// that back.
  struct Registration {
    explicit Registration(bool on_main_thread);
    Registration(const Registration&) = delete;
    Registration& operator=(const Registration&) = delete;
    ~Registration();
  };

  void handle_signals();

  bool on_main_thread_;
  Registration registration_;
  std::chrono::steady_clock::time_point last_handled_ = std::chrono::steady_clock::now();
  py::gil_scoped_release released_;
  InterruptScope interrupt_;
  std::unique_lock<std::timed_mutex> turn_;
};

/// Thrown in the threads that stop_computations() stops.
struct InterpreterExit : std::exception {};

/// Ends the computations of daemon threads, and waits for them. Python would end such a thread in
/// the midst of C++ code when it exits, which aborts the process.
void stop_computations();

/// with_precision() as a Computation.
template <class Function>
auto compute_in(const Precision& precision, const Function& function) {
  const Computation computation(precision.kind == Precision::Kind::mpfr);
  return with_precision(precision, function);
}

}  // namespace kerf::python
