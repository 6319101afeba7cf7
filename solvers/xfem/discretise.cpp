#include "solvers/xfem/discretise.h"

#include <algorithm>

#include <fmt/core.h>

#include "solvers/mesh/classify.h"
#include "solvers/method/rough/rough_warnings.h"
#include "solvers/numeric/parallel.h"
#include "solvers/xfem/distributed/agreement.h"
#include "solvers/xfem/forms/boundary_values.h"
#include "solvers/xfem/forms/piece_terms.h"
#include "solvers/xfem/forms/regular_terms.h"
#include "solvers/xfem/output/thin_layers.h"
#include "solvers/xfem/output/unused.h"

namespace kerf::xfem {
namespace {

/// From degree 3 on, values interpolated at the equally spaced nodes of a simplex would keep the
/// outputs from their order 2p. The papers' space interpolates them all the same.
Clamping clamping_for(const Settings& settings, Copies copies) {
  const bool is_too_coarse = settings.mesh == MeshKind::simplex && settings.degree > 2;
  return is_too_coarse && copies == Copies::component ? Clamping::if_constant : Clamping::always;
}

template <class T>
PolynomialOptions polynomial_options(const Setup<T>& setup) {
  const std::shared_ptr<const Modes>& modes = setup.space.nodes.modes();
  PolynomialOptions result{modes};
  if (setup.options.scheme.variant == Variant::lifting) {
    result.lifting_modes =
        setup.options.lifting_space == LiftingSpace::element
            ? modes
            : std::make_shared<Modes>(Family::total, modes->dimension, modes->degree);
  }
  result.damps_high_modes =
      setup.options.basis == Basis::fitted && modes->family == Family::tensor && modes->degree > 3;
  result.gram_growth = setup.accuracy.gram_growth;
  return result;
}

template <class T>
void warn_of_shortfall(const Setup<T>& setup, const std::optional<Shortfall<T>>& shortfall,
                       std::vector<std::string>& warnings) {
  const Grid<T>& grid = setup.space.grid;
  std::string own;
  // The digits of a rule are relative to its cell, which is a small part of the whole.
  const double of_grid = std::log10(std::ranges::max(grid.blocks().size));
  if (shortfall && shortfall->digits + of_grid < setup.accuracy.result_digits) {
    own = fmt::format(
        "near {} the interface could be integrated to only {:.0f} digits, as at a cusp, and that "
        "may "
        "limit the result; a higher precision reaches more",
        describe(shortfall->place, grid.dimension()), floor(shortfall->digits));
  }
  for (const std::string& text : setup.ranks.exchange(own)) {
    if (!text.empty()) return warnings.push_back(text);
  }
}

template <class T>
RegularOperator<T> own_operator(const Setup<T>& setup, const Shapes<T>& shapes,
                                const CutTopology& topology, std::vector<Index> cells) {
  if (!setup.ownership.owns_all()) {
    std::erase_if(cells, [&](Index cell) { return !setup.ownership.owns(cell); });
  }
  return regular_operator(setup.data, setup.space, shapes, topology, cells);
}

/// Leaves only the bases of the rank's own cells, and returns the others.
template <class T>
std::map<Index, PieceBasis<T>> take_halo(const CutTopology& topology,
                                         const CellOwnership& ownership,
                                         ByPiece<PieceBasis<T>>& bases) {
  std::map<Index, PieceBasis<T>> halo;
  if (ownership.owns_all()) return halo;
  for (Index piece = 0; piece < std::ssize(bases); ++piece) {
    if (ownership.owns(topology.pieces[piece].cell)) continue;
    if (bases[piece]) halo.emplace(piece, std::move(*bases[piece]));
    bases[piece].reset();
  }
  return halo;
}

template <class T>
std::optional<FloatingBodies> find_floating(const Setup<T>& setup, const SystemTerms<T>& parts,
                                            const std::vector<CoupledSurface<T>>& surfaces) {
  if (!may_float(setup.problem)) return std::nullopt;
  Bodies bodies(setup.space.nodes, *parts.topology, parts.dofs);
  const std::vector<BodySurvey> surveys = setup.ranks.pool(
      survey_bodies(bodies, *parts.topology, parts.regular, parts.bases, surfaces));
  FloatingBodies floating(std::move(bodies), surveys);
  if (std::ranges::max(floating.pins) < 0) return std::nullopt;
  return floating;
}

}  // namespace

template <class T>
Setup<T>::Setup(const Problem& stated, const Settings& settings, const Ranks& all_ranks)
    : problem(stated),
      ranks(all_ranks),
      options(settings),
      data(problem),
      materials(problem.level_sets(), data.box, problem.dividers()),
      space({data.box, settings.cells, settings.mesh}, settings.degree, options.cell_size),
      block_materials(classify_blocks(space.grid, materials)),
      accuracy(choose_accuracy(data, space.grid, block_materials, settings.degree,
                               options.quadrature_digits)),
      rough(problem, space.grid, accuracy.regular_points),
      clamping(clamping_for(settings, options.copies)),
      blocks(space.grid, data, block_materials, clamping),
      ownership(space.grid, blocks.kinds, data.periodic, ranks.rank(), ranks.count()) {
  if (!options.quadrature_order) return;
  accuracy.assembly.fixed_points = *options.quadrature_order / 2 + 1;
  accuracy.regular_points = accuracy.assembly.fixed_points;
}

template <class T>
CutGrid<T> divide(const Setup<T>& setup, std::vector<std::string>& warnings) {
  const Space<T>& space = setup.space;
  const PieceQuadrature<T> quadrature(setup.materials, setup.accuracy.assembly);
  const PieceIntegrator<T> integrator(setup.data, polynomial_options(setup), space.cell_size);
  const CellCutter<T> cutter{
      space,       setup.data,          quadrature, integrator, setup.options.copies,
      setup.rough, setup.options.source};
  ExaminedCells<T> examined = examine_cells(cutter, setup.blocks, setup.clamping, setup.ownership);

  CutTopology topology =
      make_topology(space.grid, setup.blocks.kinds,
                    pool_findings(setup.ranks, std::move(examined.borders.findings)), cutter.copies,
                    setup.data.is_axis[0]);
  if (std::ranges::max(topology.cells) == CutTopology::void_cell) {
    throw InputError("the voids fill the whole box, so there is nothing to solve");
  }
  Occurrences occurrences = pool_occurrences(setup.ranks, examined.borders.occurrences);
  occurrences.merge(setup.blocks.occurrences);
  CutGrid<T> cut =
      cut_grid(cutter, setup.materials, std::move(examined), std::move(topology), setup.ownership);

  std::ranges::move(find_unused(setup.problem, occurrences), std::back_inserter(warnings));
  std::ranges::move(find_thin_layers(setup.problem, space, cut, setup.ranks),
                    std::back_inserter(warnings));
  std::ranges::move(warn_of_rough_data(setup.problem, setup.rough.data, setup.rough.blocks),
                    std::back_inserter(warnings));
  warn_of_shortfall(setup, cut.shortfall, warnings);
  return cut;
}

template <class T>
Discretisation<T> discretise(const Setup<T>& setup, CutGrid<T> cut, const Subspace<T>& subspace) {
  const Space<T>& space = setup.space;
  const CutTopology& topology = *cut.topology;
  std::optional<DofMap> dofs;
  std::optional<RegularOperator<T>> regular, at_boundary;
  FittedBases<T> fitted;
  concurrently({[&] {
                  const Shapes<T> shapes =
                      make_shapes(space.nodes, space.grid.spacing(), setup.accuracy.regular_points);
                  regular = own_operator(setup, shapes, topology, topology.regular_cells());
                  at_boundary = own_operator(setup, shapes, topology,
                                             topology.regular_cells_at_boundary(space.grid));
                },
                [&] { dofs.emplace(space.nodes, topology); }});

  Vector<T> load;
  std::vector<T> values;
  SurfaceTerms<T> on_surfaces;
  concurrently({[&] {
                  load = regular_load(setup.data, space, regular->cells(), setup.rough,
                                      setup.options.source, dofs->size());
                  values = boundary_values(setup.data, space, *dofs);
                },
                [&] {
                  if (setup.options.basis == Basis::fitted) {
                    fitted =
                        fit_bases(space, topology, *dofs, std::move(cut.polynomials), subspace);
                  } else {
                    fitted.bases =
                        nodal_bases(space, topology, std::move(cut.polynomials), subspace);
                  }
                  on_surfaces = surface_terms(setup.data, space, setup.options.scheme, topology,
                                              fitted.bases, std::move(cut.surfaces));
                }});
  const std::vector<Index> dropped =
      agree_on_basis(setup.ranks, topology, setup.ownership, *dofs, fitted);
  std::map<Index, PieceBasis<T>> halo = take_halo(topology, setup.ownership, fitted.bases);

  SystemTerms<T> parts{cut.topology,
                       std::move(*dofs).without(dropped),
                       space.grid.spacing(),
                       std::move(*regular),
                       std::move(*at_boundary),
                       std::move(fitted.bases),
                       std::move(on_surfaces.terms),
                       std::move(values),
                       setup.options.is_symmetric()};
  std::ranges::move(reaction_terms(parts.bases), std::back_inserter(parts.terms));
  std::optional<FloatingBodies> floating = find_floating(setup, parts, on_surfaces.surfaces);
  for (const Index pin : floating ? floating->pins : std::vector<Index>()) {
    if (pin >= 0 && parts.bases[pin]) parts.terms.push_back(pinning_term(pin, *parts.bases[pin]));
  }
  for (std::size_t k = 0; setup.ranks.rank() == 0 && k < cut.void_volumes.size(); ++k) {
    cut.void_volumes[k] += setup.blocks.void_volumes[k];
  }
  return {{std::move(parts), std::move(load)},
          std::move(cut.finder),
          std::move(on_surfaces.surfaces),
          std::move(halo),
          std::move(floating),
          std::move(cut.void_volumes)};
}

#define KERF_INSTANTIATE(T)                                               \
  template struct Setup<T>;                                               \
  template CutGrid<T> divide(const Setup<T>&, std::vector<std::string>&); \
  template Discretisation<T> discretise(const Setup<T>&, CutGrid<T>, const Subspace<T>&);
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf::xfem
