#include "solvers/xfem/operator/iteration_operator.h"

#include "solvers/xfem/operator/fringe.h"
#include "solvers/xfem/operator/stencil.h"

namespace kerf::xfem {
namespace {

/// Takes the rows of the band from the cells that touch it, and all others from a Stencil.
class StencilProduct {
 public:
  explicit StencilProduct(const System<double>& system)
      : system_(system),
        stencil_(system.regular, *system.topology, system.dofs),
        fringe_(system.regular.on(*system.topology, system.dofs.fringe_cells()), system.dofs) {}

  void operator()(const Vector<double>& x, Vector<double>& y) {
    stencil_.multiply(x, [&](const FarOperator::Rows& rows) { rows.of(y) = rows.product(); });
    y(fringe_.dofs()) = fringe_.product(x);
    system_.add_cut_product(1, x, y);
  }

 private:
  const System<double>& system_;
  Stencil stencil_;
  Fringe fringe_;
};

}  // namespace

template <class T>
LinearMap<T> iteration_operator(const System<T>& system) {
  if constexpr (std::is_same_v<T, double>) {
    if (Stencil::suits(system.nodes(), *system.regular.coefficients())) {
      return [product = std::make_shared<StencilProduct>(system)](
                 const Vector<T>& x, Vector<T>& y) { (*product)(x, y); };
    }
  }
  return [&system](const Vector<T>& x, Vector<T>& y) { system.apply(x, y); };
}

#define KERF_INSTANTIATE(T) template LinearMap<T> iteration_operator(const System<T>&);
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf::xfem
