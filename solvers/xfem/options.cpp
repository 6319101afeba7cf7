#include "solvers/xfem/options.h"

#include <algorithm>

#include "solvers/method/options.h"
#include "solvers/numeric/errors.h"

namespace kerf::xfem {
namespace {

template <class Enum>
Enum choice(const Settings& settings, std::string_view name, Enum unless_given = {}) {
  const auto& choices = std::ranges::find(option_specs(), name, &OptionSpec::name)->choices;
  const auto found = std::ranges::find(choices, option_text(settings, name));
  return found == choices.end() ? unless_given : static_cast<Enum>(found - choices.begin());
}

int default_factor(Penalty penalty, Variant variant) {
  if (penalty == Penalty::eig) return 4;
  if (penalty == Penalty::harmonic) return 12;
  if (penalty == Penalty::degree) return 1;
  return variant == Variant::lifting ? 1 : 20;
}

template <class T>
Scheme<T> chosen_scheme(const Settings& settings) {
  const auto variant = choice<Variant>(settings, "scheme");
  const Penalty penalty = choice(
      settings, "penalty", variant == Variant::lifting ? Penalty::min_coefficient : Penalty::eig);
  const std::optional<T> gap = option_number<T>(settings, "asymmetry");
  if (gap && variant != Variant::nonsymmetric) {
    throw InputError("the option asymmetry needs --scheme nonsymmetric");
  }
  return {variant,
          choice<Weights>(settings, "weights"),
          penalty,
          option_number<T>(settings, "penalty-factor").value_or(default_factor(penalty, variant)),
          *option_number<T>(settings, "weight-threshold", Range::non_negative),
          *option_number<T>(settings, "lifting-factor"),
          gap.value_or(2),
          *option_number<T>(settings, "flux-penalty", Range::non_negative)};
}

}  // namespace

const std::vector<OptionSpec>& option_specs() {
  static const std::vector<OptionSpec> specs = {
      {"scheme",
       "How materials in perfect contact are coupled",
       "symmetric",
       {"symmetric", "nonsymmetric", "lifting"}},
      {"asymmetry", "1 - beta in the nonsymmetric scheme; by default 2", ""},
      {"weights",
       "Weights of the mean flux; volume gives those of the papers",
       "eig",
       {"eig", "volume", "harmonic", "equal"}},
      {"penalty",
       "Formula of the penalty: eig, or min-coefficient with the lifting scheme",
       "",
       {"eig", "plain", "max-coefficient", "min-coefficient", "harmonic", "degree"}},
      {"penalty-factor", "The factor eta of the penalty; its default goes with the formula", ""},
      {"flux-penalty", "This times h / p^2 penalises the jump of the flux", "0"},
      {"weight-threshold", "With volume weights, a part below this times h gets no weight", "1"},
      {"cell-size",
       "What h means in weights and penalties",
       "side",
       {"side", "diameter", "circumdiameter"}},
      {"lifting-factor", "The factor of the lifting term; 2 or more is stable", "2"},
      {"lifting-space",
       "Polynomials of the lifting; total-degree can be unstable on boxes",
       "element",
       {"element", "total-degree"}},
      {"copies",
       "A node has a copy for each connected part of a material around it, or for each material",
       "component",
       {"component", "side"}},
      {"basis", "Basis of the space near the interface", "fitted", {"fitted", "nodal"}},
      {"multigrid",
       "The cycle of --solver multigrid; two-subspace is the paper's",
       "nested",
       {"nested", "two-subspace", "two-subspace-cg"}},
      {"adapt", "Refine cells and degrees until the estimate is at most this", ""},
      {"quadrature-digits", "Accuracy of the cut rules; by default, beyond the error's", ""},
      {"quadrature-order", "Gauss rules of this order on every smooth piece, whatever their error",
       ""},
      {"load",
       "Integrate the source itself, or its nodal interpolant in each material",
       "exact",
       {"exact", "interpolated"}},
      {"interpolant", "Also measure the distance to the nodal interpolant", "off", {"off", "on"}},
      {"analysis",
       "Also measure the error in the norm of the scheme, and the constants of its lemmas",
       "off",
       {"off", "on"}},
      {"inertia", "Also count the negative eigenvalues of the matrix", "off", {"off", "on"}},
      {"contraction",
       "Also measure the energy norm of a step of the two-subspace iteration",
       "off",
       {"off", "on"}},
  };
  return specs;
}

template <class T>
Options<T>::Options(const Settings& settings)
    : scheme(chosen_scheme<T>(settings)),
      cell_size(choice<CellSize>(settings, "cell-size")),
      lifting_space(choice<LiftingSpace>(settings, "lifting-space")),
      copies(choice<Copies>(settings, "copies")),
      basis(choice<Basis>(settings, "basis")),
      cycle(choice<Cycle>(settings, "multigrid")),
      source(choice<Source>(settings, "load")),
      quadrature_digits(option_number<double>(settings, "quadrature-digits")),
      quadrature_order(option_count(settings, "quadrature-order")),
      measure_interpolant(choice<bool>(settings, "interpolant")),
      measure_inertia(choice<bool>(settings, "inertia")),
      measure_contraction(choice<bool>(settings, "contraction")),
      analyses(choice<bool>(settings, "analysis")) {
  if (quadrature_order && quadrature_digits) {
    throw InputError("give either --quadrature-order or --quadrature-digits");
  }
  constexpr int highest_order = 199;
  if (quadrature_order > highest_order) {
    throw InputError("--quadrature-order must be at most " + std::to_string(highest_order));
  }
  if (quadrature_order && *quadrature_order < 2 * settings.degree) {
    throw InputError("--quadrature-order must be at least twice the degree");
  }
  if (measure_contraction && (cycle != Cycle::two_subspace || basis != Basis::nodal)) {
    throw InputError("the option contraction needs --multigrid two-subspace and --basis nodal");
  }
}

#define KERF_INSTANTIATE(T) template struct Options<T>;
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf::xfem
