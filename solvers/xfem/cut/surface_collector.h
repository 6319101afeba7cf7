#pragma once

#include <map>
#include <set>

#include "solvers/problem/data.h"
#include "solvers/xfem/cut/surface_rule.h"
#include "solvers/xfem/topology/findings.h"

namespace kerf::xfem {

/// The kinds of things that the geometry has shown to occur.
struct Occurrences {
  std::set<int> materials;
  std::set<int> entries;                     ///< Of Problem::boundaries.
  std::set<std::pair<int, int>> interfaces;  ///< The lower material first.

  void merge(const Occurrences& other);
};

/// What the pieces of a run of cells border on.
template <class T>
struct Borders {
  Findings findings;
  std::vector<SurfaceRule<T>> rules;  ///< One for each of the findings' surfaces.
  Occurrences occurrences;

  /// Appends those of the next run of cells.
  void append(Borders&& next);
};

/// What lies on one side of some points: a piece, or a void, whose number is -1.
struct Shore {
  Findings::Name name;
  int material = 0;

  bool is_void() const { return name.number < 0; }
};

/// Sorts points at which pieces end into surfaces, by the conditions that hold there, and appends
/// those to some Borders. The normals of a rule leave the first shore that is named.
template <class T>
class SurfaceCollector {
 public:
  SurfaceCollector(const ProblemData<T>& data, Borders<T>& borders);

  /// Whether one surface joins the two. Otherwise each piece ends there by itself.
  bool are_coupled(const Shore& own, const Shore& other) const;
  /// Adds the surface that joins the two, or else that of the first alone.
  void meet(const Shore& own, const Shore& other, InterfaceRule<T> rule);
  /// The same for both shores.
  void join(const Shore& first, const Shore& second, InterfaceRule<T> rule);
  /// For a face of the box or a void. Throws InputError where a void has no condition.
  void bound(const Shore& own, BoundaryPlace place, InterfaceRule<T> rule);
  /// For an upper face of a periodic box. Throws InputError if the materials differ on more than
  /// rounding can explain for a facet of that area.
  void wrap(const Shore& own, const Shore& opposite, int face, InterfaceRule<T> rule,
            const T& area);

  /// The points of a rule on a place, by ProblemData::entry_at().
  std::map<int, InterfaceRule<T>> by_entry(BoundaryPlace place, InterfaceRule<T> rule) const;

 private:
  void extend(const Findings::FoundSurface& surface, InterfaceRule<T> points, Stretch stretch);

  const ProblemData<T>& data_;
  Borders<T>& borders_;
  std::size_t first_surface_;
};

template <class T>
InterfaceRule<T> with_normal(Rule<T>&& rule, const Point<T>& normal) {
  std::vector<Point<T>> normals(rule.size(), normal);
  return {std::move(rule), std::move(normals)};
}

}  // namespace kerf::xfem
