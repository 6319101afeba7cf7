#include "solvers/fitted/solution.h"

#include "solvers/method/error_sums.h"
#include "solvers/method/picture_builder.h"

namespace kerf::fitted {
namespace {

/// The value and gradient at `point` of the tangent plane at `foot`, a point of the element.
template <class T>
Sample<T> sample_element(const Mesh<T>& mesh, const Element& element, const PerNode<T>& values,
                         const Point<T>& foot, const Point<T>& point) {
  const PerNode<Point<T>> corners = corners_of(mesh, element);
  const Point<T> reference = reference_point(element.size, corners, foot);
  const Gradients<T> gradients = shape_gradients(element.size, corners, reference);
  const Point<T> gradient = {combine(gradients.x, values), combine(gradients.y, values), 0};
  return {combine(shape_values(element.size, reference), values) +
              dot(gradient, difference(point, foot)),
          gradient};
}

template <class T>
Point<double> rounded(const Point<T>& x) {
  return {to_double(x[0]), to_double(x[1]), 0};
}

}  // namespace

template <class T>
Sample<T> Solution<T>::at(int material, const Point<T>& point) const {
  const auto side = static_cast<Side>(material);
  Element best;
  Point<T> foot{};
  std::pair<bool, T> least = {true, infinity<T>()};
  const auto consider = [&](const Element& element) {
    const Point<T> nearest = mesh_.nearest_point(element, point);
    const std::pair<bool, T> rank = {element.side != side, norm(difference(nearest, point))};
    if (!(rank < least)) return;
    least = rank;
    best = element;
    foot = nearest;
  };
  const MultiIndex square = mesh_.grid().locate(point);
  mesh_.for_each_element(square[0], square[1], consider);
  if (least.first || least.second > 0) mesh_.for_each_element_around(square, consider);
  Sample<T> sample = sample_element(mesh_, best, values_.on(best), foot, point);
  sample.is_substitute = best.side != side;
  return sample;
}

template <class T>
Errors Solution<T>::errors(const ProblemData<T>& data, const ElementRules<T>& rules) const {
  const auto add_row = [&](Index row, ErrorSums<T>& sums) {
    std::vector<T> coefficients, exact, discrete;
    for_each_batch<T>(mesh_, rules, row, row + 1, [&](const Batch<T>& batch) {
      values_.tabulate(batch, discrete);
      batch.evaluate(data.materials[batch.side].coefficient, coefficients);
      batch.evaluate(*data.materials[batch.side].solution, exact);
      sums.add(batch.weights, coefficients, exact, discrete);
    });
  };
  return sum_errors<T>(mesh_.squares().size[1], add_row).norms();
}

template <class T>
Picture Solution<T>::picture(Sides sides) const {
  Picture picture;
  PictureBuilder<std::pair<Index, Side>> builder(picture);
  const auto add = [&](const Element& element) {
    const PerNode<T> nodal = values_.on(element);
    std::vector<Index> points;
    Picture::Outline outline;
    for (int k = 0; k < element.size; ++k) {
      const Index node = element.nodes[k];
      points.push_back(builder.point({node, sides == Sides::apart ? element.side : inside}, [&] {
        return std::pair(rounded(mesh_.point(node)), to_double(nodal[k]));
      }));
      outline.corners.push_back(picture.points[points.back()]);
      if (node >= mesh_.vertices().count()) outline.role = Picture::Outline::Role::cut;
    }
    builder.add_piece(element.side, std::move(points));
    picture.outlines.push_back(std::move(outline));
  };
  for_each_position({0, 0, 0}, mesh_.squares().size, [&](const MultiIndex& square) {
    mesh_.for_each_element(square[0], square[1], add);
  });
  return picture;
}

#define KERF_INSTANTIATE(T) template class Solution<T>;
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf::fitted
