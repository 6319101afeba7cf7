#include "harness/verify/criteria.h"

#include <algorithm>
#include <sstream>

#include "reports/text.h"

namespace kerf::harness {
namespace {

std::string single_spaced(const std::string& text) {
  std::istringstream stream(text);
  std::vector<std::string> words;
  for (std::string word; stream >> word;) words.push_back(word);
  return reports::join(words, " ");
}

std::string rule_text(const Node& node) {
  if (node.kind == Node::Kind::scalar) return single_spaced(node.value);
  const bool is_list = node.kind == Node::Kind::list;
  const std::vector<std::string> only_words = {"name", "label", "reason", "text"};
  std::vector<std::string> parts;
  for (const Node& child : node.children) {
    if (std::ranges::count(only_words, child.key) > 0) continue;
    parts.push_back((is_list ? "" : child.key + " = ") + rule_text(child));
  }
  if (is_list) return '[' + reports::join(parts, "; ") + ']';
  std::ranges::sort(parts);
  return '{' + reports::join(parts, "; ") + '}';
}

}  // namespace

std::vector<Criterion> criteria_of(const Case& study) {
  std::vector<std::string> quick;
  for (std::size_t row = 0; row < study.rows.size(); ++row) {
    if (study.rows[row].quick) quick.push_back(std::to_string(row + 1));
  }
  std::vector<Criterion> criteria = {
      {"quick", quick.size() == study.rows.size()
                    ? "all rows"
                    : single_spaced("rows " + reports::join(quick, " "))}};
  for (const std::string& variant : study.variants) {
    std::vector<std::string> left_out;
    for (std::size_t row = 0; row < study.rows.size(); ++row) {
      if (study.rows[row].quick && !study.rows[row].runs(variant, Tier::quick))
        left_out.push_back(std::to_string(row + 1));
    }
    if (left_out.empty()) continue;
    criteria.push_back({"quick " + variant, "not in rows " + reports::join(left_out, " ")});
  }
  for (const Node& entry : study.setup.children) criteria.push_back({entry.key, rule_text(entry)});
  for (const Value& value : study.values) {
    criteria.push_back({"value " + value.name, rule_text(value.definition)});
  }
  for (const Node& claim : study.claims) {
    criteria.push_back({single_spaced("claim " + claim.at("text").text()), rule_text(claim)});
  }
  return criteria;
}

std::vector<CriterionChange> changes_between(std::vector<Criterion> before,
                                             std::vector<Criterion> after) {
  // Two claims may have one text, so those that are unchanged are paired off first.
  std::erase_if(after, [&](const Criterion& criterion) {
    const auto same = std::ranges::find(before, criterion);
    if (same == before.end()) return false;
    before.erase(same);
    return true;
  });
  std::vector<CriterionChange> changes;
  for (const auto& [subject, rule] : after) {
    const auto old = std::ranges::find(before, subject, &Criterion::subject);
    changes.push_back({subject, old == before.end() ? "" : old->rule, rule});
    if (old != before.end()) before.erase(old);
  }
  for (const auto& [subject, rule] : before) changes.push_back({subject, rule, ""});
  return changes;
}

}  // namespace kerf::harness
