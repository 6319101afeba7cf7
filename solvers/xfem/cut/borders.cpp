#include "solvers/xfem/cut/borders.h"

#include <utility>

namespace kerf::xfem {
namespace {

template <class T>
bool can_clamp(const ProblemData<T>& data, Clamping clamping, int entry, int material) {
  const auto& condition = data.condition(entry, material);
  return condition.type == BoundaryType::dirichlet &&
         (clamping == Clamping::always || condition.value.constant());
}

/// The work of a BorderFinder on one cell.
template <class T>
class CellBorders {
 public:
  CellBorders(const BorderFinder<T>& finder, const CellCut<T>& cut, Borders<T>& borders)
      : finder_(finder),
        data_(finder.cutter.data),
        grid_(finder.cutter.space.grid),
        cut_(cut),
        borders_(borders),
        first_piece_(borders.findings.pieces.size()),
        surfaces_(data_, borders) {}

  void find() {
    std::vector<Piece>& pieces = borders_.findings.pieces;
    for (const Region& region : cut_.regions) {
      borders_.occurrences.materials.insert(region.material);
      if (region.piece < 0 || first_piece_ + region.piece < pieces.size()) continue;
      pieces.push_back({cut_.cell, region.material, 0, cut_.is_cut()});
    }
    for (const auto& [first, second, rule] : cut_.surfaces) {
      surfaces_.join(cut_.shore(first), cut_.shore(second), rule);
    }
    for (int facet = 0; facet < grid_.facets(); ++facet) {
      if (const auto behind = grid_.behind({cut_.cell, facet})) {
        cross(facet, *behind);
        continue;
      }
      const int face = *grid_.boundary_face(cut_.cell, facet);
      if (data_.periodic[face / 2]) {
        if (face % 2 == 1) wrap(facet, face);
      } else if (!data_.is_axis[face]) {
        bound(facet, face);
      }
    }
  }

 private:
  using Region = typename CellCut<T>::Region;
  using FacetParts = std::vector<typename PieceQuadrature<T>::FacetPart>;

  Point<T> normal(int facet) const {
    return finder_.cutter.space.lagrange_cell(cut_.cell).normal(facet);
  }

  /// For a facet in a face of the box that has conditions.
  void bound(int facet, int face) {
    const Region* alone = nullptr;
    bool is_shared = false, has_piece = false;
    for (const Region& region : cut_.regions) {
      if (!region.touches(facet)) continue;
      is_shared |= alone != nullptr && alone->piece != region.piece;
      has_piece |= region.piece >= 0;
      alone = &region;
    }
    if (!has_piece) return;
    const BoundaryPlace place{BoundaryPlace::Kind::face, face};
    const auto clamp = [&](int entry) {
      borders_.findings.pieces[first_piece_ + alone->piece].clamped_facets |= 1 << facet;
      borders_.occurrences.entries.insert(entry);
    };
    if (!is_shared && is_plainly_clamped(data_, finder_.clamping, face, alone->material)) {
      return clamp(data_.entry_at(place, {}));
    }
    FacetParts parts = grid_.visit(cut_.cell, [&](const auto& shape) {
      return finder_.cutter.quadrature.facet(shape, cut_.locator, facet);
    });
    if (!is_shared && parts.size() == 1) {
      const auto entries =
          surfaces_.by_entry(place, with_normal(Rule<T>(parts[0].rule), normal(facet)));
      const int entry = entries.begin()->first;
      if (entries.size() == 1 && can_clamp(data_, finder_.clamping, entry, alone->material)) {
        return clamp(entry);
      }
    }
    for (auto& part : parts) {
      surfaces_.bound(cut_.shore(part.piece), place,
                      with_normal(std::move(part.rule), normal(facet)));
    }
  }

  FacetParts pair_up(int facet, const CellCut<T>& other, int other_facet,
                     const Point<T>& shift) const {
    const auto between = [&](const auto& here, const auto& there) {
      return finder_.cutter.quadrature.facet(here, cut_.locator, facet, there, other.locator,
                                             other_facet, shift);
    };
    return grid_.kind() == MeshKind::box
               ? between(grid_.box(grid_.block_of(cut_.cell)),
                         grid_.box(grid_.block_of(other.cell)))
               : between(grid_.simplex(cut_.cell), grid_.simplex(other.cell));
  }

  void link(const Region& own, int facet, const Findings::Name& behind) {
    if (own.piece < 0 || finder_.cutter.copies == Copies::side) return;
    borders_.findings.links.push_back({{cut_.cell, own.piece}, behind, facet});
  }

  /// For a facet between two cells.
  void cross(int facet, const GridTopology::Facet& behind) {
    const CellCut<T>* other = finder_.cut_of(behind.cell);
    if (other == nullptr) {
      for (const Region& region : cut_.regions) {
        if (region.touches(facet)) link(region, facet, {behind.cell, 0});
      }
      return;
    }
    const auto for_each_match = [&](const auto& visit) {
      for (const Region& own : cut_.regions) {
        for (const Region& next : other->regions) {
          if (own.material != next.material) continue;
          if (own.touches(facet) && next.touches(behind.number)) visit(own, next);
        }
      }
    };
    // The matches come material by material, so a second one for a material follows the first.
    int last = -1;
    bool is_ambiguous = false;
    for_each_match([&](const Region& own, const Region&) {
      is_ambiguous |= std::exchange(last, own.material) == own.material;
    });
    const bool has_interface = last < 0 || (cut_.interface_facets >> facet & 1) != 0 ||
                               (other->interface_facets >> behind.number & 1) != 0;
    const bool makes_links = cut_.cell < behind.cell && finder_.cutter.copies == Copies::component;
    if (!has_interface && !(is_ambiguous && makes_links)) {
      if (!makes_links) return;
      return for_each_match([&](const Region& own, const Region& next) {
        link(own, facet, {behind.cell, next.piece});
      });
    }
    for (auto& part : pair_up(facet, *other, behind.number, {})) {
      const Region &own = cut_.regions[part.piece], &next = other->regions[part.behind];
      if (own.material == next.material) {
        if (makes_links) link(own, facet, {behind.cell, next.piece});
        continue;
      }
      const Shore here = cut_.shore(part.piece), there = other->shore(part.behind);
      if (!has_interface || (surfaces_.are_coupled(here, there) && behind.cell < cut_.cell))
        continue;
      surfaces_.meet(here, there, with_normal(std::move(part.rule), normal(facet)));
    }
  }

  /// For a facet in the upper face of a periodic axis.
  void wrap(int facet, int face) {
    const GridTopology::Facet opposite = grid_.opposite({cut_.cell, facet});
    const CellCut<T>& other = *finder_.cut_of(opposite.cell);
    Point<T> shift{};
    shift[face / 2] = -data_.box.extent(face / 2);
    const T area = finder_.cutter.space.cell_volume / grid_.spacing()[face / 2];
    for (auto& part : pair_up(facet, other, opposite.number, shift)) {
      surfaces_.wrap(cut_.shore(part.piece), other.shore(part.behind), face,
                     with_normal(std::move(part.rule), normal(facet)), area);
    }
  }

  const BorderFinder<T>& finder_;
  const ProblemData<T>& data_;
  const Grid<T>& grid_;
  const CellCut<T>& cut_;
  Borders<T>& borders_;
  std::size_t first_piece_;
  SurfaceCollector<T> surfaces_;
};

}  // namespace

template <class T>
bool is_plainly_clamped(const ProblemData<T>& data, Clamping clamping, int face, int material) {
  const BoundaryPlace place{BoundaryPlace::Kind::face, face};
  return !data.periodic[face / 2] && !data.is_axis[face] && data.is_uniform(place) &&
         can_clamp(data, clamping, data.entry_at(place, {}), material);
}

template <class T>
void BorderFinder<T>::operator()(const CellCut<T>& cut, Borders<T>& borders) const {
  CellBorders<T>(*this, cut, borders).find();
}

#define KERF_INSTANTIATE(T)                                                    \
  template bool is_plainly_clamped(const ProblemData<T>&, Clamping, int, int); \
  template struct BorderFinder<T>;
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf::xfem
