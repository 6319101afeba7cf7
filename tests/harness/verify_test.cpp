#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "tests/harness/program.h"

namespace kerf::testing {
namespace {

using Json = nlohmann::json;
using ::testing::HasSubstr;
using ::testing::Not;

const std::string case_file = "cases/paper/table.toml";
const std::string published = "reference/published/table.csv";
const std::string baseline = "reference/baseline/table.csv";

/// A small table of known numbers: the solution at the centre is exp(1/4), and `count` is wrong.
class Gate : public ::testing::Test, protected Workspace {
 protected:
  void SetUp() override {
    write(published, "n,centre,count\n4,1.2840,7\n8,1.2840,7\n16,1.2841,7\n");
    write(case_file, R"(title = "=A <script> 5% table_"
findings = ["The count is wrong."]
keys = ["n"]
refine = "n"
quick = "n <= 8"
run = { problem = "../../circle.toml", degree = 1, cells = "{n}", probe = "0.5,0.5" }
plot = [{ name = "error", x = "1/n", y = "error", slopes = [2] }]
picture = [{ name = "mesh" }]
[[value]]
name = "centre"
computed = "probe.1"
tolerance = { relative = 0.02 }
[[value]]
name = "count"
computed = "dofs"
verdict = "differs"
reason = "It counts something else."
[[value]]
name = "error"
computed = "error.h1"
[[claim]]
text = "First order"
of = "error"
statistic = "order"
near = 1
within = 0.3
)");
    ASSERT_EQ(run("accept --tier full").status, 0) << read("stdout") << read("stderr");
  }

  Finished run(const std::string& arguments) const {
    return kerf(arguments + " --cases cases --reference reference");
  }

  Json verified(const std::string& arguments = "") const {
    return Json::parse(run("verify --json " + arguments).out);
  }

  /// The failure must be named, and `accept` must neither cure it nor touch the baseline.
  void expect_lasting_failure(const std::string& message) const {
    const std::string before = read(baseline);
    EXPECT_EQ(run("accept").status, 1);
    EXPECT_EQ(read(baseline), before);
    EXPECT_EQ(run("verify").status, 1);
    EXPECT_THAT(read("kerf-out/verify.xml"), HasSubstr(message));
  }

  /// Puts another number into the baseline for a value of a row.
  void record(const std::string& start, const std::string& number) const {
    const std::string text = read(baseline);
    const auto begin = text.find(start);
    edit(baseline, text.substr(begin, text.find('\n', begin) - begin), start + number);
  }
};

TEST_F(Gate, ListsEveryPublishedValueAndWritesEveryFormat) {
  const Json document = verified();
  EXPECT_EQ(document["passed"], true);
  EXPECT_EQ(document["summary"], Json::parse(R"({"match": 2, "reinterpreted": 0, "order": 0,
                                                "differs": 2, "fail": 0, "skipped": 2})"));
  ASSERT_EQ(document["cells"].size(), 6);
  EXPECT_EQ(document["cells"][2]["row"]["n"], 8);
  EXPECT_NEAR(document["cells"][2]["computed"].get<double>(), std::exp(0.25), 0.01);
  EXPECT_TRUE(document["cells"][4]["computed"].is_null());
  for (const char* format : {"json", "md", "tex", "html"}) {
    EXPECT_THAT(read(std::string("kerf-out/verify.") + format), HasSubstr("The count is wrong."));
  }
  EXPECT_THAT(read("kerf-out/verify.csv"), HasSubstr("table,'=A <script> 5% table_,cell,n = 4,"));
  EXPECT_THAT(read("kerf-out/verify.html"), HasSubstr(read("kerf-out/plots/table-error.svg")));
  EXPECT_THAT(read("kerf-out/plots/table-mesh.svg"), HasSubstr(">cut<"));
}

TEST_F(Gate, FailsOnAPublishedValueChangedWithinItsTolerance) {
  edit(published, "8,1.2840", "8,1.2839");
  expect_lasting_failure("has 1.2839, but it had 1.2840");
}

TEST_F(Gate, FailsOnAChangedValueThatDiffersAnyway) {
  edit(published, "4,1.2840,7", "4,1.2840,8");
  expect_lasting_failure("has 8, but it had 7");
}

TEST_F(Gate, FailsOnAChangedValueInAnotherTier) {
  edit(published, "1.2841", "1.2842");
  expect_lasting_failure("n = 16: centre");
}

TEST_F(Gate, FailsOnAMissingOrUnsolvablePublishedRow) {
  edit(published, "\n4,", "\n4.5,");
  expect_lasting_failure("the published table no longer does");
}

TEST_F(Gate, FailsOutsideTheTolerance) {
  edit(case_file, "relative = 0.02", "relative = 1e-9");
  expect_lasting_failure("expected 1.2840 (published; tolerance 1e-07%), computed 1.2");
  EXPECT_THAT(read("stdout"), HasSubstr("kerf verify table --cases cases --reference reference\n"));
  EXPECT_THAT(
      read("stdout"),
      HasSubstr("kerf solve circle.toml --degree 1 --cells 4 --copies side --probe 0.5,0.5\n"));
}

TEST_F(Gate, FailsOnAClaim) {
  edit(case_file, "near = 1", "near = 2");
  expect_lasting_failure("expected 2 ± 0.3");
}

TEST_F(Gate, FailsOnANan) {
  edit(case_file, "computed = \"dofs\"", "computed = \"sqrt(-dofs)\"");
  expect_lasting_failure("nan");
}

TEST_F(Gate, FailsOnANumberThatTheRunLacks) {
  edit(case_file, "computed = \"dofs\"", "");
  expect_lasting_failure("the run gave no 'count'");
}

TEST_F(Gate, FailsOnAPlotOfNothing) {
  edit(case_file, "y = \"error\"", "y = 'eror.l2'");
  expect_lasting_failure("did you mean 'error.l2'");
}

TEST_F(Gate, FailsBeyondABound) {
  edit(case_file, "computed = \"error.h1\"",
       "computed = 'error.h1'\nbaseline = { below = '1e4 * epsilon' }");
  expect_lasting_failure("expected below 2.22e-12");
}

TEST_F(Gate, TellsARegressionFromAnImprovementAndAcceptsBoth) {
  const std::string original = read(baseline);
  record("n=4,error,,", "1e-30");
  record("n=8,error,,", "100");
  const Json failures = verified()["failures"];
  ASSERT_EQ(failures.size(), 2);
  EXPECT_THAT(failures[0]["message"], ::testing::StartsWith("expected 1e-30 (baseline), computed"));
  EXPECT_THAT(failures[1]["message"], HasSubstr("an improvement to accept"));
  EXPECT_EQ(run("verify").status, 1);

  EXPECT_THAT(run("accept").out, HasSubstr("2 changes"));
  EXPECT_EQ(read(baseline), original);  // With the row of the full tier.
  EXPECT_EQ(run("verify").status, 0);
}

TEST_F(Gate, AcceptsACountThatHasMovedWithinItsTolerance) {
  edit(case_file, "computed = \"dofs\"", "computed = 'dofs'\nbaseline = { absolute = 1000 }");
  ASSERT_EQ(run("accept").status, 0);
  const std::string original = read(baseline);
  record("n=4,count,7,", "1");
  EXPECT_EQ(run("verify --resume").status, 0);
  EXPECT_THAT(run("accept --resume").out, HasSubstr("1 change to"));
  EXPECT_EQ(read(baseline), original);
}

TEST_F(Gate, FailsOnALoosenedCriterionUntilThatIsAccepted) {
  const std::array<std::string, 3> edits[] = {
      {"relative = 0.02", "relative = 0.5", "table: value centre"},
      {"name = \"centre\"", "name = 'centre'\nverdict = 'differs'\nreason = 'r'",
       "table: value centre"},
      {"within = 0.3", "within = 3", "table: claim First order"},
      {"n <= 8", "n <= 4", "table: quick"},
      {"run = {", "run = { solver = 'auto',", "table: run"},
      {"[[claim]]\ntext = \"First order\"\nof = \"error\"\nstatistic = \"order\"\nnear = 1\nwithin "
       "= 3",
       "", "table: claim First order"}};
  for (const auto& [before, after, subject] : edits) {
    edit(case_file, before, after);
    const Json failures = verified()["failures"];
    ASSERT_EQ(failures.size(), 1) << before;
    EXPECT_EQ(failures[0]["subject"], subject);
    EXPECT_THAT(run("accept --resume").out, HasSubstr("1 change to"));
    EXPECT_EQ(run("verify --resume").status, 0);
  }
}

TEST_F(Gate, LetsWordsAndTheOrderOfKeysChange) {
  edit(case_file, "It counts something else.", "Another reason.");
  edit(case_file, "near = 1\nwithin = 0.3", "within = 0.3\nnear = 1");
  EXPECT_EQ(run("verify").status, 0);
}

TEST_F(Gate, KeepsABaselineWithoutCriteriaUntilItsFirstLineIsChanged) {
  const std::string whole = read(baseline);
  write(baseline, whole.substr(0, whole.find("# quick")));
  edit(baseline, "format 2", "format 1");
  const std::string old = read(baseline);
  EXPECT_EQ(run("verify").status, 0);
  EXPECT_EQ(run("accept --resume").status, 0);
  EXPECT_EQ(read(baseline), old);
  edit(baseline, "format 1", "format 2");
  EXPECT_EQ(run("verify --resume").status, 1);
  EXPECT_EQ(run("accept --resume").status, 0);
  EXPECT_EQ(read(baseline), whole);
}

TEST_F(Gate, FailsWithoutABaselineAndRefusesAnotherFormat) {
  edit(baseline, "format 2", "format 3");
  EXPECT_EQ(run("verify").status, 2);
  std::filesystem::remove(path(baseline));
  const Finished first = run("verify table");
  EXPECT_EQ(first.status, 1);
  EXPECT_THAT(first.out, HasSubstr("no baseline yet"));
  EXPECT_THAT(first.out, HasSubstr("kerf accept table"));
  EXPECT_THAT(read("kerf-out/verify.html"), ::testing::ContainsRegex("case computed [0-9]+ new"));
  EXPECT_THAT(first.out + read("kerf-out/verify.html"), Not(HasSubstr("FAILED")));
  EXPECT_EQ(verified()["failures"].size(), 1);
  EXPECT_EQ(verified()["summary"]["fail"], 0);
}

TEST_F(Gate, PrintsTablesOnlyWhenAsked) {
  const Finished brief = run("verify");
  EXPECT_THAT(brief.out, ::testing::ContainsRegex("table +6 +2 +\\. +\\. +2 +\\. +2\n"));
  EXPECT_THAT(brief.out, ::testing::EndsWith("kerf-out/verify.html\n"));
  EXPECT_THAT(brief.out, Not(HasSubstr("1.2840")));
  EXPECT_THAT(run("verify table").out, HasSubstr("1.2840"));
  EXPECT_THAT(run("verify --details").out, HasSubstr("The count is wrong."));
}

TEST_F(Gate, KeepsARegressionApartFromThePaper) {
  record("n=4,centre,1.2840,", "1.3");
  EXPECT_THAT(run("verify").out, HasSubstr("Yes: 1 case FAILED."));
  EXPECT_THAT(read("kerf-out/verify.html"), HasSubstr("2 match, 2 differs, 2 skipped"));
}

TEST_F(Gate, TakesADashForNoValueAndDoesNotCallThatAMatch) {
  edit(published, "8,1.2840", "8,-");
  std::filesystem::remove(path(baseline));
  ASSERT_EQ(run("accept").status, 0);
  const Json document = verified();
  EXPECT_EQ(document["summary"]["match"], 1);
  EXPECT_EQ(document["values"][1]["verdict"], "match");
  EXPECT_THAT(read("kerf-out/verify.csv"),
              ::testing::ContainsRegex("n = 8,centre,[^\n]*,baseline,"));
  EXPECT_THAT(read("kerf-out/verify.md"), HasSubstr("| baseline |"));
}

TEST_F(Gate, WritesLatexThatIsRightAfterOnePass) {
  if (shell("command -v pdflatex && kpsewhich pgfplots.sty booktabs.sty").status != 0) GTEST_SKIP();
  run("verify");
  EXPECT_THAT(read("kerf-out/verify.tex"), HasSubstr("\\addplot"));
  const Finished latex = shell("pdflatex -halt-on-error kerf-out/verify.tex </dev/null");
  EXPECT_EQ(latex.status, 0) << latex.out;
  for (const char* fault : {"Rerun", "Overfull"}) EXPECT_THAT(latex.out, Not(HasSubstr(fault)));
}

TEST_F(Gate, WritesAPageThatFitsAPhoneAndADesk) {
  if (shell("command -v chromium").status != 0) GTEST_SKIP();
  edit(case_file, "y = \"error\"", "y = ['error', 'centre']");
  edit(case_file, "name = \"centre\"",
       "name = 'centre'\nlabel = 'Maximum Moment = WWW over the whole box'");
  run("verify");
  // A window cannot be as narrow as a phone, but a frame can.
  write("frames.html", R"(<iframe src="kerf-out/verify.html" width="360"></iframe>
<iframe src="kerf-out/verify.html" width="1280"></iframe>
<script>onload = () => { document.title = [...document.querySelectorAll('iframe')].map(frame => {
  const page = frame.contentDocument, root = page.documentElement;
  page.querySelectorAll('svg').forEach(svg => svg.style.fontFamily = 'DejaVu Sans');
  const clipped = [...page.querySelectorAll('svg text')].filter(text =>
      text.getBoundingClientRect().right > text.closest('svg').getBoundingClientRect().right);
  return `overflow ${root.scrollWidth - root.clientWidth}, clipped ${clipped.length};`;
}).join(' '); };</script>)");
  const Finished browser = shell(
      "timeout 100 chromium --headless --no-sandbox --disable-gpu --disable-background-networking "
      "--disable-component-update --user-data-dir=profile --allow-file-access-from-files "
      "--dump-dom \"file://$PWD/frames.html\"");
  EXPECT_THAT(browser.out, HasSubstr("overflow 0, clipped 0; overflow 0, clipped 0;"));
}

TEST_F(Gate, NeverPassesAnEmptySelection) {
  EXPECT_EQ(run("verify nothing").status, 2);
  edit(case_file, "n <= 8", "n < 0");
  EXPECT_EQ(run("verify").status, 2);
}

TEST_F(Gate, KeepsTheBaselineWholeWhenTheDiskIsFull) {
  record("n=8,error,,", "100");
  const std::string before = read(baseline);
  edit(case_file, "name = \"error\"\ncomputed",
       "name = 'error'\ncomputed = 'error.h1'\n[[value]]\nname = '" + std::string(2000, 'x') +
           "'\ncomputed");
  const Finished full =
      shell("ulimit -f 4; \"$KERF\" accept --resume --cases cases --reference reference");
  EXPECT_EQ(full.status, 3);
  EXPECT_THAT(full.err, HasSubstr("cannot write " + baseline));
  EXPECT_EQ(read(baseline), before);
  EXPECT_EQ(count("reference/baseline"), 1);
}

TEST_F(Gate, MergesShardsIntoTheWholeReport) {
  const Json whole = verified("--tier full");
  EXPECT_EQ(run("verify --tier full --shard 1/2 --out one").status, 0);
  EXPECT_EQ(run("verify --tier full --shard 2/2 --out two").status, 0);
  EXPECT_EQ(count("one/rows") + count("two/rows"), 3);
  EXPECT_EQ(run("verify --tier full --merge one --out part").status, 1);
  const Json merged = verified("--tier full --merge one --merge two --out all");
  EXPECT_EQ(merged["cells"], whole["cells"]);
  EXPECT_EQ(merged["claims"], whole["claims"]);
  EXPECT_EQ(read("all/plots/table-mesh.svg"), read("kerf-out/plots/table-mesh.svg"));
}

TEST_F(Gate, SolvesASharedRunOnce) {
  write("cases/paper/other.toml", "extends = 'table.toml'");
  write("reference/published/other.csv", read(published));
  EXPECT_THAT(run("accept").err, HasSubstr("[2/2,"));
}

TEST_F(Gate, LeavesAVariantToTheFullTierAndRecordsThat) {
  write("cases/paper/other.toml", R"(extends = "table.toml"
cost = 0.01
variant.second = { degree = 2, quick = "n == 4" }
value = [{ name = "better", computed = "second.error.h1" }]
claim = [{ text = "Smaller", of = "better / error", statistic = "last", at_most = 1 }]
)");
  write("reference/published/other.csv", read(published));
  ASSERT_EQ(run("accept other --tier full").status, 0) << read("stderr");
  const Finished quick = run("verify other --json");
  EXPECT_EQ(quick.status, 0);
  EXPECT_THAT(quick.err, HasSubstr("[3/3,"));
  EXPECT_EQ(Json::parse(quick.out)["claims"][1]["verdict"], "match");
  edit("cases/paper/other.toml", "n == 4", "n == 8");
  EXPECT_EQ(run("verify other").status, 1);
}

TEST_F(Gate, TakesEachStatistic) {
  std::string claims;
  for (const char* claim : {"statistic = 'slope', against = 'sqrt(n)'", "statistic = 'spread'",
                            "statistic = 'range'", "statistic = 'last'", "statistic = 'order'"}) {
    claims += std::string("{ text = 't', of = 'n^3', at_most = 1e9, ") + claim + " },";
  }
  write("cases/paper/other.toml", "extends = 'table.toml'\nclaim = [" + claims + "]");
  write("reference/published/other.csv", read(published));
  const Json checked = verified("other --tier full --resume")["claims"];
  const double expected[] = {6, 64, 4032, 4096, -3};
  for (int i = 0; i < 5; ++i)
    EXPECT_NEAR(checked[i + 1]["computed"].get<double>(), expected[i], 1e-12);
}

TEST_F(Gate, WorksFromAPrefixThatWasMoved) {
  ASSERT_EQ(shell("mkdir -p a/bin a/share/kerf work && cp \"$KERF\" a/bin && "
                  "cp -r cases reference circle.toml a/share/kerf && mv a b")
                .status,
            0);
  EXPECT_EQ(shell("cd work && ../b/bin/kerf verify").status, 0);
  EXPECT_THAT(shell("cd work && ../b/bin/kerf list").out, HasSubstr("table_"));
  EXPECT_EQ(shell("cd work && ../b/bin/kerf accept").status, 2);
  EXPECT_EQ(count("work"), 1);
}

}  // namespace
}  // namespace kerf::testing
