#include "solvers/xfem/output/solution.h"

#include <algorithm>

#include "solvers/linalg/dense/dense.h"
#include "solvers/numeric/errors.h"
#include "solvers/space/polynomials.h"

namespace kerf::xfem {
namespace {

/// How far a point lies outside a cell, against the cell's size; not positive within it.
template <class T>
T excess(const Grid<T>& grid, Index cell, const Point<T>& point) {
  T result = -infinity<T>();
  if (grid.kind() == MeshKind::box) {
    const Box<T> box = grid.box(grid.block_of(cell));
    for (int axis = 0; axis < grid.dimension(); ++axis) {
      const T beyond = std::max<T>(box.lower[axis] - point[axis], point[axis] - box.upper[axis]);
      result = std::max<T>(result, beyond / box.extent(axis));
    }
    return result;
  }
  const auto coordinates = barycentric_coordinates(grid.simplex(cell));
  for (int v = 0; v <= grid.dimension(); ++v) {
    result = std::max<T>(result, dot(coordinates[v].slope, difference(coordinates[v].root, point)));
  }
  return result;
}

template <class T>
Point<T> centre_of(const Grid<T>& grid, Index cell) {
  const auto mean = [](std::span<const Point<T>> points) {
    Point<T> sum{};
    for (const Point<T>& point : points) {
      for (int axis = 0; axis < max_dimension; ++axis)
        sum[axis] += point[axis] / std::ssize(points);
    }
    return sum;
  };
  if (grid.kind() == MeshKind::simplex) {
    return mean(std::span<const Point<T>>(grid.simplex(cell).vertices).first(grid.dimension() + 1));
  }
  const Box<T> box = grid.box(grid.block_of(cell));
  return mean(std::array{box.lower, box.upper});
}

/// Solution::on() for a box, by the tensor product.
template <class T>
Matrix<T> on_box(const Box<T>& box, const Modes& modes, const Vector<T>& values,
                 std::span<const Point<T>> points) {
  std::vector<LineTable<T>> tables;
  for (int axis = 0; axis < box.dimension; ++axis) {
    std::vector<T> along;
    for (const Point<T>& point : points) {
      along.push_back((point[axis] - box.lower[axis]) / box.extent(axis));
    }
    tables.push_back(lagrange_table<T>(gauss_lobatto<T>(modes.degree + 1).points, along));
    tables.back().derivatives /= box.extent(axis);
  }
  Matrix<T> result = Matrix<T>::Zero(points.size(), box.dimension + 1);
  for (int local = 0; local < modes.size(); ++local) {
    for (int derived = -1; derived < box.dimension; ++derived) {
      for (Index i = 0; i < result.rows(); ++i) {
        T term = values[local];
        for (int axis = 0; axis < box.dimension; ++axis) {
          const Matrix<T>& table = axis == derived ? tables[axis].derivatives : tables[axis].values;
          term *= table(i, modes.degrees[local][axis]);
        }
        result(i, derived + 1) += term;
      }
    }
  }
  return result;
}

}  // namespace

template <class T>
int foothold(const MaterialMap<T>& materials, int material, const Point<T>& point,
             const Point<T>& centre) {
  const T root = sqrt(sqrt(epsilon<T>()));
  int firmness = 3;
  for (T step = root; firmness > 0; step *= root, --firmness) {
    Point<T> inner = point;
    for (int axis = 0; axis < max_dimension; ++axis)
      inner[axis] += step * (centre[axis] - point[axis]);
    if (materials.material_at(inner) == material) break;
  }
  return firmness;
}

template <class T>
PieceFunction<T>::PieceFunction(const PiecePolynomials<T>& polynomials,
                                const Vector<T>& coordinates)
    : modes(polynomials.modes),
      coefficients(solve_triangle<T>(polynomials.factor.full(), coordinates)),
      measure(polynomials.volume * polynomials.density),
      integral(coordinates[0] / polynomials.integral_scale),
      energy(coordinates.tail(coordinates.size() - 1).squaredNorm()) {
  if (polynomials.reaction.size() == 0) return;
  energy += coordinates.dot(product<T>(polynomials.reaction, coordinates).col(0));
}

template <class T>
Solution<T>::Solution(Space<T> space, PieceFinder<T> finder, GridFunction<T> function)
    : space_(std::move(space)), finder_(std::move(finder)), function_(std::move(function)) {}

template <class T>
Matrix<T> Solution<T>::on(const Site& site, std::span<const Point<T>> points) const {
  if (site.piece >= 0) {
    const PieceFunction<T>& function = *function_.pieces[site.piece];
    return function.modes.evaluate(function.coefficients, points);
  }
  const Grid<T>& grid = space_.grid;
  Vector<T> values = function_.nodal(space_.nodes.nodes(site.cell));
  // A derivative rounds less without the constant.
  const T constant = values[0];
  values.array() -= constant;
  Matrix<T> result = Matrix<T>::Zero(points.size(), grid.dimension() + 1);
  if (grid.kind() == MeshKind::box) {
    result = on_box(grid.box(grid.block_of(site.cell)), *space_.nodes.modes(), values, points);
  } else {
    const LagrangeCell<T> lagrange = space_.lagrange_cell(site.cell);
    for (int local = 1; local < values.size(); ++local) {
      const Product<T> function = lagrange.function(local);
      for (Index i = 0; i < result.rows(); ++i) {
        const auto jet = evaluate(function, points[i]);
        for (Index k = 0; k < result.cols(); ++k) result(i, k) += values[local] * jet[k];
      }
    }
  }
  result.col(0).array() += constant;
  return result;
}

template <class T>
bool Solution<T>::has_material(Index cell, int material) const {
  if (topology().cells[cell] != CutTopology::listed) return topology().cells[cell] == material;
  const auto [first, past] = finder_.pieces_of(cell, material);
  return first < past;
}

template <class T>
std::pair<T, Index> Solution<T>::nearest_cell(const Point<T>& point,
                                              const std::function<bool(Index)>& is_eligible) const {
  const Grid<T>& grid = space_.grid;
  const MultiIndex home = grid.locate(point);
  Index nearest = -1;
  T least = infinity<T>();
  const auto search = [&](const MultiIndex& block) {
    for (int shape = 0; least > 0 && grid.blocks().contains(block) && shape < grid.shapes();
         ++shape) {
      const Index cell = grid.blocks().index(block) * grid.shapes() + shape;
      if (!is_eligible(cell) || excess(grid, cell, point) >= least) continue;
      least = excess(grid, cell, point);
      nearest = cell;
    }
  };
  // On a facet that is part of an interface, the material's cell may be in the next block.
  search(home);
  for_each_position({home[0] - 1, home[1] - 1, home[2] - 1},
                    {home[0] + 2, home[1] + 2, home[2] + 2}, search);
  return {least, nearest};
}

template <class T>
std::pair<Index, int> Solution<T>::cell_at(int material, const Point<T>& point) const {
  const CutTopology& cut = topology();
  const T slack = sqrt(epsilon<T>());
  const auto [distance, nearest] =
      nearest_cell(point, [&](Index cell) { return has_material(cell, material); });
  if (distance < -slack || (distance <= slack && cut.is_regular(nearest)))
    return {nearest, material};
  for (int wanted = 3; distance <= slack && wanted >= 0; --wanted) {
    const auto [gap, firmest] = nearest_cell(point, [&](Index cell) {
      return has_material(cell, material) && excess(space_.grid, cell, point) <= slack &&
             foothold(finder_.materials(), material, point, centre_of(space_.grid, cell)) >= wanted;
    });
    if (firmest >= 0) return {firmest, material};
  }
  // A material can be a mere point or line, such as where an interface runs along the boundary.
  const auto [other_distance, other] =
      nearest_cell(point, [&](Index cell) { return cut.cells[cell] != CutTopology::void_cell; });
  if (other < 0) {
    throw InputError("no material has any volume at " + describe(point, space_.grid.dimension()));
  }
  if (distance <= 2 * other_distance) return {nearest, material};
  return {other, cut.is_regular(other) ? cut.cells[other]
                                       : cut.pieces[cut.pieces_of(other).first].material};
}

template <class T>
Sample<T> Solution<T>::at(int material, const Point<T>& point) const {
  const auto [cell, found] = cell_at(material, point);
  Sample<T> sample =
      sample_of(on({cell, found, finder_.piece_at(cell, found, point)}, {&point, 1}));
  sample.is_substitute = found != material;
  return sample;
}

#define KERF_INSTANTIATE(T)                                                            \
  template int foothold(const MaterialMap<T>&, int, const Point<T>&, const Point<T>&); \
  template struct PieceFunction<T>;                                                    \
  template class Solution<T>;
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf::xfem
