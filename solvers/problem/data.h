#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "solvers/problem/field.h"
#include "solvers/problem/problem.h"

namespace kerf {

template <class T>
class Program;

/// A problem's data compiled for one scalar type. Any number of threads may use it at once. The
/// data of interfaces and boundaries are derived and compiled when they are first asked for.
template <class T>
struct ProblemData {
  explicit ProblemData(const Problem& problem);

  struct MaterialFields {
    std::string name;
    bool is_void;
    Field<T> coefficient;            ///< For a tensor, the mean of its diagonal.
    std::optional<Field<T>> tensor;  ///< Components: the entries, row by row.
    Field<T> reaction, source, dirichlet;
    /// Components: u, then its derivative along each axis of the problem.
    std::optional<Field<T>> solution;
  };

  /// See Interface. Evaluate these with normals that point from `first` to `second`.
  struct InterfaceFields {
    int first, second;
    Field<T> jump, flux_jump, resistance;
    bool insulates;
    std::optional<std::array<Field<T>, 2>> own_fluxes;  ///< Only if it insulates.
  };

  /// Evaluate these with normals that leave the material.
  struct BoundaryFields {
    BoundaryType type;
    Field<T> value, transfer;
  };

  /// An integral over `surface`, over `material`, or with neither over all materials.
  struct OutputFields {
    std::string name;
    std::optional<int> material;
    std::optional<BoundaryPlace> surface;
    int dimension;
    std::shared_ptr<const Program<T>> integrand;

    /// Whether it is an integral over the volume of this material, and perhaps of others.
    bool covers(int number) const { return !surface && material.value_or(number) == number; }

    /// The integrand. `jets` holds u at all points, then each derivative at all points; `normals`
    /// is empty in a volume. Throws InputError where a value is not finite.
    void at(std::span<const Point<T>> points, std::span<const Point<T>> normals,
            std::span<const T> jets, std::vector<T>& values) const;
  };

  Box<T> box;
  std::vector<MaterialFields> materials;
  std::array<bool, max_dimension> periodic;
  Point<T> mean_gradient{};
  bool axisymmetric;
  std::array<bool, 2 * max_dimension> is_axis{};  ///< Problem::is_axis() for each face.
  std::vector<OutputFields> outputs;

  /// For two materials that are not void, in either order. `first` is the lower number.
  const InterfaceFields& between(int a, int b) const;

  /// The positions in Problem::boundaries of the entries that can hold on a place, in order, up to
  /// the first that has no `where`.
  std::span<const int> entries_on(BoundaryPlace place) const;
  /// Whether no `where` matters on the place.
  bool is_uniform(BoundaryPlace place) const;
  /// The first entry that fits a point of the place, or -1.
  int entry_at(BoundaryPlace place, const Point<T>& point) const;
  /// What an entry prescribes where a material meets it. For -1, the material's `dirichlet`.
  const BoundaryFields& condition(int entry, int material) const;

 private:
  struct Surfaces;
  std::shared_ptr<Surfaces> surfaces_;
};

}  // namespace kerf
