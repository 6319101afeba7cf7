#include "solvers/space/lagrange_cell.h"

#include "solvers/space/node_lattice.h"
#include "solvers/space/polynomials.h"

namespace kerf {

template <class T>
std::array<T, max_dimension + 1> evaluate(const Product<T>& product, const Point<T>& point) {
  std::array<T, max_dimension + 1> jet = {1, 0, 0, 0};
  for (const LinearFactor<T>& factor : product) {
    const T value = dot(factor.slope, difference(point, factor.root));
    for (int axis = 0; axis < max_dimension; ++axis) {
      jet[axis + 1] = jet[axis + 1] * value + jet[0] * factor.slope[axis];
    }
    jet[0] *= value;
  }
  return jet;
}

template <class T>
std::array<LinearFactor<T>, max_dimension + 1> barycentric_coordinates(const Simplex<T>& simplex) {
  const int count = simplex.dimension + 1;
  std::array<LinearFactor<T>, max_dimension + 1> coordinates;
  for (int v = 0; v < count; ++v) {
    const Point<T>& root = simplex.vertices[(v + 1) % count];
    const Point<T> a = difference(simplex.vertices[(v + 2) % count], root);
    const Point<T> b =
        count == 3 ? Point<T>{0, 0, 1} : difference(simplex.vertices[(v + 3) % count], root);
    Point<T> slope = cross(a, b);
    const T height = dot(slope, difference(simplex.vertices[v], root));
    for (T& component : slope) component /= height;
    coordinates[v] = {slope, root};
  }
  return coordinates;
}

template <class T>
LagrangeCell<T>::LagrangeCell(const Modes& modes, const Box<T>& box)
    : modes_(modes), lobatto_(&gauss_lobatto<T>(modes.degree + 1)), box_(box) {}

template <class T>
LagrangeCell<T>::LagrangeCell(const Modes& modes, const Simplex<T>& simplex)
    : modes_(modes), simplex_(simplex), barycentric_(barycentric_coordinates(simplex)) {}

template <class T>
T LagrangeCell<T>::coordinate(int axis, int i) const {
  return i == modes_.degree ? box_.upper[axis]
                            : box_.lower[axis] + box_.extent(axis) * lobatto_->points[i];
}

template <class T>
Point<T> LagrangeCell<T>::node(int local) const {
  Point<T> point{};
  const auto steps = barycentric_steps(modes_, local);
  for (int axis = 0; axis < modes_.dimension; ++axis) {
    if (lobatto_ != nullptr) {
      point[axis] = coordinate(axis, modes_.degrees[local][axis]);
      continue;
    }
    // Starting from a vertex of the node's own face keeps the node exactly in that face.
    int first = 0;
    while (steps[first] == 0) ++first;
    const T& start = simplex_.vertices[first][axis];
    for (int v = first + 1; v <= modes_.dimension; ++v) {
      point[axis] += steps[v] * (simplex_.vertices[v][axis] - start);
    }
    point[axis] = start + point[axis] / modes_.degree;
  }
  return point;
}

template <class T>
Product<T> LagrangeCell<T>::function(int local) const {
  const int degree = modes_.degree;
  Product<T> product;
  product.reserve(modes_.dimension * degree);
  if (lobatto_ != nullptr) {
    for (int axis = 0; axis < modes_.dimension; ++axis) {
      const int own = modes_.degrees[local][axis];
      for (int other = 0; other <= degree; ++other) {
        if (other == own) continue;
        LinearFactor<T>& factor = product.emplace_back();
        factor.root[axis] = coordinate(axis, other);
        factor.slope[axis] = 1 / (coordinate(axis, own) - factor.root[axis]);
      }
    }
    return product;
  }
  const auto steps = barycentric_steps(modes_, local);
  for (int v = 0; v <= modes_.dimension; ++v) {
    for (int step = 0; step < steps[v]; ++step) {
      LinearFactor<T>& factor = product.emplace_back(barycentric_[v]);
      for (int axis = 0; axis < modes_.dimension; ++axis) {
        factor.slope[axis] = factor.slope[axis] * degree / (steps[v] - step);
        factor.root[axis] += (simplex_.vertices[v][axis] - factor.root[axis]) * step / degree;
      }
    }
  }
  return product;
}

template <class T>
Matrix<T> LagrangeCell<T>::expand_in(const ModalBasis<T>& basis) const {
  const Frame<T>& frame = basis.frame();
  Matrix<T> result;
  if (lobatto_ == nullptr || !frame.is_aligned) {
    result.resize(basis.size(), modes_.size());
    for (int local = 0; local < modes_.size(); ++local)
      result.col(local) = basis.expand(function(local));
    return result;
  }
  Matrix<T> along(modes_.degree + 1, modes_.degree + 1);
  for (int axis = 0; axis < modes_.dimension; ++axis) {
    for (int own = 0; own <= modes_.degree; ++own) {
      along(0, own) = 1;
      for (int other = 0, degree = 0; other <= modes_.degree; ++other) {
        if (other == own) continue;
        const T root = coordinate(axis, other), slope = 1 / (coordinate(axis, own) - root);
        multiply_legendre_series<T>(slope * (frame.centre[axis] - root),
                                    slope * frame.half_widths[axis], degree++, &along(0, own));
      }
    }
    result = axis == 0 ? along : kronecker(result, along);
  }
  return result;
}

template <class T>
Point<T> LagrangeCell<T>::normal(int facet) const {
  Point<T> direction{};
  if (lobatto_ != nullptr) {
    direction[facet / 2] = facet % 2 == 0 ? -1 : 1;
    return direction;
  }
  const Point<T>& inward = barycentric_[facet].slope;
  for (int axis = 0; axis < max_dimension; ++axis) direction[axis] = -inward[axis] / norm(inward);
  return direction;
}

#define KERF_INSTANTIATE(T)                                                               \
  template std::array<T, max_dimension + 1> evaluate(const Product<T>&, const Point<T>&); \
  template std::array<LinearFactor<T>, max_dimension + 1> barycentric_coordinates(        \
      const Simplex<T>&);                                                                 \
  template class LagrangeCell<T>;
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf
