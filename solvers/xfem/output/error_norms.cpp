#include "solvers/xfem/output/error_norms.h"

#include "solvers/linalg/dense/dense.h"
#include "solvers/numeric/parallel.h"
#include "solvers/xfem/material_laws.h"

namespace kerf::xfem {

template <class T>
void add_errors(const ProblemData<T>& data, const VolumeSample<T>& sample, ErrorSums<T>& sums) {
  const MaterialFields<T>& material = data.materials[sample.site.material];
  std::vector<T>&exact = sample.first_values, &coefficients = sample.second_values;
  sample.evaluate(*material.solution, exact);
  if (material.tensor || !material.reaction.is_zero()) {
    // A coefficient of zero leaves the energy and the flux to what follows.
    coefficients = {T(0)};
    sums.add(sample.weights, coefficients, exact, sample.jets);
    sums.exact.energy += sample.energy(data, exact, &sums.exact.flux);
    for (std::size_t i = 0; i < exact.size(); ++i) exact[i] -= sample.jets[i];
    sums.error.energy += sample.energy(data, exact, &sums.error.flux);
    return;
  }
  if (material.coefficient.constant()) {
    coefficients = {*material.coefficient.constant()};
  } else {
    sample.evaluate(material.coefficient, coefficients);
  }
  sums.add(sample.weights, coefficients, exact, sample.jets);
}

template <class T>
GridFunction<T> interpolant(const ProblemData<T>& data, const Space<T>& space,
                            const CutTopology& topology, const RegularCells<T>& regular,
                            const ByPiece<PieceBasis<T>>& bases) {
  GridFunction<T> result{Vector<T>::Zero(space.nodes.size()),
                         ByPiece<PieceFunction<T>>(bases.size())};
  regular.batches.for_each_slab([&](std::span<const Batch> slab) {
    std::vector<T> lanes;
    for (const Batch& batch : slab) {
      const BatchRule<T> rule{space.grid, regular, batch, data.axisymmetric};
      rule.interpolate(*data.materials[batch.material].solution, lanes);
      const Index* starts = &regular.batches.bases[batch.first];
      for (Index first = 0; const Index offset : space.nodes.offsets(batch.parity, batch.shape)) {
        for (Index lane = 0; lane < batch.count; ++lane) {
          result.nodal[starts[lane] + offset] = lanes[first + lane];
        }
        first += rule.width();
      }
    }
  });
  parallel_for(std::ssize(bases), [&](Index number) {
    if (!bases[number]) return;
    const Piece& piece = topology.pieces[number];
    const PiecePolynomials<T>& polynomials = bases[number]->polynomials;
    const Vector<T> coefficients =
        space.interpolate(*data.materials[piece.material].solution, piece.cell)
            .coefficients_in(polynomials.modes);
    result.pieces[number].emplace(polynomials, product<T>(polynomials.factor.full(), coefficients));
  });
  return result;
}

template <class T>
void add_weighted_distance(const ProblemData<T>& data, const VolumeSample<T>& sample,
                           const Solution<T>& other, ErrorSums<T>& sums, Matrix<T>& by_axis) {
  std::vector<T>&target = sample.first_values, &weights = sample.second_values;
  sample.evaluate(other, target);
  sample.evaluate(data.materials[sample.site.material].coefficient, weights);
  for (std::size_t i = 0; i < weights.size(); ++i) weights[i] *= sample.weights[i];
  const T one = 1;
  sums.add(weights, {&one, 1}, target, sample.jets);
  const Index count = std::ssize(weights);
  for (Index axis = 0; axis < by_axis.cols(); ++axis) {
    T sum = 0;
    for (Index i = 0; i < count; ++i) sum += weights[i] * square(target[(axis + 1) * count + i]);
    by_axis(sample.site.material, axis) += sum;
  }
}

#define KERF_INSTANTIATE(T)                                                                        \
  template void add_errors(const ProblemData<T>&, const VolumeSample<T>&, ErrorSums<T>&);          \
  template GridFunction<T> interpolant(const ProblemData<T>&, const Space<T>&, const CutTopology&, \
                                       const RegularCells<T>&, const ByPiece<PieceBasis<T>>&);     \
  template void add_weighted_distance(const ProblemData<T>&, const VolumeSample<T>&,               \
                                      const Solution<T>&, ErrorSums<T>&, Matrix<T>&);
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf::xfem
