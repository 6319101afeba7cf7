#include <algorithm>

#include <fmt/core.h>

#include "harness/verify/report.h"
#include "reports/figures/tally.h"
#include "reports/text.h"

namespace kerf::harness {
namespace {

using reports::count_of;
using reports::Table;
using reports::Text;
using reports::Tone;

/// By Verdict.
constexpr const char* meanings[] = {
    "Within the stated tolerance, under the paper's own definitions.",
    "Within the tolerance only under a definition other than the printed one.",
    "The paper's data are incomplete, so the rate is compared, and the size if it has a bound.",
    "Does not agree. Its table gives the ratio, and what was tried.",
    "Worse than the verdict on record.",
    "Not computed in this tier or shard."};

/// How each published error and count stands to its paper, best first.
std::vector<Verdict> paper_verdicts(std::span<const JudgedCase> cases) {
  std::vector<Verdict> verdicts;
  for (const JudgedCase& judged : cases) {
    for (const Check& check : judged.checks) {
      if (judged.is_cell(check)) verdicts.push_back(check.paper_verdict());
    }
  }
  std::ranges::sort(verdicts);
  return verdicts;
}

/// "18 match, 2 differs".
std::string counts_text(const std::vector<Verdict>& verdicts) {
  std::vector<std::string> parts;
  for (int verdict = 0; verdict < std::ssize(meanings); ++verdict) {
    const auto count = std::ranges::count(verdicts, Verdict(verdict));
    if (count > 0) parts.push_back(fmt::format("{} {}", count, verdict_names()[verdict]));
  }
  return reports::join(parts, ", ");
}

/// A citation up to the first comma that no initial follows.
std::string authors_of(const std::string& citation) {
  std::size_t end = citation.find(", ");
  while (end != std::string::npos && citation.find('.', end) == end + 3) {
    end = citation.find(", ", end + 1);
  }
  return citation.empty() ? "Without a citation" : citation.substr(0, end);
}

/// "Table 6.1" for hu-wang-table-6.1.
std::string short_name(const std::string& name) {
  constexpr std::string_view word = "-table-";
  const std::size_t found = name.find(word);
  return found == std::string::npos ? name : "Table " + name.substr(found + word.size());
}

reports::Tally tally_of(const Verification& verification) {
  reports::Tally tally;
  for (const JudgedCase& judged : verification.cases) {
    const Case& study = judged.definition();
    if (!study.is_published && study.citation.empty()) continue;
    const std::string paper = authors_of(study.citation);
    auto group = std::ranges::find(tally.groups, paper, &reports::Tally::Group::heading);
    if (group == tally.groups.end()) group = tally.groups.insert(group, {paper});
    if (study.is_published) {
      group->rows.push_back({short_name(study.name), study.name});
      for (const Verdict verdict : paper_verdicts({&judged, 1})) {
        group->rows.back().marks.push_back(tone_of(verdict));
      }
    } else if (group->rows.empty()) {
      group->rows.push_back({"No table to compare; see the studies", study.name});
    }
  }
  return tally;
}

reports::Chart chart_of(const Verification& verification, const std::vector<Verdict>& verdicts) {
  reports::Chart chart{{"verdicts", "One mark for each published error or count of iterations",
                        draw_tally(tally_of(verification)), true}};
  for (int verdict = 0; verdict < std::ssize(meanings); ++verdict) {
    const auto count = std::ranges::count(verdicts, Verdict(verdict));
    if (count == 0 && Verdict(verdict) == Verdict::fail) continue;
    chart.legend.push_back(
        {{fmt::format("{} {}", count, verdict_names()[verdict]), tone_of(Verdict(verdict))},
         meanings[verdict]});
  }
  return chart;
}

Table paper_table(const Verification& verification, const std::vector<Verdict>& verdicts) {
  Table table{"", {{"table", false}, {"values"}}};
  for (const std::string& name : verdict_names()) table.columns.push_back({name});
  const auto add = [&](const std::string& name, const std::vector<Verdict>& own) {
    auto& row = table.rows.emplace_back(std::vector<Text>{{name}, {std::to_string(own.size())}});
    for (int verdict = 0; verdict < std::ssize(meanings); ++verdict) {
      const auto count = std::ranges::count(own, Verdict(verdict));
      row.push_back({count == 0 ? "." : std::to_string(count)});
    }
  };
  for (const JudgedCase& judged : verification.cases) {
    if (judged.definition().is_published)
      add(judged.definition().name, paper_verdicts({&judged, 1}));
  }
  if (table.rows.size() > 1) add("all", verdicts);
  return table;
}

int count_values(const JudgedCase& judged) {
  return static_cast<int>(std::ranges::count_if(
      judged.checks, [](const Check& check) { return check.verdict() != Verdict::skipped; }));
}

int count_claims(const JudgedCase& judged) {
  return static_cast<int>(std::ranges::count_if(
      judged.claims, [](const ClaimCheck& check) { return check.verdict != Verdict::skipped; }));
}

/// In rising order of gravity.
enum class Standing { unchanged, without_baseline, failed };

Standing standing_of(const Verification& verification, const JudgedCase& judged) {
  const std::size_t failures = verification.failures(judged).size();
  if (failures == 0) return Standing::unchanged;
  return failures == 1 && judged.lacks_baseline() ? Standing::without_baseline : Standing::failed;
}

Standing standing_of(const Verification& verification) {
  Standing worst = Standing::unchanged;
  for (const JudgedCase& judged : verification.cases) {
    worst = std::max(worst, standing_of(verification, judged));
  }
  return worst;
}

Text regression_text(const Verification& verification) {
  const Schedule& schedule = verification.schedule;
  int values = 0, uncompared = 0, claims = 0, failed = 0;
  for (const JudgedCase& judged : verification.cases) {
    (judged.lacks_baseline() ? uncompared : values) += count_values(judged);
    claims += count_claims(judged);
    failed += standing_of(verification, judged) == Standing::failed;
  }
  const std::string answers[] = {"No: every check passed.",
                                 "That cannot be told, since a case has no baseline yet.",
                                 fmt::format("Yes: {} FAILED.", count_of(failed, "case"))};
  std::vector<std::string> deeds;
  if (values > 0 || uncompared == 0) {
    deeds.push_back("compared " + count_of(values, "value") + " with kerf's own baseline");
  }
  if (uncompared > 0) deeds.push_back("computed " + count_of(uncompared, "new value"));
  const bool reused = schedule.resume || !schedule.merge.empty();
  return {fmt::format(
      "{} The {} tier{} of {} {} and checked {}{}.",
      answers[static_cast<int>(standing_of(verification))], name_of(verification.selection.tier),
      schedule.shards > 1 ? fmt::format(", shard {} of {},", schedule.shard + 1, schedule.shards)
                          : "",
      count_of(verification.cases.size(), "case"), reports::join(deeds, ", "),
      count_of(claims, "claim"),
      reused ? "" : ", in " + reports::format_duration(verification.seconds))};
}

Table case_table(const Verification& verification) {
  const Text standings[] = {
      {"unchanged"}, {"no baseline yet", Tone::notice}, {"FAILED", Tone::bad}};
  Table table{"Case by case",
              {{"case", false, true},
               {"kerf", false},
               {"values"},
               {"claims"},
               {"time"},
               {"title", false, false, true}}};
  table.folded = true;
  for (const JudgedCase& judged : verification.cases) {
    table.rows.push_back({{judged.definition().name},
                          standings[static_cast<int>(standing_of(verification, judged))],
                          {std::to_string(count_values(judged))},
                          {std::to_string(count_claims(judged))},
                          {reports::format_duration(judged.solved.seconds())},
                          {judged.definition().title}});
  }
  return table;
}

}  // namespace

Text paper_summary(const JudgedCase& judged) {
  const std::vector<Verdict> verdicts = paper_verdicts({&judged, 1});
  Verdict worst = Verdict::skipped;
  for (const Verdict verdict : verdicts) {
    if (verdict != Verdict::skipped) worst = verdict;
  }
  return {verdicts.empty() ? "" : "Against the paper: " + counts_text(verdicts) + '.',
          tone_of(worst)};
}

Text regression_badge(const Verification& verification) {
  const Text badges[] = {{"kerf has not regressed"},
                         {"no baseline yet", Tone::notice},
                         {"FAILED: kerf has regressed", Tone::bad}};
  return badges[static_cast<int>(standing_of(verification))];
}

std::vector<reports::Section> summary_sections(const Verification& verification, Medium medium) {
  std::vector<reports::Section> sections;
  if (const auto verdicts = paper_verdicts(verification.cases); !verdicts.empty()) {
    sections.push_back({"Do the papers' tables reproduce?"});
    if (medium == Medium::page) {
      sections.back().blocks = {chart_of(verification, verdicts)};
    } else {
      sections.back().blocks = {paper_table(verification, verdicts)};
    }
  }
  sections.push_back({"Has kerf regressed?", {regression_text(verification)}});
  reports::List failures;
  for (const JudgedCase& judged : verification.cases) {
    for (const Failure& failure : verification.failures(judged)) {
      failures.items.push_back({failure.text()});
    }
  }
  if (medium != Medium::screen) sections.back().blocks.emplace_back(case_table(verification));
  if (!failures.items.empty()) sections.back().blocks.emplace_back(failures);
  return sections;
}

}  // namespace kerf::harness
