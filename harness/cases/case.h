#pragma once

#include <map>
#include <set>

#include "harness/cases/node.h"
#include "harness/runs/sweep.h"

namespace kerf::harness {

enum class Tier { quick, full };

inline std::string name_of(Tier tier) {
  return tier == Tier::full ? "full" : "quick";
}

/// One row of a table or study.
struct Row {
  Assignments keys{};
  Assignments columns{};    ///< The keys and what is derived from them.
  Assignments published{};  ///< As printed, without the empty ones.
  bool quick = true;
  double cost = 0;
  double resolution = 0;  ///< Proportional to 1/h.
  int previous = -1;      ///< The row before it in its series, if there is one.
  /// By the name of the variant; the row's own run has none.
  std::map<std::string, Request> requests{};
  std::set<std::string> slow_variants{};  ///< Those that the quick tier leaves out of a quick row.
  bool has_cost = false;                  ///< Whether the case states one.

  bool in(Tier tier) const { return quick || tier == Tier::full; }
  bool runs(const std::string& variant, Tier tier) const {
    return tier == Tier::full || (quick && !slow_variants.contains(variant));
  }
  double cost_of_run() const { return cost / static_cast<double>(requests.size()); }
  double cost_in(Tier tier) const {
    if (tier == Tier::full) return cost;
    return quick ? cost - cost_of_run() * static_cast<double>(slow_variants.size()) : 0;
  }
};

/// A column of computed numbers.
struct Value {
  /// `measured` is an error, a count of iterations, or anything else that is no size or order.
  enum class Kind { measured, size, order };

  std::string name, label;
  Kind kind = Kind::measured;
  int order_of = -1;  ///< For an order, the position of its value.
  Node definition{};
};

enum class Statistic { each, last, order, slope, spread, range };
enum class Scale { log_log, log_y, log_x, linear };
enum class Subject { mesh, fitted_mesh, solution };

Statistic statistic_of(const Node& claim);
Scale scale_of(const Node& plot);
Subject subject_of(const Node& picture);

/// A table or a study, as docs/cases.md describes it. Its keys have been checked.
struct Case {
  std::string name{}, title{}, citation{}, description{};
  std::vector<std::string> findings{};
  bool is_published = false;
  std::string refine{};
  std::vector<std::string> variants{};
  std::vector<Row> rows{};
  std::vector<Value> values{};
  std::vector<Node> claims{}, plots{}, pictures{};
  /// The keys that say what each row solves, and from which bounds and orders take their numbers.
  Node setup{};

  /// The rows for which the `where` of a claim, plot or picture holds, grouped by its `by`.
  std::vector<Group> groups(const Node& table) const;

  /// The position of a value, or -1.
  int find_value(std::string_view value_name) const;
};

/// Reads a case, and its table from the folder `published` if it has one. Throws InputError.
Case read_case(const std::filesystem::path& file, const std::filesystem::path& published);

/// The case files under a folder that the names select, in order; all of them if there is no name.
/// A name selects the case of that name or, failing that, the cases that start with it or lie in a
/// folder so called. Throws InputError if one selects nothing.
std::vector<std::filesystem::path> select_cases(const std::filesystem::path& folder,
                                                const std::vector<std::string>& names);

}  // namespace kerf::harness
