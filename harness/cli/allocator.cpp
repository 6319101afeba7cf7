#include "harness/cli/allocator.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <new>

#include <gmp.h>
#include <sys/resource.h>
#include <unistd.h>

#ifdef __GLIBC__
#include <malloc.h>
#include <sys/auxv.h>
#endif

#include "harness/cli/command.h"
#include "solvers/linalg/large_pages.h"

namespace kerf::harness {
namespace {

std::atomic<bool> is_guarded = false;
std::terminate_handler usual_termination = nullptr;

bool has_memory_limit() {
  return std::ranges::any_of(std::array{RLIMIT_AS, RLIMIT_DATA}, [](auto resource) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  });
}

[[noreturn]] void end_as_failed(const char* cause) {
  std::fprintf(stderr, "kerf: error: %s\n", cause);
  std::_Exit(static_cast<int>(ExitStatus::computation_failed));
}

/// GMP's C code cannot pass an exception on.
void* allocated(void* memory) {
  if (memory == nullptr) end_as_failed("out of memory");
  return memory;
}

void end_for_library() {
  if (is_guarded) end_as_failed("a library gave up, most likely for lack of memory");
}

void end_without_handler() {
  std::signal(SIGABRT, SIG_DFL);  // Any other exception is a fault of kerf's.
  try {
    if (std::current_exception()) throw;
  } catch (const std::bad_alloc&) {
    end_as_failed("out of memory");
  } catch (...) {
    usual_termination();
  }
  usual_termination();
}

/// A stack that cannot grow ends the program with a signal, so it grows while there is room.
[[gnu::noinline]] void grow_stack() {
  constexpr int bytes = 1 << 19, page = 1 << 12;
  [[maybe_unused]] volatile char room[bytes];
  for (int i = bytes - 1; i >= 0; i -= page) room[i] = 0;
}

}  // namespace

void keep_freed_memory() {
#ifdef __GLIBC__
  // Each further arena would reserve 64 MiB of a limited address space.
  if (has_memory_limit()) return static_cast<void>(mallopt(M_ARENA_MAX, 1));
  constexpr int mebibyte = 1 << 20, first_heap = 256 * mebibyte;
  mallopt(M_MMAP_THRESHOLD, 32 * mebibyte);
  mallopt(M_TRIM_THRESHOLD, 2 * first_heap);
  // The heap grows once, by address space alone, and that part of it gets large pages.
  mallopt(M_TOP_PAD, first_heap);
  auto* const start = static_cast<char*>(sbrk(0));
  void* volatile beyond_the_heap = std::malloc(16 * mebibyte);
  prefer_large_pages(start, static_cast<char*>(sbrk(0)) - start);
  std::free(beyond_the_heap);
  mallopt(M_TOP_PAD, 16 * mebibyte);
#endif
}

void restart_if_memory_is_limited(int, [[maybe_unused]] char** argv,
                                  [[maybe_unused]] char** environment) {
#ifdef __GLIBC__
  static char setting[] = "OPENBLAS_NUM_THREADS=1";
  if (!has_memory_limit()) return;
  std::size_t count = 0;
  for (; environment[count] != nullptr; ++count) {
    if (std::strcmp(environment[count], setting) == 0) return;
  }
  // Of two entries with one name, the first counts.
  auto* const extended = static_cast<char**>(std::calloc(count + 2, sizeof(char*)));
  if (extended == nullptr) return;
  extended[0] = setting;
  std::copy_n(environment, count, extended + 1);
  execve(reinterpret_cast<const char*>(getauxval(AT_EXECFN)), argv, extended);
  std::free(extended);
#endif
}

LibraryFailureGuard::LibraryFailureGuard() {
  is_guarded = true;
  mp_set_memory_functions(
      [](std::size_t size) { return allocated(std::malloc(size)); },
      [](void* old, std::size_t, std::size_t size) { return allocated(std::realloc(old, size)); },
      nullptr);
  usual_termination = std::set_terminate(end_without_handler);
  // If a thread cannot start, GCC's OpenMP exits and LLVM's aborts.
  std::atexit(end_for_library);
  if (!has_memory_limit()) return;
  std::signal(SIGABRT, [](int) { end_for_library(); });
  grow_stack();
}

LibraryFailureGuard::~LibraryFailureGuard() {
  is_guarded = false;
}

}  // namespace kerf::harness
