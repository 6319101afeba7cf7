#pragma once

#include <cstddef>

#include "solvers/numeric/matrix.h"
#include "solvers/numeric/parallel.h"

namespace kerf {

/// Asks for large pages behind memory that has not been written yet. Solvers stream their arrays,
/// and faults and address translation on small pages cost a fifth of their time.
void prefer_large_pages(void* start, std::size_t bytes);

/// Entries for one thread to touch first. Threads that shared a large page would wait for it.
template <class T>
inline constexpr Index per_task_of_pages = (4 << 20) / sizeof(T);

/// Resizes a vector, leaving its entries unset.
template <class T>
void allocate_in_large_pages(Vector<T>& storage, Index size) {
  storage.resize(size);
  prefer_large_pages(storage.data(), size * sizeof(T));
}

template <class T>
Vector<T> zeros_in_large_pages(Index size) {
  Vector<T> zeros;
  allocate_in_large_pages(zeros, size);
  parallel_chunks(size, per_task_of_pages<T>,
                  [&](Index begin, Index end) { zeros.segment(begin, end - begin).setZero(); });
  return zeros;
}

template <class T>
Vector<T> copy_in_large_pages(const Vector<T>& original) {
  Vector<T> copy;
  allocate_in_large_pages(copy, original.size());
  parallel_chunks(copy.size(), per_task_of_pages<T>, [&](Index begin, Index end) {
    copy.segment(begin, end - begin) = original.segment(begin, end - begin);
  });
  return copy;
}

}  // namespace kerf
