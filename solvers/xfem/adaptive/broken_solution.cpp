#include "solvers/xfem/adaptive/broken_solution.h"

#include "solvers/numeric/errors.h"
#include "solvers/xfem/output/painter.h"

namespace kerf::xfem {

template <class T>
BrokenSolution<T>::BrokenSolution(MaterialMap<T> materials, const BrokenMesh<T>& mesh,
                                  std::vector<PieceFunction<T>> functions)
    : materials_(std::move(materials)),
      tree_(mesh.tree),
      boxes_(mesh.boxes),
      leaves_(tree_.size()),
      functions_(std::move(functions)) {
  for (const int node : tree_.leaves())
    leaves_[node] = {mesh.leaves[node]->cut, mesh.first_pieces[node]};
}

template <class T>
void BrokenSolution<T>::find_leaves(int node, const Point<T>& point,
                                    std::vector<int>& leaves) const {
  const BoxTree::Node& here = tree_[node];
  if (here.is_leaf()) return leaves.push_back(node);
  const T beyond = point[here.axis] - boxes_[here.first_child].upper[here.axis];
  const T slack = 4 * materials_.resolution()[here.axis];
  if (beyond >= -slack) find_leaves(here.first_child + 1, point, leaves);
  if (beyond <= slack) find_leaves(here.first_child, point, leaves);
}

template <class T>
Index BrokenSolution<T>::piece_at(int leaf, int material, const Point<T>& point) const {
  const auto& [cut, first_piece] = leaves_[leaf];
  const int region = cut.locator.piece_at(material, point);
  return region < 0 || cut.regions[region].piece < 0 ? -1 : first_piece + cut.regions[region].piece;
}

template <class T>
Sample<T> BrokenSolution<T>::at(int material, const Point<T>& point) const {
  std::vector<int> leaves;
  find_leaves(0, point, leaves);
  Index piece = -1;
  for (int firmest = -1; const int leaf : leaves) {
    const Index own = piece_at(leaf, material, point);
    if (own < 0) continue;
    Point<T> centre = boxes_[leaf].lower;
    for (int axis = 0; axis < max_dimension; ++axis) centre[axis] += boxes_[leaf].extent(axis) / 2;
    const int firmness = leaves.size() == 1 ? 0 : foothold(materials_, material, point, centre);
    if (firmness <= firmest) continue;
    firmest = firmness;
    piece = own;
  }
  const bool is_missing = piece < 0;
  // A material can be a mere point or line, such as where an interface runs along the boundary.
  for (const int leaf : leaves) {
    for (const auto& region : leaves_[leaf].cut.regions) {
      if (piece < 0) piece = piece_at(leaf, region.material, point);
    }
  }
  if (piece < 0)
    throw InputError("no material has any volume at " + describe(point, boxes_[0].dimension));
  Sample<T> sample =
      sample_of<T>(functions_[piece].modes.evaluate(functions_[piece].coefficients, {&point, 1}));
  sample.is_substitute = is_missing;
  return sample;
}

template <class T>
Picture BrokenSolution<T>::picture() const {
  Painter<T> painter(materials_);
  for (const int node : tree_.leaves()) {
    const CellCut<T>& cut = leaves_[node].cut;
    if (cut.is_cut() || !cut.has_void()) painter.outline(boxes_[node], cut.is_cut());
    for (const auto& region : cut.regions) {
      if (region.piece < 0) continue;
      const Index piece = leaves_[node].first_piece + region.piece;
      const auto holds = [&](const Point<T>& point) {
        return piece_at(node, region.material, point) == piece;
      };
      const auto evaluate = [&](std::span<const Point<T>> points) {
        return functions_[piece].modes.evaluate(functions_[piece].coefficients, points);
      };
      painter.paint({boxes_[node], region.material, cut.is_cut(), holds, evaluate},
                    tree_[node].degree, to_double(boxes_[0].extent(0) / boxes_[node].extent(0)));
    }
  }
  return std::move(painter).finish();
}

#define KERF_INSTANTIATE(T) template class BrokenSolution<T>;
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf::xfem
