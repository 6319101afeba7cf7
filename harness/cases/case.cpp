#include "harness/cases/case.h"

#include <algorithm>

#include <fmt/core.h>

#include "harness/cases/formula.h"
#include "harness/cases/rows.h"
#include "harness/cases/tolerance.h"
#include "reports/text.h"
#include "solvers/expression/suggest.h"
#include "solvers/numeric/errors.h"

namespace kerf::harness {
namespace {

/// Names become parts of file names and of formulas.
std::string checked_name(const Node& name, std::string_view punctuation) {
  const auto fits = [&](unsigned char c) {
    return std::isalnum(c) || punctuation.find(c) != std::string_view::npos;
  };
  if (name.text().empty() || !std::ranges::all_of(name.text(), fits)) {
    name.fail(fmt::format("the name '{}' may hold only letters, digits and these: {}", name.text(),
                          punctuation));
  }
  return name.text();
}

void check_rule(const Node& rule, std::vector<std::string> keys) {
  keys.insert(keys.end(),
              {"where", "computed", "expected", "tolerance", "verdict", "reason", "baseline"});
  rule.allow(keys);
  recorded_verdict(rule);
  for (const char* key : {"tolerance", "baseline"}) {
    if (rule.find(key)) tolerance_kind(rule.at(key));
  }
}

Value read_value(const Node& definition, const Case& earlier) {
  check_rule(definition, {"name", "label", "order_of", "size", "except"});
  for (const Node& exception : definition.items("except")) check_rule(exception, {});
  const std::string name = checked_name(definition.at("name"), "_");
  if (earlier.find_value(name) >= 0)
    definition.fail(fmt::format("two values are called '{}'", name));
  Value value{name, definition.text("label", name)};
  value.definition = definition;
  if (definition.flag("size")) value.kind = Value::Kind::size;
  if (const Node* source = definition.find("order_of")) {
    value.kind = Value::Kind::order;
    value.order_of = earlier.find_value(source->text());
    if (value.order_of < 0) source->fail("'order_of' must name an earlier value");
    if (earlier.refine.empty()) source->fail("an order needs the key 'refine'");
  }
  return value;
}

bool has_rate_check(const Case& study, const Value& value) {
  for (const Value& other : study.values) {
    if (other.order_of == study.find_value(value.name)) return true;
  }
  for (const Node& claim : study.claims) {
    if (std::ranges::count(names_in(claim.at("of")), value.name) > 0) return true;
  }
  return value.kind == Value::Kind::order;
}

void check_verdicts(const Case& study, const Value& value) {
  for (const Row& row : study.rows) {
    const Node rule = with_exceptions(value.definition, row.columns);
    const Verdict verdict = recorded_verdict(rule);
    if (verdict != Verdict::match && rule.text("reason", "").empty()) {
      rule.at("verdict").fail(fmt::format("the verdict '{}' needs a reason", name_of(verdict)));
    }
    if (verdict == Verdict::order && !has_rate_check(study, value)) {
      rule.at("verdict").fail("the verdict 'order' needs an 'order_of' or a claim on this value");
    }
  }
}

void check_published(const Case& study, const Node& tree, const std::filesystem::path& table) {
  for (const Row& row : study.rows) {
    for (const auto& [column, text] : row.published) {
      const bool is_value = study.find_value(column) >= 0;
      if (!is_value && !find(row.keys, column)) {
        tree.fail(fmt::format("the published column '{}' is no key and has no [[value]]", column));
      }
      if (is_value && !reports::to_number(text)) {
        throw InputError(fmt::format("{}: {}: the {} '{}' is not a number", display_path(table),
                                     describe(row.keys), column, text));
      }
    }
  }
}

void check_claim(const Case& study, const Node& claim) {
  claim.allow({"text", "of", "where", "by", "statistic", "against", "at_least", "at_most", "near",
               "within"});
  claim.at("text").text();
  claim.at("of").text();
  if (statistic_of(claim) == Statistic::slope) claim.at("against").text();
  if (statistic_of(claim) == Statistic::order && study.refine.empty()) {
    claim.fail("an order needs the key 'refine'");
  }
  const bool bounded = claim.find("at_least") || claim.find("at_most");
  if (bounded == bool(claim.find("near")) ||
      bool(claim.find("near")) != bool(claim.find("within"))) {
    claim.fail("a claim needs 'at_least' or 'at_most', or else 'near' with 'within'");
  }
}

void check_figures(const Case& study) {
  for (const Node& plot : study.plots) {
    plot.allow({"name", "title", "headline", "where", "by", "x", "y", "x_label", "y_label", "scale",
                "slopes"});
    plot.at("x").text();
    plot.at("y");
    scale_of(plot);
  }
  for (const Node& picture : study.pictures) {
    picture.allow({"name", "title", "headline", "where", "show"});
    subject_of(picture);
  }
  for (const auto* figures : {&study.plots, &study.pictures}) {
    for (const Node& figure : *figures) {
      checked_name(figure.at("name"), "_-.");
      figure.flag("headline");
    }
  }
}

}  // namespace

Statistic statistic_of(const Node& claim) {
  return Statistic(
      claim.choice("statistic", {"each", "last", "order", "slope", "spread", "range"}));
}

Scale scale_of(const Node& plot) {
  return Scale(plot.choice("scale", {"log-log", "log-y", "log-x", "linear"}));
}

Subject subject_of(const Node& picture) {
  return Subject(picture.choice("show", {"mesh", "fitted-mesh", "solution"}));
}

std::vector<Group> Case::groups(const Node& table) const {
  std::vector<Assignments> columns;
  std::vector<int> members;
  for (const Row& row : rows) {
    if (applies(table, row.columns)) members.push_back(static_cast<int>(columns.size()));
    columns.push_back(row.columns);
  }
  if (members.empty()) table.at("where").fail("'where' holds for no row");
  for (const Node& column : table.items("by")) {
    if (find(columns.front(), column.text())) continue;
    column.fail(fmt::format("unknown column '{}'{}", column.text(),
                            suggestion(column.text(), names_of(columns.front()))));
  }
  std::vector<std::string> by = table.texts("by");
  if (!table.find("by") && !refine.empty()) {
    by = names_of(rows.front().keys);
    std::erase(by, refine);
  }
  return group_by(columns, members, by);
}

int Case::find_value(std::string_view value_name) const {
  const auto value = std::ranges::find(values, value_name, &Value::name);
  return value == values.end() ? -1 : static_cast<int>(value - values.begin());
}

Case read_case(const std::filesystem::path& file, const std::filesystem::path& published) {
  const Node tree = read_case_tree(file);
  tree.allow({"title", "citation", "description", "findings", "extends", "keys", "sweep", "columns",
              "refine", "resolution", "quick", "cost", "run", "variant", "value", "claim", "plot",
              "picture", "format"});
  Case study{file.stem(),
             tree.at("title").text(),
             tree.text("citation", ""),
             tree.text("description", ""),
             tree.texts("findings"),
             tree.find("keys") != nullptr,
             tree.text("refine", "")};
  const auto table = published / (study.name + ".csv");
  study.rows = read_rows(tree, file.parent_path(), table);
  if (study.rows.empty()) tree.fail("the case has no row");
  if (const Node* variants = tree.find("variant")) {
    for (const Node& variant : variants->entries()) study.variants.push_back(variant.key);
  }
  for (const Node& definition : tree.items("value")) {
    study.values.push_back(read_value(definition, study));
  }
  for (const char* key : {"columns", "refine", "resolution", "run", "variant"}) {
    if (const Node* entry = tree.find(key)) study.setup.children.push_back(*entry);
  }
  study.claims = tree.items("claim");
  study.plots = tree.items("plot");
  study.pictures = tree.items("picture");
  if (study.values.empty()) tree.fail("the case has no [[value]]");

  check_published(study, tree, table);
  for (const Node& claim : study.claims) check_claim(study, claim);
  for (const Value& value : study.values) check_verdicts(study, value);
  check_figures(study);
  for (const auto* tables : {&study.claims, &study.plots, &study.pictures}) {
    for (const Node& entry : *tables) study.groups(entry);
  }
  return study;
}

}  // namespace kerf::harness
