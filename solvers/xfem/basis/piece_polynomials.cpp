#include "solvers/xfem/basis/piece_polynomials.h"

#include <algorithm>
#include <numeric>

#include "solvers/linalg/dense/dense.h"
#include "solvers/xfem/material_laws.h"

namespace kerf::xfem {
namespace {

/// For each mode but the constant, the root of the fraction by which its energy is raised: a trace
/// for those of total degree above p.
///
/// On a triangular piece some members of Q_p are 10^p times smaller than their coefficients, and
/// magnify rounding by as much. They all consist of such modes, of which a solution has very
/// little. The trace is at most a millionth of the mode's energy, and proportional to epsilon below
/// that.
template <class T>
std::vector<T> damping_of(const Modes& modes) {
  std::vector<T> shares(modes.size() - 1);
  for (Index j = 0; j < std::ssize(shares); ++j) {
    const auto [x, y, z] = modes.degrees[j + 1];
    if (x + y + z <= modes.degree) continue;
    shares[j] = std::min<T>(ldexp(sqrt(epsilon<T>()), 2 * (x + y + z - 3)), T(1) / 1024);
  }
  return shares;
}

/// The triangular factor of a table's energy, raised by the damping if there is any.
template <class T>
Matrix<T> damped_table_factor(const MatrixView<T>& table, std::span<const T> damping) {
  Matrix<T> factor = triangular_factor<T>(table);
  if (damping.empty()) return factor;
  const Index size = factor.rows();
  Matrix<T> stacked = Matrix<T>::Zero(2 * size, size);
  stacked.topRows(size) = factor;
  for (Index j = 0; j < size; ++j) stacked(size + j, j) = damping[j] * factor.col(j).norm();
  return triangular_factor<T>(stacked);
}

template <class T>
std::vector<T> roots_of(std::span<const T> weights) {
  std::vector<T> roots;
  roots.reserve(weights.size());
  for (const T& weight : weights) roots.push_back(sqrt(weight));
  return roots;
}

/// A table whose columns have the energy products of the modes as their own.
template <class T>
Matrix<T> anisotropic_gradients(const MaterialFields<T>& material, const ModalBasis<T>& modes,
                                const Rule<T>& rule) {
  const int dimension = modes.modes().dimension;
  const std::vector<T> roots = roots_of<T>(rule.weights);
  Matrix<T> table(dimension * rule.size(), modes.size());
  Index row = 0;
  for (const std::vector<Point<T>>& directions :
       tensor_roots<T>(material, rule.points, dimension)) {
    table.middleRows(row, rule.size()) = modes.derivatives(rule.points, directions, roots);
    row += rule.size();
  }
  return table;
}

/// The integrals of c u v in orthonormal coordinates; empty if c vanishes on the piece.
template <class T>
Matrix<T> reaction_matrix(const Field<T>& reaction, const ModalBasis<T>& modes,
                          const Matrix<T>& factor, const Rule<T>& rule) {
  if (reaction.is_zero()) return {};
  std::vector<T> weights;
  reaction.at(rule.points, weights);
  if (std::ranges::max(weights) == 0) return {};
  for (Index i = 0; i < rule.size(); ++i) weights[i] *= rule.weights[i];
  return gram<T>(divide_by_triangle<T>(modes.values(rule.points, roots_of<T>(weights)), factor));
}

}  // namespace

template <class T>
PieceIntegrator<T>::PieceIntegrator(const ProblemData<T>& data, PolynomialOptions options,
                                    const T& cell_size)
    : data_(data),
      options_(std::move(options)),
      cell_size_(cell_size),
      by_moments_(options_.modes, options_.gram_growth) {
  if (options_.damps_high_modes) damping_ = damping_of<T>(*options_.modes);
}

template <class T>
Frame<T> PieceIntegrator<T>::frame_of(const Rule<T>& rule) const {
  const int dimension = data_.box.dimension;
  const T least_width = epsilon<T>() * cell_size_;
  if (options_.modes->family == Family::tensor) {
    return Frame<T>::around(dimension, rule.points, least_width);
  }
  // P_p is the same space in every frame, so it can follow a sliver in any direction.
  const Frame<T> own = Frame<T>::principal(dimension, rule.points, rule.weights, least_width);
  if (!options_.aligns_frames) return own;
  const Frame<T> aligned = Frame<T>::around(dimension, rule.points, least_width);
  T growth = 1;
  for (int k = 0; k < dimension; ++k) growth *= aligned.half_widths[k] / own.half_widths[k];
  return 2 * growth < 3 ? aligned : own;
}

/// The length against which the mean value of a piece counts in its coordinates. That is the
/// cell's, but the penalty on a boundary holds the mean of a tiny piece there far more firmly.
template <class T>
T PieceIntegrator<T>::length_of_mean(const Frame<T>& frame, bool borders_void) const {
  const Box<T>& domain = data_.box;
  const T diameter = 2 * norm(frame.half_widths);
  bool is_at_boundary = borders_void;
  for (int axis = 0; axis < domain.dimension; ++axis) {
    const T& centre = frame.centre[axis];
    is_at_boundary |=
        centre - domain.lower[axis] < diameter / 2 || domain.upper[axis] - centre < diameter / 2;
  }
  return is_at_boundary ? std::min(diameter, cell_size_) : cell_size_;
}

/// The triangular factor of the energy of all modes but the constant. `weights` are those of the
/// rule times the scalar coefficient.
template <class T>
Matrix<T> PieceIntegrator<T>::energy_factor(int material, const ModalBasis<T>& modes,
                                            const Rule<T>& rule, std::span<const T> weights) const {
  const Index others = modes.size() - 1;
  const MaterialFields<T>& fields = data_.materials[material];
  std::vector<T> of_tensor;
  if (fields.tensor) {
    fields.tensor->at(rule.points, of_tensor);
    for (Index i = 0; i < std::ssize(of_tensor); ++i) of_tensor[i] *= rule.weights[i % rule.size()];
    weights = of_tensor;
  }
  if (auto factor = by_moments_(modes, rule.points, weights, damping_)) return std::move(*factor);
  const Matrix<T> table = fields.tensor ? anisotropic_gradients<T>(fields, modes, rule)
                                        : modes.gradients(rule.points, roots_of(weights));
  return damped_table_factor<T>(table.rightCols(others), damping_);
}

template <class T>
PiecePolynomials<T> PieceIntegrator<T>::operator()(
    int material, Rule<T> rule, bool borders_void,
    const std::optional<NodalPolynomial<T>>& source) const {
  const MaterialFields<T>& fields = data_.materials[material];
  PiecePolynomials<T> result;
  result.modes = {options_.modes, frame_of(rule)};
  const ModalBasis<T>& modes = result.modes;
  result.volume = std::accumulate(rule.weights.begin(), rule.weights.end(), T(0));
  if (data_.axisymmetric) revolve<T>(rule.points, rule.weights);

  std::vector<T> weights, loads;
  fields.coefficient.at(rule.points, weights);
  if (source) {
    const Matrix<T> jets = modes.evaluate(source->coefficients_in(modes), rule.points);
    loads.assign(jets.data(), jets.data() + rule.size());
  } else {
    fields.source.at(rule.points, loads);
  }
  T measure = 0, stiffness = 0;
  for (Index i = 0; i < rule.size(); ++i) {
    measure += rule.weights[i];
    stiffness += weights[i] *= rule.weights[i];
    loads[i] *= rule.weights[i];
  }
  result.density = measure / result.volume;
  result.mean_coefficient = stiffness / measure;
  result.integral_scale =
      sqrt(result.mean_coefficient / measure) / length_of_mean(modes.frame(), borders_void);

  const Matrix<T> energy = energy_factor(material, modes, rule, weights);
  Matrix<T> factor = Matrix<T>::Zero(modes.size(), modes.size());
  factor.row(0) = result.integral_scale * modes.moments(rule.points, rule.weights).transpose();
  factor.bottomRightCorner(energy.rows(), energy.rows()) = energy;
  result.load =
      divide_by_triangle<T>(Matrix<T>(modes.moments(rule.points, loads).transpose()), factor);
  result.reaction = reaction_matrix(fields.reaction, modes, factor, rule);
  result.factor = PackedTriangle<T>(std::move(factor));

  if (options_.lifting_modes) {
    result.lifting_modes = {options_.lifting_modes, modes.frame()};
    result.lifting_factor =
        triangular_factor<T>(result.lifting_modes.values(rule.points, roots_of<T>(weights)));
  }
  return result;
}

template <class T>
Matrix<T> stiffness_of(const Matrix<T>& functions) {
  return gram<T>(functions.bottomRows(functions.rows() - 1));
}

#define KERF_INSTANTIATE(T)          \
  template class PieceIntegrator<T>; \
  template Matrix<T> stiffness_of(const Matrix<T>&);
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf::xfem
