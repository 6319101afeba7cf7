#pragma once

#include <utility>
#include <vector>

#include "solvers/fitted/mesh.h"

namespace kerf::fitted {

/// The load that is lost by taking chords for the interface, where one side is much the stiffer.
///
/// The source between a chord and its arc is taken from the wrong side, and the flux jump along too
/// short a line. That is O(h^2) of the load. But only its soft surroundings hold the level of a
/// stiff inclusion, so they magnify the loss by the contrast.
template <class T>
struct ChordDefect {
  ChordDefect(const Problem& problem, const Mesh<T>& mesh);

  std::vector<std::pair<Index, T>> loads;  ///< Nodes, each any number of times, and their loads.
  /// About the most by which they can move the solution: their sizes over the soft coefficient.
  T reach = 0;
};

}  // namespace kerf::fitted
