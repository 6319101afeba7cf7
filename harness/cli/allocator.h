#pragma once

namespace kerf::harness {

/// Lets the C library keep freed memory for reuse. A solve takes and frees many matrices of some
/// megabytes, and would otherwise fault each of them in anew.
void keep_freed_memory();

}  // namespace kerf::harness
