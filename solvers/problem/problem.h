#pragma once

#include <array>
#include <compare>
#include <optional>
#include <string>
#include <vector>

#include "solvers/expression/expression.h"
#include "solvers/numeric/point.h"
#include "solvers/problem/problem_text.h"

namespace kerf {

/// The two sides of a level set, which is negative inside. They are also the numbers of the first
/// two materials.
enum Side : int { inside = 0, outside = 1 };
inline constexpr std::array<Side, 2> both_sides = {inside, outside};

/// "inside" or "outside".
inline std::string name_of(Side side) {
  return side == inside ? "inside" : "outside";
}

/// The data of one material. They need only be valid where that material is.
struct Material {
  Expression coefficient{};  ///< For a tensor, the mean of its diagonal. A void has 1.
  Expression source{};
  Expression dirichlet{};  ///< u on the faces of the box that no Boundary covers.
  std::optional<Expression> solution{};
  std::string name{};
  bool is_void = false;
  std::vector<Expression> tensor{};  ///< Row by row; empty if the coefficient is a scalar.
  Expression reaction{};
};
using SideData = Material;

/// What holds where two materials meet, with n pointing from the first to the second:
///
///     u_first - u_second = jump - resistance * (the mean of the two a du/dn),
///     (a du/dn)_first - (a du/dn)_second = flux_jump.
struct Interface {
  int first = 0, second = 1;
  Expression jump{}, flux_jump{}, resistance{};
  /// Whether the resistance is infinite. `resistance` is then zero, and `own_fluxes` take the place
  /// of both conditions.
  bool insulates = false;
  std::array<Expression, 2> own_fluxes{};  ///< a du/dn of the first and of the second.

  /// The same law, seen from the other material.
  Interface reversed() const;
};

/// A face of the box or the surface of a void.
struct BoundaryPlace {
  enum class Kind { face, hole };
  Kind kind = Kind::face;
  /// For a face 2 * axis, plus 1 at the upper end. For a hole, the void material.
  int number = 0;

  auto operator<=>(const BoundaryPlace&) const = default;  // NOLINT(modernize-use-nullptr)
};

inline constexpr std::array<const char*, 2 * max_dimension> face_names = {"xmin", "xmax", "ymin",
                                                                          "ymax", "zmin", "zmax"};

/// u = value, a du/dn = value, or a du/dn + transfer u = value, with n leaving the material.
enum class BoundaryType { dirichlet, neumann, robin };

/// A condition on some places. The first one that fits a point holds there.
struct Boundary {
  std::vector<BoundaryPlace> on{};
  std::optional<Expression> where{};  ///< A level set that is negative where the entry fits.
  bool where_is_closed = false;       ///< Whether it fits where that is zero, too.
  BoundaryType type = BoundaryType::dirichlet;
  Expression value{};  ///< As given; see Problem::boundary_value().
  Expression transfer{};
};

/// An integral that the user asks for: over a surface, one material, or else all materials.
struct Integral {
  std::string name{};
  Expression integrand{};  ///< May hold Variable::u and its derivatives.
  std::optional<int> material{};
  std::optional<BoundaryPlace> surface{};
};

/// -div(a grad u) + c u = f in a box. A point belongs to the first material whose level set is
/// negative there, and the last material takes the rest.
///
/// The first two materials and what holds between them have members of their own. Code for any
/// number of materials reads them through material(), level_sets() and interface_between().
struct Problem {
  std::string title;
  int dimension = 2;
  std::array<Expression, max_dimension> lower, upper;  ///< Corners of the box; constants.
  Expression levelset;  ///< That of the first material; -1 if there is no other.
  /// The first two materials. A single material fills both.
  std::array<Material, 2> sides = {{{.name = "inside"}, {.name = "outside"}}};
  Expression jump;       ///< The Interface::jump from the first material to the second.
  Expression flux_jump;  ///< Likewise.

  bool has_one_material = false;
  std::vector<Material> further_materials{};    ///< From the third on.
  std::vector<Expression> further_levelsets{};  ///< From the second on.
  /// The entries as given, but for the jumps between the first two materials, which are above.
  std::vector<Interface> interfaces{};
  std::vector<Boundary> boundaries{};
  std::vector<Integral> outputs{};
  /// u - mean_gradient . x is periodic along these axes.
  std::array<bool, max_dimension> periodic{};
  std::array<Expression, max_dimension> mean_gradient{};  ///< Constants.
  bool axisymmetric = false;                              ///< In 2-D, with x as the radius.
  /// About keys that have no effect, or another than they seem to. A solve passes them on.
  std::vector<std::string> warnings{};

  int material_count() const;
  const Material& material(int number) const;
  Material& material(int number);
  /// One for each material but the last.
  std::vector<Expression> level_sets() const;
  /// The distinct level sets of all `where`.
  std::vector<Expression> dividers() const;
  /// A level set that is negative just where the material is. It holds all earlier ones.
  Expression region_of(int number) const;

  /// Whether every material that is not void has one.
  bool has_solution() const;

  /// What holds between two materials that are not void, with the data given or derived.
  Interface interface_between(int first, int second) const;
  /// The value of one of `boundaries` where a material meets it, given or derived.
  Expression boundary_value(int entry, int number) const;

  /// Whether a face of the box is the axis of a body of revolution, which needs no condition.
  bool is_axis(int face) const;
  /// That of the face or the void.
  std::string name_of(BoundaryPlace place) const;
  /// The faces, and then the voids.
  std::vector<BoundaryPlace> boundary_places() const;

  template <class T>
  Box<T> box() const;
};

/// How much of a problem must be given.
enum class Needs { everything, domain };

/// Parses and checks the text, and derives the data from the solution where one is given. With
/// Needs::domain only the box and the names and level sets of the materials are read. Throws
/// KeyError.
Problem make_problem(const ProblemText& text, Needs needs = Needs::everything);

}  // namespace kerf
