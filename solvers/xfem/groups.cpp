#include "solvers/xfem/groups.h"

#include <algorithm>
#include <memory>
#include <numeric>
#include <utility>

namespace kerf::xfem {
namespace {

/// The pieces and local nodes of each enclosed slot, by ascending piece.
struct SlotUses {
  SlotUses(const Cover& cover, const Numbering& numbering) : starts(numbering.band.size() + 2) {
    // Only the entries of the band are ever touched.
    const auto positions = std::make_unique_for_overwrite<std::int32_t[]>(numbering.size());
    const auto for_each_use = [&](const auto& visit) {
      for (Index piece = 0; piece < std::ssize(cover.pieces); ++piece) {
        for (int local = 0; const Index slot : numbering.slots(piece)) {
          if (numbering.roles[slot] == Role::enclosed) visit(positions[slot], piece, local);
          ++local;
        }
      }
    };
    for (std::int32_t i = 0; const Index slot : numbering.band) positions[slot] = i++;
    for_each_use([&](Index i, Index, int) { ++starts[i + 2]; });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    pieces.resize(starts.back());
    locals.resize(starts.back());
    for_each_use([&](Index i, Index piece, int local) {
      pieces[starts[i + 1]] = piece;
      locals[starts[i + 1]++] = local;
    });
  }

  std::vector<Index> starts;  ///< For each of Numbering::band, in the next two.
  std::vector<Index> pieces;
  std::vector<int> locals;
};

}  // namespace

std::vector<Group> find_groups(const Cover& cover, const Numbering& numbering,
                               const std::function<bool(Index)>& is_exempt) {
  const SlotUses uses(cover, numbering);
  const auto pieces_of = [&](Index i) {
    return std::span(uses.pieces.data() + uses.starts[i], uses.pieces.data() + uses.starts[i + 1]);
  };
  std::vector<Index> order;
  for (Index i = 0; i < std::ssize(numbering.band); ++i) {
    if (!pieces_of(i).empty() && std::ranges::none_of(pieces_of(i), is_exempt)) order.push_back(i);
  }
  std::ranges::stable_sort(order, {}, [&](Index i) { return pieces_of(i).size(); });

  // The groups that start at one piece form a chain, from the newest back.
  std::vector<Group> groups;
  groups.reserve(order.size());
  std::vector<Index> newest(cover.pieces.size(), -1), older;
  for (const Index i : order) {
    const std::span<const Index> pieces = pieces_of(i);
    Index g = newest[pieces[0]];
    while (g >= 0 && !std::ranges::equal(groups[g].pieces, pieces)) g = older[g];
    if (g < 0) {
      g = std::ssize(groups);
      Group& group = groups.emplace_back(Group{{pieces.begin(), pieces.end()}});
      for (const Index piece : pieces) {
        for (Index smaller = newest[piece]; smaller >= 0; smaller = older[smaller]) {
          if (std::ranges::includes(pieces, groups[smaller].pieces))
            group.subgroups.push_back(smaller);
        }
      }
      older.push_back(std::exchange(newest[pieces[0]], g));
    }
    groups[g].slots.push_back(numbering.band[i]);
    const int* locals = &uses.locals[uses.starts[i]];
    groups[g].locals.insert(groups[g].locals.end(), locals, locals + pieces.size());
  }
  return groups;
}

}  // namespace kerf::xfem
