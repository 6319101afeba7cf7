#include "solvers/linalg/direct/factor.h"

#include <algorithm>

#include "solvers/linalg/direct/scaling.h"
#include "solvers/linalg/direct/sparse_lu.h"
#include "solvers/linalg/direct/supernodal.h"
#include "solvers/linalg/vectors.h"

namespace kerf {
namespace {

template <class T>
class UnscaledFactor : public Factor<T> {
 public:
  UnscaledFactor(std::unique_ptr<Factor<double>> factor, Vector<T> scaling)
      : factor_(std::move(factor)), scaling_(std::move(scaling)) {}

  void solve(Vector<T>& x) const override {
    x.array() *= scaling_.array();
    apply_in_double([&](Vector<double>& y) { factor_->solve(y); }, x);
    x.array() *= scaling_.array();
  }

 private:
  std::unique_ptr<Factor<double>> factor_;
  Vector<T> scaling_;
};

}  // namespace

template <class T>
Vector<T> diagonal_scaling(const SparseMatrix<T>& a, const Ranks& ranks) {
  if (!std::ranges::all_of(a.value, [](const T& value) { return isfinite(value); })) {
    throw NotFiniteError();
  }
  Vector<T> scaling = diagonal(a);
  ranks.sum(scaling);
  Vector<T> stand_ins = Vector<T>::Zero(a.rows);
  for (Index i = 0; i < a.rows; ++i) {
    for (Index k = a.row_start[i]; scaling[i] == 0 && k < a.row_start[i + 1]; ++k) {
      stand_ins[i] = std::max<T>(stand_ins[i], abs(a.value[k]));
    }
  }
  ranks.sum(stand_ins);
  for (Index i = 0; i < a.rows; ++i) {
    const T size = abs(scaling[i]) + stand_ins[i];
    if (size == 0) throw SingularError();
    scaling[i] = 1 / sqrt(size);
  }
  return scaling;
}

template <class T>
SparseMatrix<double> scaled_matrix(const SparseMatrix<T>& a, const Vector<T>& scaling,
                                   double shift) {
  std::vector<double> values(a.value.size());
  for (Index i = 0; i < a.rows; ++i) {
    for (Index k = a.row_start[i]; k < a.row_start[i + 1]; ++k) {
      const Index j = a.column[k];
      values[k] = to_double(a.value[k] * scaling[i] * scaling[j]) + (i == j ? shift : 0);
    }
  }
  return {a.rows, a.columns, a.row_start, a.column, std::move(values)};
}

template <class T>
void apply_in_double(const std::function<void(Vector<double>&)>& map, Vector<T>& x) {
  if constexpr (std::is_same_v<T, double>) {
    map(x);
  } else {
    const T size = maximum_norm(x);
    if (size == 0) return;
    const T inverse = 1 / size;
    Vector<double> y(x.size());
    for (Index i = 0; i < x.size(); ++i) y[i] = to_double(x[i] * inverse);
    map(y);
    for (Index i = 0; i < x.size(); ++i) x[i] = T(y[i]) * size;
  }
}

template <class T>
std::unique_ptr<Factor<T>> unscaled_factor(std::unique_ptr<Factor<double>> factor,
                                           Vector<T> scaling) {
  return std::make_unique<UnscaledFactor<T>>(std::move(factor), std::move(scaling));
}

template <class T>
Index negative_eigenvalue_count(const SparseMatrix<T>& a) {
  if (a.rows == 0) return 0;
  return mumps_factor(scaled_matrix(a, diagonal_scaling(a)), true)->negative_pivots();
}

template <class T>
std::unique_ptr<Factor<T>> full_precision_factor(const SparseMatrix<T>& a, bool definite) {
  if (!definite) return std::make_unique<SparseLu<T>>(a);
  auto factor = std::make_unique<SupernodalCholesky<T>>(a);
  if (!factor->factorise(0)) throw NotDefiniteError("the matrix is not definite");
  return factor;
}

template <class T>
std::unique_ptr<Factor<T>> preconditioning_factor(SparseMatrix<T> a, double shift) {
  Vector<T> scaling = diagonal_scaling(a);
  SparseMatrix<double> scaled = scaled_matrix(a, scaling);
  a = {};
  auto factor = std::make_unique<SupernodalCholesky<double>>(std::move(scaled));
  while (!factor->factorise(shift)) shift = next_shift(shift);
  factor->compress();
  return unscaled_factor(std::move(factor), std::move(scaling));
}

double next_shift(double shift) {
  const double next = std::max(100 * shift, 1e-14);
  if (next > 2e-8) throw NotDefiniteError("the matrix is not definite");
  return next;
}

bool suits_single_precision(const Vector<double>& solution) {
  // Rounding L disturbs L^-1 A L^-T by about 3e-8 / sqrt(smallest eigenvalue of A).
  return solution.norm() * sqrt(solution.size()) < 1e12;
}

#define KERF_INSTANTIATE(T)                                                                   \
  template Vector<T> diagonal_scaling<T>(const SparseMatrix<T>&, const Ranks&);               \
  template SparseMatrix<double> scaled_matrix<T>(const SparseMatrix<T>&, const Vector<T>&,    \
                                                 double);                                     \
  template std::unique_ptr<Factor<T>> unscaled_factor<T>(std::unique_ptr<Factor<double>>,     \
                                                         Vector<T>);                          \
  template void apply_in_double<T>(const std::function<void(Vector<double>&)>&, Vector<T>&);  \
  template Index negative_eigenvalue_count<T>(const SparseMatrix<T>&);                        \
  template std::unique_ptr<Factor<T>> full_precision_factor<T>(const SparseMatrix<T>&, bool); \
  template std::unique_ptr<Factor<T>> preconditioning_factor<T>(SparseMatrix<T>, double);
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf
