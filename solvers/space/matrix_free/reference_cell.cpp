#include "solvers/space/matrix_free/reference_cell.h"

#include "solvers/linalg/dense/dense.h"
#include "solvers/space/lagrange_cell.h"
#include "solvers/space/polynomials.h"

namespace kerf {
namespace {

/// table^T diag(scale * weights) table
template <class T>
Matrix<T> weighted_gram(Matrix<T> table, const std::vector<T>& weights, const T& scale) {
  for (Index i = 0; i < table.rows(); ++i) table.row(i) *= sqrt(scale * weights[i]);
  return gram<T>(table);
}

}  // namespace

template <class T>
ReferenceCell<T>::ReferenceCell(const NodeLattice& nodes, const Point<T>& spacing, int shape,
                                int points_per_axis) {
  const GridTopology& grid = nodes.grid();
  stiffness = Matrix<T>::Zero(nodes.per_cell(), nodes.per_cell());
  const std::vector<Index> one_block(grid.dimension(), 1);
  const Grid<T> block({grid.dimension(), {}, spacing}, one_block, grid.kind());
  const LagrangeCell<T> element =
      block.visit(shape, [&](const auto& cell) { return LagrangeCell<T>(*nodes.modes(), cell); });
  for (int local = 0; local < nodes.per_cell(); ++local) node_points.push_back(element.node(local));
  if (grid.kind() == MeshKind::box) {
    make_box(nodes, spacing, points_per_axis);
  } else {
    make_simplex(nodes, block.simplex(shape), points_per_axis);
  }
  values_transposed = values.transposed();
  for (const TensorOperator<T>& derivative : derivatives) {
    derivatives_transposed.push_back(derivative.transposed());
  }
}

template <class T>
void ReferenceCell<T>::make_box(const NodeLattice& nodes, const Point<T>& spacing,
                                int points_per_axis) {
  const int dimension = nodes.grid().dimension();
  const LineRule<T>& rule = gauss_legendre<T>(points_per_axis);
  line = rule.points;
  for_each_position({}, Lattice::cube(dimension, rule.size()).size, [&](const MultiIndex& at) {
    Point<T>& point = points.emplace_back();
    T& weight = weights.emplace_back(1);
    for (int axis = 0; axis < dimension; ++axis) {
      point[axis] = spacing[axis] * rule.points[at[axis]];
      weight *= spacing[axis] * rule.weights[at[axis]];
    }
  });
  const LineTable<T> table = lagrange_table<T>(gauss_lobatto<T>(nodes.degree() + 1).points, line);
  values.factors.assign(dimension, table.values);
  for (int axis = 0; axis < dimension; ++axis) {
    Matrix<T>& slopes = derivatives.emplace_back(values).factors[axis] = table.derivatives;
    slopes /= spacing[axis];
    line_mass.push_back(weighted_gram(table.values, rule.weights, spacing[axis]));
    line_stiffness.push_back(weighted_gram(slopes, rule.weights, spacing[axis]));
  }
  for (int axis = 0; axis < dimension; ++axis) {
    TensorOperator<T> term{line_mass};
    term.factors[axis] = line_stiffness[axis];
    stiffness += term.dense();
  }
}

template <class T>
void ReferenceCell<T>::make_simplex(const NodeLattice& nodes, const Simplex<T>& simplex,
                                    int points_per_axis) {
  // Stroud's conical product: each direction moves the point so far towards the next vertex.
  const int dimension = simplex.dimension;
  std::vector<LineRule<T>> rules = {gauss_legendre<T>(points_per_axis)};
  T block_volume = 1;
  for (int k = 0; k < dimension; ++k) {
    if (k > 0) rules.push_back(gauss_jacobi<T>(points_per_axis, k));
    block_volume *= abs(simplex.vertices[dimension][k] - simplex.vertices[0][k]);
  }
  // In 3-D the last vertex is the centre of the block, whose volume is thus 8 times that product.
  const T jacobian = dimension == 2 ? block_volume : 8 * block_volume * 6 / nodes.grid().shapes();
  for_each_position({}, Lattice::cube(dimension, points_per_axis).size, [&](const MultiIndex& at) {
    Point<T>& point = points.emplace_back(simplex.vertices[0]);
    T& weight = weights.emplace_back(jacobian);
    for (int k = 0; k < dimension; ++k) {
      for (int axis = 0; axis < dimension; ++axis) {
        point[axis] += rules[k].points[at[k]] * (simplex.vertices[k + 1][axis] - point[axis]);
      }
      weight *= rules[k].weights[at[k]];
    }
  });

  const LagrangeCell<T> cell(*nodes.modes(), simplex);
  std::vector<Matrix<T>> tables(dimension + 1, Matrix<T>(size(), nodes.per_cell()));
  for (int local = 0; local < nodes.per_cell(); ++local) {
    const Product<T> function = cell.function(local);
    for (Index i = 0; i < size(); ++i) {
      const auto jet = evaluate(function, points[i]);
      for (int k = 0; k <= dimension; ++k) tables[k](i, local) = jet[k];
    }
  }
  values.factors = {tables[0]};
  for (int k = 1; k <= dimension; ++k) {
    derivatives.push_back({{tables[k]}});
    stiffness += weighted_gram(tables[k], weights, T(1));
  }
}

template <class T>
void ReferenceCell<T>::apply_stiffness(const T* in, T* out, Index width,
                                       Scratch<T>& scratch) const {
  const Index count = stiffness.rows();
  constexpr Index largest_dense_box = 9;
  if (line_mass.empty() || count <= largest_dense_box) {
    contract(stiffness, in, out, width, 1, Write::assign);
    return;
  }
  // After each axis, `mass` has had the mass matrix along all axes so far, and `sum` the stiffness
  // matrix along one of them.
  const int dimension = static_cast<int>(line_mass.size());
  const Index length = line_mass[0].rows();
  const T* mass = in;
  const T* sum = nullptr;
  Index inner = width;
  Index outer = count / length;
  for (int axis = 0; axis < dimension; ++axis, inner *= length, outer /= length) {
    const bool is_last = axis + 1 == dimension;
    T* next_sum = is_last ? out : grow(scratch[2 * axis], count * width);
    contract(line_stiffness[axis], mass, next_sum, inner, outer, Write::assign);
    if (axis > 0) contract(line_mass[axis], sum, next_sum, inner, outer, Write::add);
    if (is_last) break;
    T* next_mass = grow(scratch[2 * axis + 1], count * width);
    contract(line_mass[axis], mass, next_mass, inner, outer, Write::assign);
    mass = next_mass;
    sum = next_sum;
  }
}

#define KERF_INSTANTIATE(T) template class ReferenceCell<T>;
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf
