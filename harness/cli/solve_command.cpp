#include <algorithm>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "harness/cli/options.h"
#include "harness/cli/solution_views.h"
#include "harness/cli/solving.h"
#include "harness/runs/json.h"
#include "harness/runs/progress.h"
#include "harness/runs/result_numbers.h"
#include "harness/runs/spread.h"
#include "reports/document.h"
#include "reports/files.h"
#include "reports/text.h"
#include "solvers/numeric/parallel.h"

namespace kerf::harness {
namespace {

using reports::format_number;
using reports::format_scientific;
using reports::Table;

Table summary_table(const Result& result) {
  Table table{"", {{"", false}, {"", false}}};
  const auto add = [&](std::string name, const std::string& text) {
    std::ranges::replace(name, '_', ' ');
    table.rows.push_back({{name}, {text}});
  };
  add("unknowns", std::to_string(result.dofs));
  add("solver", result.solver);
  add("iterations", std::to_string(result.iterations));
  if (result.condition) add("condition number", format_scientific(*result.condition));
  if (result.precision) add("precision", result.precision->name());
  if (result.digits) add("digits", std::to_string(*result.digits));
  if (result.estimate) add("error estimate", format_scientific(*result.estimate));
  for (const auto& [name, value] : result.quantities) add(name, format_number(value));
  std::vector<std::string> phases;
  for (const auto& [phase, seconds] : result.seconds) {
    if (phase != "total") phases.push_back(phase + ' ' + reports::format_duration(seconds));
  }
  add("time", reports::format_duration(total_seconds(result)) +
                  (phases.empty() ? "" : " (" + reports::join(phases, ", ") + ')'));
  table.columns.back().prose = true;
  return table;
}

Table error_table(const Errors& errors) {
  Table table{"", {{"error", false}, {"absolute"}, {"relative"}}};
  for (int i = 0; i < absolute_norms; ++i) {
    table.rows.push_back({{error_norms[i].name},
                          {format_scientific(errors.*error_norms[i].member)},
                          {format_scientific(errors.*error_norms[absolute_norms + i].member)}});
  }
  return table;
}

/// Values with their estimated errors. The last column is left out if none has one.
class ValueTable {
 public:
  ValueTable(const std::string& names, const std::string& values)
      : table_{"", {{names, false}, {values, false}, {"error"}}} {}

  void add(const std::string& name, const std::string& value, std::optional<double> error) {
    table_.rows.push_back({{name},
                           {error ? reports::rounded_to_error(value, *error) : value},
                           {error ? fmt::format("{:.1e}", *error) : ""}});
    has_errors_ |= error.has_value();
  }

  void append_to(reports::Section& section) {
    if (table_.rows.empty()) return;
    if (!has_errors_) {
      table_.columns.pop_back();
      for (auto& row : table_.rows) row.pop_back();
    }
    section.blocks.emplace_back(std::move(table_));
  }

 private:
  Table table_;
  bool has_errors_ = false;
};

void add_outputs(const Run& run, const Result& result, reports::Section& section) {
  constexpr int most_listed_materials = 12;
  const bool is_brief = run.problem.material_count() > most_listed_materials;
  ValueTable table("output", "value");
  for (const Output& output : result.outputs) {
    const bool is_of_material =
        output.name.starts_with("integral.") || output.name.starts_with("volume.");
    if (!is_brief || !is_of_material) table.add(output.name, output.value, output.error);
  }
  table.append_to(section);
  if (!is_brief) return;
  section.blocks.emplace_back(reports::Text{"--json has each material's integral and volume."});
}

void add_probes(const Run& run, const Result& result, reports::Section& section) {
  ValueTable table("point", "solution");
  for (std::size_t i = 0; i < result.probes.size(); ++i) {
    const Probe& probe = result.probes[i];
    const std::string& point = run.request.probes[i];
    if (probe.values.empty()) table.add(point, probe.value, probe.error);
    for (const auto& [material, value] : probe.values) {
      table.add(fmt::format("{} ({})", point, material), value, probe.error);
    }
  }
  table.append_to(section);
}

reports::Document solve_report(const Run& run, const Result& result) {
  reports::Section section{"",
                           {reports::Text{describe(chosen_settings(run))}, summary_table(result)}};
  if (result.error) section.blocks.emplace_back(error_table(*result.error));
  add_outputs(run, result, section);
  add_probes(run, result, section);
  return {title_of(run), {}, {section}};
}

/// The rows of sample_table().
Json sample_records(const Table& samples, int dimension) {
  Json records = Json::array();
  for (const auto& row : samples.rows) {
    const auto decimal = [&](int i) { return row[i].text.empty() ? Json() : Json(row[i].text); };
    Json& record = records.emplace_back();
    for (int k = 0; k < dimension; ++k)
      record["point"].push_back(from_decimal<double>(row[k].text));
    record["value"] = decimal(dimension);
    for (int k = 0; k < dimension; ++k) record["gradient"].push_back(decimal(dimension + 1 + k));
    record["material"] = row.back().text;
  }
  return records;
}

ExitStatus run_solve(const Arguments& arguments) {
  const ThreadScope threads(read_threads(arguments));
  Run run = prepare(read_search_request(arguments));
  const SolutionViews views(arguments, run.problem);
  views.prepare(run.settings);

  const Outcome outcome{solve_with_status(run)};
  if (!is_first_rank()) return ExitStatus::success;
  for (const std::string& warning : outcome.result->warnings) tell("kerf: warning: " + warning);
  const std::optional<Table> samples = views.printed_samples(*outcome.result);
  if (arguments.has("--json")) {
    Json document = solve_document(run, outcome);
    if (samples) document["samples"] = sample_records(*samples, run.problem.dimension);
    reports::print(to_text(document));
  } else {
    reports::Document report = solve_report(run, *outcome.result);
    if (samples) report.sections.back().blocks.emplace_back(*samples);
    const std::string text = to_terminal(report);
    views.prints_file() ? tell(text.substr(0, text.size() - 1)) : reports::print(text);
  }
  const StatusLine status("writing the files");
  views.write(run.settings, *outcome.result);
  return status_for(run.settings, outcome.result->digits);
}

}  // namespace

Command solve_command() {
  return {"solve",
          "Solve one problem",
          request_options(with_search_options(SolutionViews::options())),
          {"kerf solve cases/examples/circle.toml --degree 4 --cells 32 --vtu circle.vtu",
           "kerf solve cases/examples/circle.toml --svg u.svg --line 0,0.5:1,0.5:101 --csv u.csv",
           "kerf solve cases/examples/circle.toml --set a_out=1e6 --probe 0.5,0.5 --json",
           "kerf solve cases/catalogue/problems/l-shape.toml --digits 10",
           "kerf solve cases/examples/circle.toml --degree 6 --cells 4 --precision mpfr:40",
           "kerf solve cases/examples/circle.toml --method merged --fitted-mesh circle.msh"},
          run_solve,
          true};
}

}  // namespace kerf::harness
