#include "solvers/xfem/adaptive/leaves.h"

#include <algorithm>
#include <numeric>

#include "solvers/linalg/dense/dense.h"
#include "solvers/xfem/material_laws.h"

namespace kerf::xfem {
namespace {

/// All surfaces of a piece together may take this fraction of its energy. The less they leave, the
/// smaller the penalties, which force the polynomials of neighbours to agree.
constexpr double spent_energy = 0.75;

template <class T>
PieceQuadrature<T> quadrature_for(const LeafIntegrator<T>& integrator, int degree) {
  return {integrator.materials, {.degree = 2 * degree + 2, .digits = integrator.digits}};
}

template <class T>
T area_across(const Box<T>& box, int axis) {
  T area = 1;
  for (int k = 0; k < box.dimension; ++k) area *= k == axis ? T(1) : box.extent(k);
  return area;
}

template <class T>
Point<T> normal_of(int facet) {
  Point<T> normal{};
  normal[facet / 2] = facet % 2 == 0 ? -1 : 1;
  return normal;
}

template <class T>
void grade(LeafPiece<T>& piece) {
  const PiecePolynomials<T>& polynomials = piece.basis.polynomials;
  const Modes& modes = polynomials.modes.modes();
  std::vector<int>& order = piece.graded_order;
  order.resize(modes.size() - 1);
  std::iota(order.begin(), order.end(), 1);
  std::ranges::stable_sort(order, {}, [&](int mode) { return total_degree(modes, mode); });
  const Matrix<double> factor = polynomials.factor.full().template cast<double>();
  Matrix<double> sorted(order.size(), order.size());
  for (Index j = 0; j < sorted.cols(); ++j) {
    sorted.col(j) = factor.col(order[j]).tail(sorted.rows());
  }
  piece.graded_factor = triangular_factor<double>(sorted);
}

/// How many of the surfaces draw on the energy of a piece.
int draws_on(const Findings& findings, const Findings::Name& name) {
  int count = 0;
  for (const Findings::FoundSurface& surface : findings.surfaces) {
    if (surface.kind == Surface::Kind::free) continue;
    count += (surface.first == name ? 1 : 0) + (surface.second == name ? 1 : 0);
  }
  return count;
}

/// `side_of(name)` gives a piece, with the inverse of the part of its energy that one surface has.
template <class T, class SideOf>
BrokenSurfaces<T> couple_all(const ProblemData<T>& data, Borders<T>& borders,
                             const SideOf& side_of) {
  BrokenSurfaces<T> result{{}, std::move(borders.occurrences)};
  for (std::size_t s = 0; s < borders.rules.size(); ++s) {
    const auto& [kind, first, second] = borders.findings.surfaces[s];
    std::vector<SurfaceSide<T>> sides = {side_of(first)};
    if (second.cell >= 0) sides.push_back(side_of(second));
    const Surface numbers{kind, first.number, second.cell >= 0 ? second.number : -1};
    BrokenSurface<T>& surface = result.all.emplace_back(BrokenSurface<T>{
        first, second, {data, {numbers, std::move(borders.rules[s])}, sides[0].material}});
    if (kind == Surface::Kind::free) {
      surface.load = flux_load(sides[0].basis->polynomials, surface.coupled).transpose();
      continue;
    }
    for (SurfaceSide<T>& side : sides)
      side.sharing /= T(spent_energy * (sides.size() == 1 ? 8 : 4));
    const SurfaceForm<T> form(data, {}, sides, surface.coupled);
    surface.tables = form.tables(nullptr);
    surface.load = form.flux_jump_load(surface.tables);
  }
  return result;
}

template <class T>
Borders<T> borders_within(const ProblemData<T>& data, const PieceQuadrature<T>& quadrature,
                          const Box<T>& box, CellCut<T>& cut) {
  Borders<T> borders;
  SurfaceCollector<T> collector(data, borders);
  for (const auto& region : cut.regions) borders.occurrences.materials.insert(region.material);
  for (auto& [first, second, rule] : cut.surfaces) {
    collector.join(cut.shore(first), cut.shore(second), std::move(rule));
  }
  cut.surfaces = {};
  for (int face = 0; face < 2 * box.dimension; ++face) {
    const int axis = face / 2;
    const bool is_on_face = face % 2 == 0 ? box.lower[axis] == data.box.lower[axis]
                                          : box.upper[axis] == data.box.upper[axis];
    if (!is_on_face || data.periodic[axis] || data.is_axis[face]) continue;
    for (auto& part : quadrature.facet(box, cut.locator, face)) {
      collector.bound(cut.shore(part.piece), {BoundaryPlace::Kind::face, face},
                      with_normal(std::move(part.rule), normal_of<T>(face)));
    }
  }
  return borders;
}

}  // namespace

template <class T>
Leaf<T> LeafIntegrator<T>::leaf(int node, const Box<T>& box, int degree) const {
  const PieceQuadrature<T> quadrature = quadrature_for(*this, degree);
  CellPieces<T> found = quadrature.cell(box);
  constexpr Index rough_leaves = 16;
  const RoughData& rough = rough_by_degree.at(degree);
  for (int number = 0; number < std::ssize(found.pieces); ++number) {
    if (!rough.is_rough(found.pieces[number].material, bounding_box(box))) continue;
    follow_rough_data(quadrature, rough, rough_leaves, box, number, found);
  }
  std::vector<Rule<T>> rules;
  Leaf<T> result{box, degree, sort_regions(node, std::move(found), data, Copies::component, rules)};

  T shortest = box.extent(0);
  for (int axis = 1; axis < box.dimension; ++axis) shortest = std::min(shortest, box.extent(axis));
  PolynomialOptions options{std::make_shared<Modes>(Family::total, box.dimension, degree)};
  if constexpr (std::is_same_v<T, Mpfr>) {
    options.aligns_frames = true;
    // The modes of a whole box are well conditioned, and this costs four digits at most.
    if (!result.cut.is_cut()) options.gram_growth = 1e8;
  }
  const PieceIntegrator<T> integrate(data, std::move(options), shortest);
  for (Rule<T>& rule : rules) {
    const int material = result.cut.material_of(static_cast<int>(result.pieces.size()));
    PieceBasis<T> basis{integrate(material, rule, result.cut.has_void()), {}, {}};
    if (data.axisymmetric) revolve<T>(rule.points, rule.weights);
    grade(result.pieces.emplace_back(LeafPiece<T>{material, std::move(rule), std::move(basis)}));
  }

  Borders<T> borders = borders_within(data, quadrature, box, result.cut);
  for (int piece = 0; piece < std::ssize(rules); ++piece) {
    result.shares.push_back(2 * box.dimension + draws_on(borders.findings, {node, piece}));
  }
  result.surfaces = couple_all(data, borders, [&](const Findings::Name& name) {
    const LeafPiece<T>& piece = result.pieces[name.number];
    return SurfaceSide<T>{&piece.basis, piece.material, T(result.shares[name.number])};
  });
  return result;
}

template <class T>
BrokenSurfaces<T> LeafIntegrator<T>::between(const LeafPair& pair, const Leaf<T>& lower,
                                             const Leaf<T>& upper) const {
  if (lower.pieces.empty() && upper.pieces.empty()) return {};
  const int axis = pair.axis, facet = 2 * axis + 1;
  Box<T> below = lower.box, above = upper.box;
  for (int k = 0; k < below.dimension; ++k) {
    if (k == axis) continue;
    below.lower[k] = above.lower[k] = std::max(lower.box.lower[k], upper.box.lower[k]);
    below.upper[k] = above.upper[k] = std::min(lower.box.upper[k], upper.box.upper[k]);
  }
  Point<T> shift{};
  if (pair.wraps) shift[axis] = -data.box.extent(axis);

  Borders<T> borders;
  SurfaceCollector<T> collector(data, borders);
  const PieceQuadrature<T> quadrature = quadrature_for(*this, std::max(lower.degree, upper.degree));
  for (auto& part : quadrature.facet(below, lower.cut.locator, facet, above, upper.cut.locator,
                                     facet - 1, shift)) {
    const Shore first = lower.cut.shore(part.piece), second = upper.cut.shore(part.behind);
    InterfaceRule<T> rule = with_normal(std::move(part.rule), normal_of<T>(facet));
    pair.wraps ? collector.wrap(first, second, facet, std::move(rule), area_across(data.box, axis))
               : collector.join(first, second, std::move(rule));
  }
  // The neighbours of a facet have its share in proportion to their areas.
  return couple_all(data, borders, [&](const Findings::Name& name) {
    const Leaf<T>& leaf = name.cell == pair.lower ? lower : upper;
    const LeafPiece<T>& piece = leaf.pieces[name.number];
    return SurfaceSide<T>{&piece.basis, piece.material,
                          leaf.shares[name.number] * draws_on(borders.findings, name) *
                              area_across(leaf.box, axis) / area_across(below, axis)};
  });
}

#define KERF_INSTANTIATE(T) template struct LeafIntegrator<T>;
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf::xfem
