#include "harness/runs/run.h"

#include <algorithm>
#include <charconv>

#include <fmt/core.h>

#include "harness/input/problem_file.h"
#include "reports/files.h"
#include "reports/text.h"
#include "solvers/expression/evaluator.h"
#include "solvers/expression/suggest.h"
#include "solvers/numeric/errors.h"
#include "solvers/solve.h"

namespace kerf::harness {
namespace {

using reports::join;

/// In the order of MeshKind and SolverKind.
const std::vector<std::string> mesh_names = {"box", "simplex"};
const std::vector<std::string> solver_names = {"auto", "multigrid", "cholmod", "umfpack", "mumps"};

std::vector<OptionSpec> common_specs() {
  std::vector<std::string> names, degrees;
  for (const Method& method : methods()) {
    names.push_back(method.name);
    degrees.push_back(fmt::format("{} for {}", method.default_degree, method.name));
  }
  return {{"method", "The discretisation", Settings().method, names},
          {"degree", "The polynomial degree; by default " + join(degrees, ", "), ""},
          {"cells", "Cells along each side of the box: N, NxM or NxMxK", "16"},
          {"mesh", "The shape of the cells", "box", mesh_names},
          {"precision", "double, extended (80-bit on x86) or mpfr:DIGITS", "double"},
          {"solver", "The linear solver", "auto", solver_names}};
}

/// Methods may share the name of an option, each with its own choices and default.
std::vector<OptionSpec> all_specs() {
  std::vector<OptionSpec> specs = common_specs();
  for (const Method& method : methods()) {
    for (const OptionSpec& option : method.options) {
      std::string help = fmt::format("[{}] {}", method.name, option.help);
      if (!option.choices.empty()) help += fmt::format(" ({})", join(option.choices, ", "));
      if (!option.default_value.empty()) help += "; default " + option.default_value;
      const auto known = std::ranges::find(specs, option.name, &OptionSpec::name);
      if (known == specs.end()) {
        specs.push_back({option.name, help, ""});
      } else {
        known->help += '\n' + help;
      }
    }
  }
  return specs;
}

std::vector<Index> parse_cells(const std::string& text) {
  const auto parts = reports::split(lower_case(text), "x");
  if (parts.size() > max_dimension) {
    throw InputError(fmt::format("cells must be N, NxM or NxMxK, not '{}'", text));
  }
  std::vector<Index> cells;
  for (const std::string& part : parts) cells.push_back(parse_count("cells", part, 1, 1 << 24));
  return cells;
}

std::string cells_text(const std::vector<Index>& cells) {
  std::vector<std::string> parts;
  for (const Index count : cells) parts.push_back(std::to_string(count));
  return std::ranges::count(parts, parts.front()) == parts.size() ? parts.front()
                                                                  : join(parts, "x");
}

std::vector<Expression> parse_probe(const std::string& text) {
  std::vector<Expression> point;
  for (const std::string& coordinate : split_list(text)) {
    try {
      point.push_back(Expression::parse(coordinate));
      if (!isfinite(constant_value<double>(point.back()))) throw InputError("not finite");
    } catch (const InputError&) {
      throw InputError(
          fmt::format("probe '{}': '{}' is not a number or a constant formula such as 1/3 or 2*pi",
                      text, coordinate));
    }
  }
  return point;
}

}  // namespace

const std::string* find(const Assignments& assignments, std::string_view name) {
  for (auto entry = assignments.rbegin(); entry != assignments.rend(); ++entry) {
    if (entry->first == name) return &entry->second;
  }
  return nullptr;
}

void assign(Assignments& assignments, const std::string& name, const std::string& value) {
  for (auto& entry : assignments) {
    if (entry.first != name) continue;
    entry.second = value;
    return;
  }
  assignments.emplace_back(name, value);
}

std::vector<std::string> names_of(const Assignments& assignments) {
  std::vector<std::string> names;
  for (const auto& [name, value] : assignments) names.push_back(name);
  return names;
}

std::string describe(const Assignments& assignments) {
  std::vector<std::string> parts;
  for (const auto& [name, value] : assignments) parts.push_back(name + " = " + value);
  return join(parts, ", ");
}

const std::vector<OptionSpec>& setting_specs() {
  static const std::vector<OptionSpec> specs = all_specs();
  return specs;
}

const std::vector<OptionSpec>& search_specs() {
  static const std::vector<OptionSpec> specs = {
      {"digits",
       "Choose cells, degrees and precision until the outputs and probes have this many digits",
       ""},
      {"output", "An output that needs those digits, by default energy; may be repeated", ""},
      {"time-limit", "Seconds after which that search stops",
       fmt::format("{:g}", Settings().time_limit)}};
  return specs;
}

bool takes_setting(std::string_view method, std::string_view name) {
  const auto lists = [&](const std::vector<OptionSpec>& specs) {
    return std::ranges::count(specs, name, &OptionSpec::name) > 0;
  };
  const auto known = std::ranges::find(methods(), lower_case(method), &Method::name);
  return lists(common_specs()) || (known != methods().end() && lists(known->options));
}

std::vector<std::string> split_list(std::string_view text) {
  std::vector<std::string> items;
  int depth = 0;
  for (const std::string& part : reports::split(text, ",")) {
    if (depth > 0) {
      items.back() += ',' + part;
    } else {
      items.push_back(part);
    }
    depth += static_cast<int>(std::ranges::count(part, '(') - std::ranges::count(part, ')'));
  }
  return items;
}

Index parse_count(std::string_view what, std::string_view text, Index least, Index most) {
  Index count = 0;
  const char* last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data(), last, count);
  if (error != std::errc() || end != last || count < least || count > most) {
    throw InputError(
        fmt::format("{} must be a whole number from {} to {}, not '{}'", what, least, most, text));
  }
  return count;
}

int parse_choice(std::string_view what, const std::string& text,
                 const std::vector<std::string>& names) {
  const auto name = std::ranges::find(names, lower_case(text));
  if (name == names.end()) {
    throw InputError(fmt::format("unknown {} '{}'{}", what, text, suggestion(text, names)));
  }
  return static_cast<int>(name - names.begin());
}

Settings parse_settings(const Assignments& assignments) {
  Settings settings;
  for (const auto& [name, value] : assignments) {
    if (value.empty()) continue;
    if (name == "method") {
      settings.method = lower_case(value);
    } else if (name == "degree") {
      settings.degree = static_cast<int>(parse_count(name, value, 1, Settings::max_degree));
    } else if (name == "cells") {
      settings.cells = parse_cells(value);
    } else if (name == "mesh") {
      settings.mesh = static_cast<MeshKind>(parse_choice(name, value, mesh_names));
    } else if (name == "precision") {
      settings.precision = Precision::parse(lower_case(value));
    } else if (name == "solver") {
      settings.solver = static_cast<SolverKind>(parse_choice(name, value, solver_names));
    } else if (name == "condition") {
      settings.condition = parse_choice(name, value, {"false", "true"}) == 1;
    } else if (name == "estimate") {
      settings.estimate = parse_choice(name, value, {"false", "true"}) == 1;
    } else if (name == "digits") {
      settings.digits = static_cast<int>(parse_count(name, value, 1, Settings::max_digits));
    } else if (name == "output") {
      settings.outputs = split_list(value);
    } else if (name == "time-limit") {
      const std::optional<double> seconds = reports::to_number(value);
      if (!seconds)
        throw InputError(fmt::format("time-limit must be a number of seconds, not '{}'", value));
      settings.time_limit = *seconds;
    } else {
      settings.options[name] = value;
    }
  }
  return settings;
}

Assignments settings_text(const Settings& settings) {
  Assignments text = {{"method", settings.method},
                      {"degree", std::to_string(settings.degree)},
                      {"cells", cells_text(settings.cells)},
                      {"mesh", mesh_names[static_cast<int>(settings.mesh)]},
                      {"precision", settings.precision.name()},
                      {"solver", solver_names[static_cast<int>(settings.solver)]}};
  text.insert(text.end(), settings.options.begin(), settings.options.end());
  if (settings.condition) text.emplace_back("condition", "true");
  if (settings.estimate) text.emplace_back("estimate", "true");
  if (settings.digits > 0) text.emplace_back("digits", std::to_string(settings.digits));
  if (!settings.outputs.empty()) text.emplace_back("output", join(settings.outputs, ","));
  if (settings.time_limit != Settings().time_limit)
    text.emplace_back("time-limit", fmt::format("{}", settings.time_limit));
  return text;
}

Run prepare(const Request& request, Problem (*change)(const Problem&)) {
  Settings settings = parse_settings(request.settings);
  for (const std::string& probe : request.probes) settings.probes.push_back(parse_probe(probe));
  Problem problem = read_problem(request.file, request.parameters, Needs::everything);
  if (change) problem = change(problem);
  return {request, reports::read_file(request.file), problem, complete(problem, settings)};
}

Result solve_checked(const Problem& problem, const Settings& settings) {
  Result result = solve(problem, settings);
  if (result.error && !isfinite(result.error->l2 + result.error->h1 + result.error->energy)) {
    throw ComputationError("the error of the computed solution is not a finite number");
  }
  return result;
}

std::string shell_word(const std::string& word) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) || std::string_view("_-+=.,:/@%").find(c) != std::string_view::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, is_plain)) return word;
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? std::string(R"('\'')") : std::string(1, c);
  return quoted + '\'';
}

std::string display_path(const std::filesystem::path& path) {
  if (path.is_relative()) return path.string();
  const auto normal = path.lexically_normal();
  const auto relative = normal.lexically_relative(std::filesystem::current_path());
  return (relative.empty() || *relative.begin() == ".." ? normal : relative).string();
}

Assignments chosen_settings(const Run& run) {
  Assignments chosen = settings_text(run.settings);
  std::erase_if(chosen, [&](const auto& setting) {
    return run.settings.options.contains(setting.first) &&
           !find(run.request.settings, setting.first);
  });
  // A search for digits chooses these itself.
  for (const char* name : {"degree", "cells", "mesh", "precision", "solver"}) {
    if (run.settings.digits > 0)
      std::erase_if(chosen, [&](const auto& setting) { return setting.first == name; });
  }
  chosen.insert(chosen.end(), run.request.parameters.begin(), run.request.parameters.end());
  return chosen;
}

std::string title_of(const Run& run) {
  return run.problem.title.empty() ? run.request.file.filename().string() : run.problem.title;
}

std::string command_line(const std::string& command, const Request& request) {
  std::string line = fmt::format("kerf {} {}", command, shell_word(display_path(request.file)));
  for (const auto& [name, value] : request.settings) {
    if (std::ranges::count(switches, name) > 0 || value.empty()) continue;
    line += fmt::format(" --{} {}", name, shell_word(value));
  }
  for (const auto& [name, value] : request.parameters) {
    line += " --set " + shell_word(name + '=' + value);
  }
  for (const std::string& probe : request.probes) line += " --probe " + shell_word(probe);
  for (const std::string name : switches) {
    const std::string* value = find(request.settings, name);
    if (value && *value == "true") line += " --" + name;
  }
  return line;
}

}  // namespace kerf::harness
