#include "python/src/computation.h"

#include <atomic>
#include <thread>

#include "solvers/numeric/errors.h"

namespace kerf::python {
namespace {

/// Taking the GIL may mean a wait of 5 ms, so it must be rare.
constexpr std::chrono::milliseconds signal_interval(100);

std::timed_mutex mpfr_mutex;
thread_local bool has_turn = false;

std::atomic<int> computations = 0;
std::atomic<bool> is_exiting = false;

bool is_main_thread() {
  const py::object main_thread = py::module_::import("threading").attr("main_thread")();
  return main_thread.attr("ident").cast<unsigned long>() == PyThread_get_thread_ident();
}

}  // namespace

Computation::Registration::Registration(bool on_main_thread) {
  if (is_exiting && !on_main_thread) throw InterpreterExit();
  ++computations;
}

Computation::Registration::~Registration() {
  --computations;
}

Computation::Computation(bool may_use_mpfr)
    : on_main_thread_(is_main_thread()),
      registration_(on_main_thread_),
      interrupt_([this] { handle_signals(); }),
      turn_(mpfr_mutex, std::defer_lock) {
  if (!may_use_mpfr) return;
  // The threads of the interrupted computation go on meanwhile, in its precision.
  if (has_turn)
    throw InputError("a signal handler cannot use MPFR while it interrupts a computation that may");
  while (!turn_.try_lock_for(signal_interval)) handle_signals();
  has_turn = true;
}

Computation::~Computation() {
  if (turn_) has_turn = false;
}

void stop_computations() {
  is_exiting = true;
  const py::gil_scoped_release released;
  while (computations > 0) std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

void Computation::handle_signals() {
  if (!on_main_thread_) {
    if (is_exiting) throw InterpreterExit();
    return;
  }
  const auto now = std::chrono::steady_clock::now();
  if (now - last_handled_ < signal_interval) return;
  last_handled_ = now;
  const py::gil_scoped_acquire acquired;
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

}  // namespace kerf::python
