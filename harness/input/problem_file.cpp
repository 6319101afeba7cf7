#include "harness/input/problem_file.h"

#include <algorithm>

#include <fmt/core.h>
#include <toml++/toml.h>

#include "harness/input/exact_toml.h"
#include "harness/input/problem_table.h"
#include "harness/input/text_file.h"
#include "solvers/expression/suggest.h"

namespace kerf::harness {
namespace {

using Overrides = std::vector<std::pair<std::string, std::string>>;

constexpr std::size_t max_file_kib = 256;

/// What most likely upset the TOML parser in a line.
std::string syntax_hint(std::string_view text, std::size_t line_number) {
  for (; line_number > 1; --line_number) text.remove_prefix(text.find('\n') + 1);
  const std::string_view line = text.substr(0, std::min(text.find('\n'), text.find('#')));
  const auto has = [&](std::string_view part) { return line.find(part) != std::string_view::npos; };
  if (has("\ufffd")) return "; save the file as UTF-8";
  if (has("\\")) return "; write a backslash as \\\\, and formulas without LaTeX";
  if (!has("=") || has("\"") || has("'")) return "";
  if (has(",") && !has("[") && !has("(")) return "; decimals take a point, as in 0.5";
  return "; a formula goes in quotes, as in \"1/7\"";
}

template <class Text>
void read_material_data(const ProblemTable& table, Text& text) {
  text.is_void = table.flag("void");
  if (table.is_list("coefficient")) {
    text.tensor = table.rows("coefficient", "a matrix is a list of rows, as in [[2, 1], [1, 3]]");
  } else {
    text.coefficient = table.formula("coefficient");
  }
  text.reaction = table.formula("reaction");
  text.solution = table.formula("solution");
  text.source = table.formula("source");
  text.dirichlet = table.formula("dirichlet");
}

/// The text of a problem file, and where each key came from.
class ProblemFile {
 public:
  ProblemFile(const std::string& content, std::string file, const Overrides& overrides)
      : file_(std::move(file)), places_{file_} {
    const toml::table root = parse(content);
    if (root.empty()) throw InputError(file_ + ": the file is empty; a problem needs a [domain]");
    const ProblemTable top(root, "", "", places_);
    text_.title = top.text("title");
    const ProblemTable parameters = top.table("parameters");
    for (const std::string& name : parameters.names()) {
      text_.parameters.emplace_back(name, parameters.formula(name));
    }
    read_domain(top.table("domain"));
    read_material_data(top.table("inside"), text_.inside);
    read_material_data(top.table("outside"), text_.outside);
    read_lists(top);
    for (const auto& [name, formula] : overrides) set_parameter(name, formula);
  }

  const ProblemText& text() const { return text_; }
  const KeyPlaces& places() const { return places_; }

  Problem problem(Needs needs) const {
    try {
      return make_problem(text_, needs);
    } catch (const KeyError& error) {
      throw InputError(places_.of(error.key()) + ": " + error.what());
    }
  }

 private:
  toml::table parse(const std::string& content) const {
    try {
      return toml::parse(quote_decimals(content));
    } catch (const toml::parse_error& error) {
      const auto line = error.source().begin.line;
      const std::string_view cause = error.description();
      const bool is_repeat = cause.find("redefine") != std::string_view::npos;
      throw InputError(fmt::format("{}:{}: not valid TOML ({}){}", file_, line, cause,
                                   is_repeat ? "" : syntax_hint(content, line)));
    } catch (const InputError& error) {
      throw InputError(file_ + ':' + error.what());
    }
  }

  void read_domain(const ProblemTable& domain) {
    const std::string shape = "must be a list of intervals, as in [[0, 1], [-0.5, 0.5]]";
    for (const std::vector<std::string>& ends : domain.rows("box", shape)) {
      if (ends.size() != 2) domain.fail("box", shape);
      text_.box.push_back({ends[0], ends[1]});
    }
    text_.levelset = domain.formula("levelset");
    text_.periodic = domain.texts("periodic", R"(must be a list of axes, as in ["x", "y"])");
    text_.mean_gradient = domain.texts("mean_gradient", "must be a list of numbers, as in [1, 0]");
    text_.axisymmetric = domain.flag("axisymmetric");
  }

  void read_lists(const ProblemTable& top) {
    for (const ProblemTable& table : top.tables("material")) {
      read_material_data(table, text_.materials.emplace_back(ProblemText::MaterialText{
                                    table.text("name"), table.formula("levelset")}));
    }
    if (top.is_list("interface") || top.table("interface").has("between")) {
      for (const ProblemTable& table : top.tables("interface")) read_interface(table);
    } else {
      const ProblemTable table = top.table("interface");
      text_.jump = table.formula("jump");
      text_.flux_jump = table.formula("flux_jump");
      text_.resistance = table.formula("resistance");
    }
    for (const ProblemTable& table : top.tables("boundary")) {
      text_.boundaries.push_back({table.texts("on", "must be a name in quotes, or a list of them"),
                                  table.formula("where"), table.text("type"),
                                  table.formula("value"), table.formula("transfer")});
    }
    for (const ProblemTable& table : top.tables("output")) {
      text_.outputs.push_back({table.text("name"), table.formula("integrand"), table.text("over")});
    }
  }

  void read_interface(const ProblemTable& table) {
    const std::string shape = R"(must name two materials, as in ["core", "shell"])";
    std::vector<std::string> pair = table.texts("between", shape);
    if (table.has("between") && pair.size() != 2) table.fail("between", shape);
    pair.resize(2);
    text_.interfaces.push_back({{pair[0], pair[1]},
                                table.formula("jump"),
                                table.formula("flux_jump"),
                                table.formula("resistance")});
  }

  void set_parameter(const std::string& name, const std::string& formula) {
    std::vector<std::string> names, matches;
    for (const auto& [own, value] : text_.parameters) {
      names.push_back(own);
      if (lower_case(own) == lower_case(name)) matches.push_back(own);
    }
    const std::string& meant = matches.size() == 1 ? matches.front() : name;
    const auto found = std::ranges::find(names, meant);
    if (found == names.end()) {
      throw InputError(
          fmt::format("{}: there is no parameter '{}' to set{}", file_, name,
                      names.empty() ? "; the file has no [parameters]" : suggestion(name, names)));
    }
    text_.parameters[found - names.begin()].second = formula;
    places_.known["parameters." + meant] = fmt::format("{} with {}={:.60}", file_, name, formula);
  }

  std::string file_;
  ProblemText text_;
  KeyPlaces places_;
};

}  // namespace

std::string read_problem_content(const std::filesystem::path& path) {
  return read_text_file(path, max_file_kib);
}

Problem read_problem(const std::filesystem::path& path, const Overrides& overrides, Needs needs) {
  return parse_problem(read_problem_content(path), path.string(), overrides, needs);
}

Problem parse_problem(const std::string& content, const std::string& name,
                      const Overrides& overrides, Needs needs) {
  return ProblemFile(content, name, overrides).problem(needs);
}

std::string place_of_key(const std::string& content, const std::string& name,
                         const std::string& key) {
  return ProblemFile(content, name, {}).places().of(key);
}

ProblemText read_problem_text(const std::filesystem::path& path, const Overrides& overrides) {
  return ProblemFile(read_problem_content(path), path.string(), overrides).text();
}

}  // namespace kerf::harness
