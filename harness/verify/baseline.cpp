#include "harness/verify/baseline.h"

#include <algorithm>

#include <fmt/core.h>

#include "harness/cases/formula.h"
#include "harness/input/text_file.h"
#include "reports/text.h"
#include "solvers/numeric/errors.h"

namespace kerf::harness {
namespace {

using reports::to_number;

constexpr std::string_view format_line = "# kerf baseline, format 2";
constexpr std::string_view first_format_line = "# kerf baseline, format 1";
constexpr std::string_view criterion_start = "# ", criterion_middle = " := ";
constexpr std::string_view header_line = "row,value,published,computed";

std::string row_name(const Row& row) {
  std::vector<std::string> parts;
  for (const auto& [key, text] : row.keys) parts.push_back(key + '=' + text);
  std::string name = reports::join(parts, " ");
  std::ranges::replace(name, ',', ';');
  return name;
}

/// Seven digits, unless the tolerance needs more.
std::string decimal(const Check& check) {
  const double value = check.reading.value;
  const std::string rounded = fmt::format("{:.6e}", value);
  const double rounding = to_number(rounded).value_or(INFINITY) - value;
  const bool enough = check.drift.admits(value + 10 * rounding, value);
  return enough && !reports::is_whole(value) ? rounded : fmt::format("{}", value);
}

/// Counts must be equal, however large, unless the case says otherwise.
bool holds_against(const Check& check, const Node& rule, double recorded) {
  const double computed = check.reading.value;
  const bool counts = reports::is_whole(computed) && reports::is_whole(recorded);
  return counts && !rule.find("baseline") ? computed == recorded
                                          : check.drift.admits(computed, recorded);
}

/// Whether the value is an error or a count of iterations.
bool smaller_is_better(const Value& value, const Check& check, const Node& rule) {
  if (value.kind != Value::Kind::measured) return false;
  const std::string formula = rule.text("computed", value.name);
  const bool is_one_name =
      !rule.find("computed") || names_in(rule.at("computed")) == std::vector{formula};
  return !check.published.empty() || (is_one_name && (formula.find("error") != std::string::npos ||
                                                      formula.ends_with("iterations")));
}

void compare_entry(const Case& study, const Baseline::Entry* entry, Check& check) {
  const auto set = [&](Check::Baseline state, const std::string& fault) {
    check.baseline = state;
    check.baseline_fault = fault;
  };
  const auto shown = [](const std::string& text) { return text.empty() ? "nothing" : text; };
  if (entry && to_number(entry->published) != to_number(check.published)) {
    return set(
        Check::Baseline::published_changed,
        fmt::format("the published table has {}, but it had {} when the baseline was accepted",
                    shown(check.published), shown(entry->published)));
  }
  const bool needs_number = check.reading.known() && !check.drift.is_bound();
  if (entry ? needs_number && entry->computed.empty()
            : check.reading.known() || !check.published.empty()) {
    return set(Check::Baseline::missing, "the baseline lacks this value");
  }
  if (!needs_number) return;

  const Value& value = study.values[check.value];
  const Node rule = with_exceptions(value.definition, study.rows[check.row].columns);
  check.recorded = to_number(entry->computed);
  if (holds_against(check, rule, *check.recorded)) return;
  const bool improved =
      smaller_is_better(value, check, rule) && check.reading.value < *check.recorded;
  set(improved ? Check::Baseline::improved : Check::Baseline::moved,
      fmt::format("{}expected {} (baseline), computed {}",
                  improved ? "an improvement to accept: " : "", entry->computed, decimal(check)));
}

}  // namespace

Baseline Baseline::read(const std::filesystem::path& file) {
  Baseline baseline;
  if (!std::filesystem::exists(file)) return baseline;
  const auto lines = reports::split(read_text_file(display_path(file), max_case_kib), "\n");
  if (lines.size() < 2 || (lines[0] != format_line && lines[0] != first_format_line) ||
      lines[1] != header_line) {
    throw InputError(
        fmt::format("{}:1: this version of kerf reads baselines that start with '{}' or '{}'",
                    display_path(file), format_line, first_format_line));
  }
  if (lines[0] == format_line) baseline.criteria_.emplace();
  const auto is_number = [](const std::string& text) { return text.empty() || to_number(text); };
  for (std::size_t i = 2; i < lines.size(); ++i) {
    const std::string& line = lines[i];
    if (line.empty()) continue;
    const std::size_t middle = line.rfind(criterion_middle), start = criterion_start.size();
    if (baseline.criteria_ && line.starts_with(criterion_start) && middle != std::string::npos) {
      baseline.criteria_->push_back(
          {line.substr(start, middle - start), line.substr(middle + criterion_middle.size())});
      continue;
    }
    const auto fields = reports::split(line, ",");
    if (fields.size() != 4 || !is_number(fields[2]) || !is_number(fields[3])) {
      throw InputError(fmt::format("{}:{}: expected a row, a name and two numbers or blanks",
                                   display_path(file), i + 1));
    }
    baseline.entries_.push_back({fields[0], fields[1], fields[2], fields[3]});
  }
  return baseline;
}

std::string Baseline::text() const {
  std::string result = fmt::format("{}\n{}\n", format_line, header_line);
  for (const auto& [row, value, published, computed] : entries_) {
    result += fmt::format("{},{},{},{}\n", row, value, published, computed);
  }
  for (const auto& [subject, rule] : criteria_.value_or(std::vector<Criterion>())) {
    result += fmt::format("{}{}{}{}\n", criterion_start, subject, criterion_middle, rule);
  }
  return result;
}

const Baseline::Entry* Baseline::find(const std::string& row, const std::string& value) const {
  for (const Entry& entry : entries_) {
    if (entry.row == row && entry.value == value) return &entry;
  }
  return nullptr;
}

bool Baseline::has_row(const Row& row) const {
  return std::ranges::count(entries_, row_name(row), &Entry::row) > 0;
}

std::vector<Baseline::Entry> Baseline::compare(const Case& study,
                                               std::vector<Check>& checks) const {
  Baseline unused = *this;
  for (Check& check : checks) {
    const Entry* entry =
        unused.find(row_name(study.rows[check.row]), study.values[check.value].name);
    compare_entry(study, entry, check);
    if (entries_.empty() && check.baseline == Check::Baseline::missing) {
      check.baseline = Check::Baseline::none;
      check.baseline_fault.clear();
    }
    if (entry) unused.entries_.erase(unused.entries_.begin() + (entry - unused.entries_.data()));
  }
  return unused.entries_;
}

std::vector<CriterionChange> Baseline::changed_criteria(const Case& study) const {
  if (!criteria_) return {};
  return changes_between(*criteria_, criteria_of(study));
}

Baseline Baseline::updated(const Case& study, const std::vector<Check>& checks) const {
  Baseline result;
  result.criteria_ = criteria_of(study);
  for (const Check& check : checks) {
    Entry entry{row_name(study.rows[check.row]), study.values[check.value].name, check.published};
    const Entry* old = find(entry.row, entry.value);
    if (!check.reading.known() && !old && entry.published.empty()) continue;
    if (!check.drift.is_bound()) {
      if (old) entry.computed = old->computed;
      // A count that has moved within its tolerance would leave that lopsided.
      const bool is_count = reports::is_whole(check.reading.value) && check.recorded &&
                            reports::is_whole(*check.recorded) &&
                            *check.recorded != check.reading.value;
      if (check.reading.known() && (is_count || check.baseline != Check::Baseline::held)) {
        entry.computed = decimal(check);
      }
    }
    result.entries_.push_back(entry);
  }
  return result;
}

}  // namespace kerf::harness
