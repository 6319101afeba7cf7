#include "solvers/method/capabilities.h"

#include <algorithm>

#include <fmt/core.h>

#include "solvers/method/method.h"

namespace kerf {
namespace {

struct FeatureUse {
  Feature feature;
  const char* description;
  bool is_used;
};

/// Whether two materials are followed by a void, whose Dirichlet values are the only [[boundary]].
bool has_plain_void(const Problem& problem) {
  if (problem.material_count() != 3 || problem.boundaries.size() != 1) return false;
  const Boundary& entry = problem.boundaries.front();
  return !problem.material(0).is_void && !problem.material(1).is_void &&
         entry.on == std::vector<BoundaryPlace>{{BoundaryPlace::Kind::hole, 2}} && !entry.where &&
         entry.type == BoundaryType::dirichlet;
}

std::vector<FeatureUse> uses_in(const Problem& problem) {
  bool has_void = false, has_tensor = false, has_reaction = false;
  for (int number = 0; number < problem.material_count(); ++number) {
    const Material& material = problem.material(number);
    has_void |= material.is_void;
    has_tensor |= !material.tensor.empty();
    has_reaction |= !material.reaction.is_zero();
  }
  const bool is_plain = has_plain_void(problem);
  const auto resists = [](const Interface& law) {
    return law.insulates || !law.resistance.is_zero();
  };
  return {
      {Feature::one_material, "a single material", problem.material_count() == 1},
      {Feature::many_materials, "more than two materials",
       problem.material_count() > 2 && !is_plain},
      {is_plain ? Feature::voids : Feature::boundary_conditions, "a void", has_void},
      {Feature::boundary_conditions, "a [[boundary]]", !problem.boundaries.empty() && !is_plain},
      {Feature::periodic_axes, "a periodic axis", std::ranges::count(problem.periodic, true) > 0},
      {Feature::axisymmetry, "axisymmetry", problem.axisymmetric},
      {Feature::tensors, "a matrix as a coefficient", has_tensor},
      {Feature::reaction, "a reaction term", has_reaction},
      {Feature::resistance, "a contact resistance",
       std::ranges::any_of(problem.interfaces, resists)},
      {Feature::own_outputs, "an [[output]]", !problem.outputs.empty()}};
}

/// What the method lacks, in words; empty if nothing.
std::string lacking(const Method& method, const std::vector<FeatureUse>& uses) {
  std::string list;
  for (const FeatureUse& use : uses) {
    if (!use.is_used || std::ranges::count(method.features, use.feature) > 0) continue;
    list += fmt::format("{}{}", list.empty() ? "" : " or ", use.description);
  }
  return list;
}

}  // namespace

std::vector<Feature> all_features() {
  std::vector<Feature> features = {Feature::voids};
  for (const FeatureUse& use : uses_in({})) {
    if (use.feature != features.back()) features.push_back(use.feature);
  }
  return features;
}

void require_capable(const Method& method, const Problem& problem,
                     const std::vector<Method>& alternatives) {
  const std::vector<FeatureUse> uses = uses_in(problem);
  const std::string lacks = lacking(method, uses);
  if (lacks.empty()) return;
  std::string advice;
  for (const Method& other : alternatives) {
    if (!lacking(other, uses).empty()) continue;
    advice += (advice.empty() ? "; use --method " : " or ") + other.name;
  }
  throw InputError(
      fmt::format("the method {} cannot solve a problem with {}{}", method.name, lacks, advice));
}

}  // namespace kerf
