#include "solvers/geometry/pieces.h"

#include <algorithm>
#include <map>
#include <utility>

#include "solvers/geometry/connectivity/cell_parts.h"
#include "solvers/geometry/quadrature/seam.h"

namespace kerf {
namespace geometry {
namespace {

using PiecePair = std::pair<int, int>;

template <class T>
void copy_point(const Rule<T>& from, Index i, Rule<T>& to) {
  add_point(to, from.points[i], from.weights[i]);
}

template <class T>
void copy_point(const InterfaceRule<T>& from, Index i, InterfaceRule<T>& to) {
  add_point<T>(to, from.points[i], from.weights[i]);
  to.normals.push_back(from.normals[i]);
}

/// Adds each point of a rule to the rule of the pieces that `pieces_at` gives for its index.
template <class AnyRule, class PiecesAt>
void distribute(const AnyRule& rule, const PiecesAt& pieces_at,
                std::map<PiecePair, AnyRule>& rules) {
  for (Index i = 0; i < rule.size(); ++i) copy_point(rule, i, rules[pieces_at(i)]);
}

/// The same for a rule in runs, where the heaviest point of each group stands for all of it.
template <class AnyRule, class PiecesAt>
void distribute(const AnyRule& rule, const std::vector<PointRun>& runs, int groups,
                const PiecesAt& pieces_at, std::map<PiecePair, AnyRule>& rules) {
  std::vector<Index> heaviest(groups, -1);
  for (Index i = 0; const PointRun& run : runs) {
    for (Index& best = heaviest[run.group]; i < run.end; ++i) {
      if (best < 0 || rule.weights[i] > rule.weights[best]) best = i;
    }
  }
  std::vector<AnyRule*> targets(groups, nullptr);
  for (Index i = 0; const PointRun& run : runs) {
    AnyRule*& target = targets[run.group];
    if (target == nullptr) target = &rules[pieces_at(heaviest[run.group])];
    for (; i < run.end; ++i) copy_point(rule, i, *target);
  }
}

/// The pieces without their rules.
template <class T>
CellPieces<T> empty_pieces(const std::shared_ptr<CellParts<T>>& parts) {
  CellPieces<T> result;
  std::vector<int> materials;
  result.pieces.reserve(parts->parts().size());
  materials.reserve(parts->parts().size());
  for (const Part& part : parts->parts()) {
    result.pieces.push_back({part.material, {}, part.facets});
    materials.push_back(part.material);
  }
  const bool repeats = std::ranges::adjacent_find(materials) != materials.end();
  result.locator = PieceLocator<T>(std::move(materials), repeats ? parts : nullptr);
  return result;
}

/// For a cell in which each material is one piece.
template <class T>
void move_rules(MaterialRules<T>& rules, CellPieces<T>& cell) {
  for (std::size_t k = 0; k < rules.volumes.size(); ++k) {
    cell.pieces[k].rule = std::move(rules.volumes[k].rule);
  }
  for (auto& surface : rules.surfaces) {
    if (surface.facet != inner_facet) continue;
    cell.surfaces.push_back({cell.locator.piece_at(surface.first, {}),
                             cell.locator.piece_at(surface.second, {}), std::move(surface.rule)});
  }
  std::ranges::sort(cell.surfaces, {},
                    [](const auto& surface) { return PiecePair(surface.first, surface.second); });
}

template <class T>
void sort_rules(const MaterialRules<T>& rules, const T& step, CellPieces<T>& cell) {
  std::map<PiecePair, Rule<T>> volumes;
  for (const auto& volume : rules.volumes) {
    const auto piece_at = [&](Index i) {
      return PiecePair(cell.locator.piece_at(volume.material, volume.rule.points[i]), -1);
    };
    distribute(volume.rule, volume.runs, rules.groups, piece_at, volumes);
  }
  for (auto& [pair, rule] : volumes) cell.pieces[pair.first].rule = std::move(rule);
  std::map<PiecePair, InterfaceRule<T>> surfaces;
  for (const auto& surface : rules.surfaces) {
    // A step to either side tells pieces apart where two surfaces are tangent.
    const auto pieces_at = [&](Index i) {
      const Point<T>&point = surface.rule.points[i], &normal = surface.rule.normals[i];
      return PiecePair(cell.locator.piece_at(surface.first, moved<T>(point, normal, -step)),
                       cell.locator.piece_at(surface.second, moved(point, normal, step)));
    };
    if (surface.facet != inner_facet) continue;
    distribute(surface.rule, surface.runs, rules.groups, pieces_at, surfaces);
  }
  for (auto& [pair, rule] : surfaces) {
    cell.surfaces.push_back({pair.first, pair.second, std::move(rule)});
  }
}

/// Whether the points of a rule, with its volume, make a sheet or a needle thinner than `width`.
template <class T>
bool is_thinner(const Rule<T>& rule, int dimension, const T& width) {
  const Point<T>& first = rule.points.front();
  Point<T> length{};
  for (const Point<T>& point : rule.points) {
    const Point<T> step = difference(point, first);
    if (dot(step, step) > dot(length, length)) length = step;
  }
  // The measure of the piece's largest projection, roughly.
  T shadow = std::max(norm(length), width);
  if (dimension == 3) {
    shadow *= width;
    for (const Point<T>& point : rule.points) {
      shadow = std::max(shadow, norm(cross(length, difference(point, first))));
    }
  }
  return total(rule) < width * shadow;
}

/// The pieces that only rounding can have made: those with no surface, and tiny ones that are
/// thinner than the resolution or share their cell with a neglected patch. The largest piece of a
/// material is never among them.
template <class T>
std::vector<int> stray_pieces(const Task<T>& task, const CellPieces<T>& cell, bool has_neglected) {
  const T tiny = epsilon<T>() * task.cell.volume(), resolution = norm(task.scene->resolution());
  const auto is_noise = [&](const Rule<T>& rule) {
    return total(rule) <= tiny &&
           (has_neglected || rule.empty() || is_thinner(rule, task.cell.dimension, resolution));
  };
  std::vector<bool> bounded(cell.pieces.size(), false);
  for (const auto& surface : cell.surfaces) bounded[surface.first] = bounded[surface.second] = true;
  std::vector<int> strays;
  for (int k = 0; k < std::ssize(cell.pieces); ++k) {
    const auto& piece = cell.pieces[k];
    if (bounded[k] && !is_noise(piece.rule)) continue;
    const auto is_larger = [&](const auto& other) {
      return other.material == piece.material && total(other.rule) > total(piece.rule);
    };
    if (std::ranges::any_of(cell.pieces, is_larger)) strays.push_back(k);
  }
  return strays;
}

template <class T>
CellPieces<T> sorted_into_pieces(const Task<T>& task, MaterialRules<T>& rules) {
  if (rules.volumes.size() == 1) {
    const int material = rules.volumes[0].material;
    CellPieces<T> cell;
    cell.pieces.push_back({material, std::move(rules.volumes[0].rule), task.cell.all_facets()});
    cell.locator = PieceLocator<T>({material});
    return cell;
  }
  const auto parts = std::make_shared<CellParts<T>>(task, rules);
  while (true) {
    CellPieces<T> cell = empty_pieces(parts);
    if (cell.pieces.size() == rules.volumes.size()) {
      move_rules(rules, cell);
      return cell;
    }
    sort_rules(rules, norm(task.scene->resolution()), cell);
    const std::vector<int> strays = stray_pieces(task, cell, !rules.neglected.empty());
    if (strays.empty()) return cell;
    parts->remove(strays);
    for (const int stray : strays) {
      const auto& piece = cell.pieces[stray];
      if (!piece.rule.empty()) parts->adopt({piece.material, piece.facets}, piece.rule.points[0]);
    }
  }
}

template <class T>
CellPieces<T> pieces_of(const Task<T>& task, const QuadratureOptions& options, const T& tolerance) {
  MaterialRules<T> rules = build_rules(task, options, tolerance);
  CellPieces<T> cell = sorted_into_pieces(task, rules);
  for (const auto& surface : rules.surfaces) {
    if (surface.facet != inner_facet) cell.interface_facets |= 1U << surface.facet;
  }
  cell.shortfall = rules.shortfall;
  return cell;
}

/// The rules of a facet may hold a speck of a material that those of the cell do not. It belongs to
/// the cell's only piece, or else to none.
template <class T>
int piece_on_facet(const PieceLocator<T>& locator, int material, const Point<T>& point) {
  return locator.pieces() <= 1 ? 0 : locator.piece_at(material, point);
}

/// Sorts the rules of a facet by pieces. `other` is the locator of the cell behind, if there is
/// one.
template <class T>
auto facet_parts(const MaterialRules<T>& rules, const PieceLocator<T>& locator,
                 const PieceLocator<T>* other, const Point<T>& shift) {
  std::map<PiecePair, Rule<T>> sorted;
  for (const auto& area : rules.volumes) {
    const auto pieces_at = [&](Index i) {
      const Point<T>& point = area.rule.points[i];
      return PiecePair(piece_on_facet(locator, area.material, point),
                       other ? piece_on_facet(*other, area.behind, moved(point, shift, T(1))) : -1);
    };
    distribute(area.rule, pieces_at, sorted);
  }
  std::vector<typename PieceQuadrature<T>::FacetPart> parts;
  for (auto& [pair, rule] : sorted) {
    if (pair.first < 0 || (other && pair.second < 0)) continue;
    parts.push_back({pair.first, pair.second, std::move(rule)});
  }
  return parts;
}

}  // namespace
}  // namespace geometry

template <class T>
int PieceLocator<T>::piece_at(int material, const Point<T>& point) const {
  const auto [first, past] = std::equal_range(materials_.begin(), materials_.end(), material);
  if (first == past) return -1;
  return past - first == 1 ? static_cast<int>(first - materials_.begin())
                           : parts_->part_at(material, point);
}

template <class T>
PieceQuadrature<T>::PieceQuadrature(const MaterialMap<T>& map, const QuadratureOptions& options)
    : scene_(&map.scene()), options_(options), tolerance_(geometry::tolerance_of<T>(options)) {}

template <class T>
CellPieces<T> PieceQuadrature<T>::cell(const Box<T>& box) const {
  return geometry::pieces_of(make_task(*scene_, geometry::Patch<T>(box)), options_, tolerance_);
}

template <class T>
CellPieces<T> PieceQuadrature<T>::cell(const Simplex<T>& simplex) const {
  return geometry::pieces_of(make_task(*scene_, geometry::Patch<T>(simplex)), options_, tolerance_);
}

template <class T>
template <class Shape>
auto PieceQuadrature<T>::facet(const Shape& cell, const PieceLocator<T>& locator, int facet) const
    -> std::vector<FacetPart> {
  geometry::Task<T> task = make_task(*scene_, geometry::Patch<T>(cell), facet);
  task.splits_at_contacts = true;
  return geometry::facet_parts<T>(build_rules(task, options_, tolerance_), locator, nullptr, {});
}

template <class T>
template <class Shape>
auto PieceQuadrature<T>::facet(const Shape& cell, const PieceLocator<T>& locator, int facet,
                               const Shape& other, const PieceLocator<T>& other_locator,
                               int other_facet, const Point<T>& shift) const
    -> std::vector<FacetPart> {
  geometry::Task<T> task = make_task(*scene_, geometry::Patch<T>(cell), facet);
  const geometry::Task<T> behind = make_task(*scene_, geometry::Patch<T>(other), other_facet);
  task.splits_at_contacts = true;
  task.looks_behind = shift == Point<T>{};
  return geometry::facet_parts(task.looks_behind
                                   ? build_rules(task, options_, tolerance_)
                                   : seam_rules(task, behind, shift, options_, tolerance_),
                               locator, &other_locator, shift);
}

#define KERF_INSTANTIATE_FACETS(T, Shape)                                                   \
  template std::vector<PieceQuadrature<T>::FacetPart> PieceQuadrature<T>::facet(            \
      const Shape&, const PieceLocator<T>&, int) const;                                     \
  template std::vector<PieceQuadrature<T>::FacetPart> PieceQuadrature<T>::facet(            \
      const Shape&, const PieceLocator<T>&, int, const Shape&, const PieceLocator<T>&, int, \
      const Point<T>&) const;
#define KERF_INSTANTIATE(T)          \
  template class PieceLocator<T>;    \
  template class PieceQuadrature<T>; \
  KERF_INSTANTIATE_FACETS(T, Box<T>) \
  KERF_INSTANTIATE_FACETS(T, Simplex<T>)
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)
#undef KERF_INSTANTIATE_FACETS

}  // namespace kerf
