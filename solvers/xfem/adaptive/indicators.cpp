#include "solvers/xfem/adaptive/indicators.h"

#include <algorithm>

#include "solvers/numeric/parallel.h"
#include "solvers/xfem/estimate/residual_weights.h"

namespace kerf::xfem {
namespace {

/// What the degrees of a polynomial add to its energy, one after the other.
struct Spectrum {
  template <class T>
  Spectrum(const LeafPiece<T>& piece, const PieceFunction<T>& function)
      : energies(function.modes.modes().degree + 1) {
    const std::vector<int>& order = piece.graded_order;
    Vector<double> coefficients(order.size());
    for (Index j = 0; j < coefficients.size(); ++j)
      coefficients[j] = to_double(function.coefficients[order[j]]);
    for (Index i = 0; i < coefficients.size(); ++i) {
      const Index rest = coefficients.size() - i;
      energies[total_degree(function.modes.modes(), order[i])] +=
          square(piece.graded_factor.row(i).tail(rest).dot(coefficients.tail(rest)));
    }
  }

  /// Sums over two degrees are not misled by a function that is even or odd. The first degree is
  /// left out where it can be, since a uniform field says nothing of smoothness.
  double decay() const {
    const auto p = static_cast<int>(energies.size()) - 1;
    const std::vector<double>& e = energies;
    double ratio = 1;
    if (p == 3) ratio = e[3] / e[2];
    if (p == 4) ratio = (e[4] + e[3]) / (e[3] + e[2]);
    if (p > 4) ratio = sqrt((e[p] + e[p - 1]) / (e[p - 2] + e[p - 3]));
    return ratio < 1 ? ratio : 1;
  }

  double next() const {
    const auto p = static_cast<int>(energies.size()) - 1;
    if (p < 3)
      return energies[p] * (p == 2 ? std::min(energies[2] / (energies[1] + 1e-300), 1.0) : 0);
    return energies[p] * decay();
  }

  std::vector<double> energies;
};

/// In three dimensions a singular edge needs cells that are long along it.
template <class T>
unsigned rough_axes(const Box<T>& box, const LeafPiece<T>& piece,
                    const PieceFunction<T>& function) {
  if (box.dimension == 2) return 0b11;
  Vector<T> highest = function.coefficients;
  const Modes& modes = function.modes.modes();
  for (int mode = 0; mode < modes.size(); ++mode) {
    if (total_degree(modes, mode) < modes.degree) highest[mode] = 0;
  }
  std::vector<Point<T>> points;
  for (Index i = 0; i < piece.rule.size(); i += piece.rule.size() / 64 | 1)
    points.push_back(piece.rule.points[i]);
  const Matrix<T> jets = function.modes.evaluate(highest, points);
  Point<double> changes{};
  for (int axis = 0; axis < max_dimension; ++axis) {
    changes[axis] = to_double(jets.col(axis + 1).norm() * box.extent(axis));
  }
  unsigned axes = 0;
  for (int axis = 0; axis < max_dimension; ++axis) {
    if (changes[axis] >= 0.35 * std::ranges::max(changes)) axes |= 1U << axis;
  }
  return axes;
}

/// The side of a box that is shortest against the rounding of the domain's coordinates, in
/// epsilons.
template <class T>
double width_in_roundings(const Box<T>& box, const Box<T>& domain) {
  T least = infinity<T>();
  for (int axis = 0; axis < box.dimension; ++axis) {
    const T reach = std::max<T>(abs(domain.lower[axis]), abs(domain.upper[axis]));
    least = std::min<T>(least, box.extent(axis) / (reach * epsilon<T>()));
  }
  return to_double(least);
}

/// The same for a piece, which may be a layer far thinner than its leaf.
template <class T>
double thickness_in_roundings(const typename BrokenMesh<T>::NumberedPiece& piece,
                              const Box<T>& domain) {
  const Box<T>& box = piece.leaf->box;
  T share = piece.piece->basis.polynomials.volume;
  for (int axis = 0; axis < box.dimension; ++axis) share /= box.extent(axis);
  return to_double(share) * width_in_roundings(box, domain);
}

/// The squared error that rounding alone would show on a piece: that of its level, of its points,
/// and of the whole solution, which has the given energy.
template <class T>
double noise_of(const typename BrokenMesh<T>::NumberedPiece& piece,
                const PieceFunction<T>& function, const Box<T>& domain, double energy) {
  const PiecePolynomials<T>& polynomials = piece.piece->basis.polynomials;
  const double of_level =
      to_double(square<T>(epsilon<T>() * function.integral * polynomials.integral_scale));
  const double of_points =
      to_double(function.energy) / square(thickness_in_roundings<T>(piece, domain));
  const double of_others = square(16 * to_double(epsilon<T>())) * energy;
  return square(8.0 * piece.leaf->degree) * (of_level + of_points + of_others);
}

template <class T>
void add_defects(const BrokenMesh<T>& mesh, std::span<const SurfaceDefects> defects,
                 std::vector<double>& errors) {
  const std::vector<double> tails = errors;
  const auto side = [&](Index number) {
    const auto& piece = mesh.pieces[number];
    return ResidualSide::of(piece.piece->basis.polynomials);
  };
  for (std::size_t s = 0; s < defects.size(); ++s) {
    const Index first = mesh.surfaces[s].first;
    const Index second = mesh.surfaces[s].second < 0 ? first : mesh.surfaces[s].second;
    const double error = defect_energy(defects[s], side(first), side(second));
    // The piece that is the worse resolved is to blame.
    const double both = tails[first] + tails[second], share = both > 0 ? tails[first] / both : 0.5;
    errors[first] += share * error;
    errors[second] += both > 0 ? tails[second] / both * error : error / 2;
  }
}

/// What a squared error on a piece makes of the relative errors of the probes.
template <class T>
double effect_on_probes(const typename BrokenMesh<T>::NumberedPiece& piece, double squared,
                        std::span<const Probe> probes, double largest_value) {
  const Box<T>& box = piece.leaf->box;
  double effect = 0;
  for (const Probe& probe : probes) {
    double distance = 0, volume = 1, longest = 0;
    for (int axis = 0; axis < box.dimension; ++axis) {
      const double side = to_double(box.extent(axis));
      const double offset = to_double(T(probe.point[axis]) - box.lower[axis]) / side;
      distance = std::max({distance, -offset, offset - 1});
      volume *= side;
      longest = std::max(longest, side);
    }
    if (distance > 1) continue;
    const double stiffness = to_double(piece.piece->basis.polynomials.stiffness());
    const double error = longest * sqrt(squared / (stiffness * volume)) / piece.leaf->degree;
    const double size = std::max(abs(from_decimal<double>(probe.value)), 1e-4 * largest_value);
    // What a cell at a distance adds is like the error of a smooth function there.
    effect +=
        error / size * pow(1 + distance + sqrt(distance * (2 + distance)), -2 * piece.leaf->degree);
  }
  return effect;
}

}  // namespace

template <class T>
std::vector<LeafError> leaf_errors(const BrokenMesh<T>& mesh,
                                   const std::vector<PieceFunction<T>>& functions,
                                   std::span<const SurfaceDefects> defects,
                                   std::span<const Probe> probes) {
  std::vector<double> errors(functions.size()), decays(functions.size());
  std::vector<unsigned> axes(functions.size());
  parallel_for(std::ssize(errors), [&](Index number) {
    const auto& piece = mesh.pieces[number];
    const Spectrum spectrum(*piece.piece, functions[number]);
    errors[number] = spectrum.next();
    decays[number] = spectrum.decay();
    axes[number] = rough_axes(piece.leaf->box, *piece.piece, functions[number]);
  });
  add_defects(mesh, defects, errors);

  double energy = 0, largest_value = 0;
  for (const PieceFunction<T>& function : functions) {
    energy += to_double(function.energy);
    largest_value = std::max(largest_value, abs(to_double(function.integral / function.measure)));
  }
  std::vector<LeafError> result(mesh.tree.size());
  std::vector<double> worst(mesh.tree.size(), -1);
  for (std::size_t number = 0; number < errors.size(); ++number) {
    const auto& piece = mesh.pieces[number];
    double error = errors[number];
    if (const auto& shortfall = piece.leaf->cut.shortfall) {
      error += to_double(functions[number].energy) * pow(10, -shortfall->digits);
    }
    LeafError& leaf = result[piece.node];
    leaf.squared += error;
    if (error > noise_of<T>(piece, functions[number], mesh.boxes[0], energy)) {
      leaf.priority +=
          error / (energy + error) + effect_on_probes<T>(piece, error, probes, largest_value);
    }
    if (error <= worst[piece.node]) continue;
    worst[piece.node] = error;
    leaf.decay = decays[number];
    leaf.rough_axes = axes[number];
    leaf.is_too_small = width_in_roundings(piece.leaf->box, mesh.boxes[0]) < 1 << 15;
  }
  return result;
}

template <class T>
double rounding_of_geometry(const BrokenMesh<T>& mesh,
                            const std::vector<PieceFunction<T>>& functions) {
  double energy = 0, error = 0;
  for (std::size_t number = 0; number < functions.size(); ++number) {
    const double own = to_double(functions[number].energy);
    energy += own;
    // A coordinate is rounded by a quarter of an epsilon on average.
    error += own / std::max(4 * thickness_in_roundings<T>(mesh.pieces[number], mesh.boxes[0]), 1.0);
  }
  return energy > 0 ? error / energy : 0;
}

#define KERF_INSTANTIATE(T)                                                                        \
  template double rounding_of_geometry(const BrokenMesh<T>&,                                       \
                                       const std::vector<PieceFunction<T>>&);                      \
  template std::vector<LeafError> leaf_errors(                                                     \
      const BrokenMesh<T>&, const std::vector<PieceFunction<T>>&, std::span<const SurfaceDefects>, \
      std::span<const Probe>);
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf::xfem
