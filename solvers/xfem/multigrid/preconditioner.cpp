#include "solvers/xfem/multigrid/preconditioner.h"

#include "solvers/linalg/direct/scaling.h"
#include "solvers/xfem/multigrid/cycle.h"
#include "solvers/xfem/multigrid/multilinear_space.h"

namespace kerf::xfem {

template <class T>
LinearMap<T> nested_preconditioner(const System<T>& system) {
  const auto cycle = std::make_shared<NestedCycle>(
      multilinear_system(system), system.nodes(), system.dofs,
      [&](ElementSum<double>& sum) { system.add_rounded_cut_matrices(sum); });
  return [cycle](const Vector<T>& r, Vector<T>& z) {
    if constexpr (std::is_same_v<T, double>) {
      cycle->apply(r, z);
    } else {
      apply_in_double([&](Vector<double>& y) { cycle->apply(Vector<double>(y), y); }, z = r);
    }
  };
}

#define KERF_INSTANTIATE(T) template LinearMap<T> nested_preconditioner(const System<T>&);
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf::xfem
