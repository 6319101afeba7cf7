#include <gtest/gtest.h>

#include "harness/cases/case.h"
#include "harness/cases/formula.h"
#include "harness/cases/tolerance.h"
#include "reports/files.h"
#include "tests/input_error.h"
#include "tests/scratch_folder.h"

namespace kerf::harness {
namespace {

using kerf::testing::is_refused;
using kerf::testing::ScratchFolder;

Node formula(const std::string& value) {
  return {Node::Kind::scalar, "key", "here:1", value};
}

const Assignments columns = {{"n", "8"}, {"e4", "3145728"}, {"scheme", "lifting"}, {"a.b", "1e-4"}};

TEST(Formula, GivesWholeRootsAndTellsNamesFromExponents) {
  EXPECT_EQ(evaluate(formula("(e4/12)^(1/3)"), columns), 64);
  EXPECT_EQ(evaluate(formula("max(1e4 * a.b, 0) - n"), columns), -7);
  EXPECT_TRUE(
      is_refused([] { evaluate(formula("sheme"), columns); }, "here:1: unknown name 'sheme'; did"));
}

TEST(Formula, KeepsDigitsBeyondADouble) {
  const Assignments probes = {{"u", "1.0000000000000000000000000000000000000001"}, {"v", "1"}};
  EXPECT_DOUBLE_EQ(evaluate(formula("u - v"), probes), 1e-40);
}

TEST(Formula, DoesNotLoseANan) {
  EXPECT_TRUE(std::isnan(evaluate(formula("min(u, 1)"), {{"u", "nan"}})));
}

TEST(Formula, JoinsComparisons) {
  EXPECT_TRUE(holds(formula("n >= 8 and scheme == lifting"), columns));
  EXPECT_TRUE(holds(formula("n < 8 and n > 8 or a.b == 0.0001"), columns));
  EXPECT_FALSE(holds(formula("n != 8 or scheme != lifting"), columns));
  EXPECT_TRUE(is_refused([] { holds(formula("n = 8"), columns); }, "not a comparison"));
}

TEST(Formula, FillsTemplates) {
  EXPECT_EQ(fill_in(formula("{scheme}-{2^n}x{n}: 0.1/{a.b}"), columns), "lifting-256x8: 0.1/1e-4");
}

TEST(Tolerance, HasNoAbsoluteFloorAndAdmitsNoNan) {
  using Kind = Tolerance::Kind;
  EXPECT_TRUE((Tolerance{Kind::relative, 0.01}.admits(1.005e-30, 1e-30)));
  EXPECT_FALSE((Tolerance{Kind::relative, 0.01}.admits(2e-30, 1e-30)));
  EXPECT_TRUE((Tolerance{Kind::factor, 1.6}.admits(1, 1.5)));
  EXPECT_FALSE((Tolerance{Kind::factor, 1.6}.admits(-1, 1)));
  for (int kind = 0; kind < tolerance_names().size(); ++kind) {
    EXPECT_FALSE((Tolerance{Kind(kind), 2}.admits(NAN, 1)));
  }
}

class CaseFile : public ::testing::Test, protected ScratchFolder {
 protected:
  Case read_with(const std::string& rest) {
    write("common/base.toml", R"(title = "Base"
refine = "cells"
sweep = [{ degree = [1, 2], cells = [4, 8] }]
run = { problem = "p.toml", set = { a = "{cells}" } }
value = [{ name = "dofs", label = "Unknowns" }]
)");
    write("case.toml", "extends = 'common/base.toml'\n" + rest);
    return read_case(path("case.toml"), path());
  }
};

TEST_F(CaseFile, InheritsAndMakesExceptions) {
  const Case study = read_with(R"(
run = { except = [{ where = "degree == 2", precision = "extended" }] }
variant.fine = { where = "cells == 4", cells = "{2 * cells}", set = { b = 0.10 } }
value = [{ name = "dofs", size = true }, { name = "order", order_of = "dofs" }])");
  ASSERT_EQ(study.rows.size(), 4);
  EXPECT_EQ(study.rows[3].previous, 2);
  EXPECT_EQ(study.rows[2].previous, -1);
  EXPECT_EQ(study.rows[3].requests.size(), 1);
  const Request& fine = study.rows[2].requests.at("fine");
  EXPECT_EQ(describe(fine.settings), "degree = 2, cells = 8, precision = extended, copies = side");
  EXPECT_EQ(describe(fine.parameters), "a = 4, b = 0.10");
  ASSERT_EQ(study.values.size(), 2);
  EXPECT_EQ(study.values[0].label, "Unknowns");
  EXPECT_EQ(study.values[0].kind, Value::Kind::size);
}

TEST_F(CaseFile, NamesThePlaceAndTheCause) {
  const Assignments faults = {
      {"titel = 'x'", "case.toml:2: unknown key 'titel'; did you mean 'title'?"},
      {"\n[run]\ndegre = 1", "case.toml:4: unknown key 'degre'"},
      {"quick = 'cell < 8'", "case.toml:2: unknown name 'cell'"},
      {"value = [{ name = 'a', verdict = 'differs' }]", "needs a reason"},
      {"value = [{ name = 'a', verdict = 'order', reason = 'r' }]", "needs an 'order_of'"},
      {"value = [{ name = 'a', tolerance = 0.1 }]", "takes one entry"},
      {"claim = [{ text = 't', of = 'dofs' }]", "a claim needs"},
      {"claim = [{ text = 't', of = 'dofs', at_most = 1, where = 'cells > 8' }]",
       "holds for no row"},
      {"sweep = [{ degree = 1, cells = 4 }]", "this row twice"},
      {"title = ", "case.toml:2: "}};
  for (const auto& fault : faults) {
    EXPECT_TRUE(is_refused([&] { read_with(fault.first); }, fault.second));
  }
}

TEST_F(CaseFile, IsSelectedByItsNameBeforeItsPrefix) {
  for (const char* name : {"a/t-6.1", "a/t-6.10", "a/t-6.2", "examples/t-6.3"}) {
    write(std::string(name) + ".toml", "");
  }
  EXPECT_EQ(select_cases(path(), {"t-6.1"}).size(), 1);
  EXPECT_EQ(select_cases(path(), {"t-"}),
            std::vector({path("a/t-6.1.toml"), path("a/t-6.2.toml"), path("a/t-6.10.toml")}));
  EXPECT_TRUE(is_refused(
      [&] {
        select_cases(path(), {"t-", "u"});
      },
      "no table or study is called 'u'"));
}

TEST(ShippedCases, CoverEveryPublishedValueAndHaveQuickRows) {
  const std::filesystem::path root = KERF_SOURCE_DIR;
  int cells = 0;
  for (const auto& file : select_cases(root / "cases", {})) {
    const Case study = read_case(file, root / "reference/published");
    int quick = 0;
    for (const Row& row : study.rows) {
      quick += row.quick;
      for (const Value& value : study.values) {
        cells += value.kind == Value::Kind::measured && find(row.published, value.name);
      }
    }
    EXPECT_GT(quick, 0) << study.name;
  }
  EXPECT_EQ(cells, 162);
}

/// Deleting a case, or going back to a baseline without criteria, would pass the gate.
TEST(ShippedCases, AreThoseOfTheBaselinesWhichAllHaveCriteria) {
  const std::filesystem::path root = KERF_SOURCE_DIR;
  std::set<std::string> cases, baselines;
  for (const auto& file : select_cases(root / "cases", {})) cases.insert(file.stem());
  for (const auto& file : std::filesystem::directory_iterator(root / "reference/baseline")) {
    baselines.insert(file.path().stem());
    EXPECT_TRUE(reports::read_file(file).starts_with("# kerf baseline, format 2")) << file;
  }
  EXPECT_EQ(cases, baselines);
}

TEST(ShippedCases, BoundTheSizeOfWhatAgreesOnlyInItsOrder) {
  const std::filesystem::path root = KERF_SOURCE_DIR;
  for (const auto& file : select_cases(root / "cases", {})) {
    const Case study = read_case(file, root / "reference/published");
    for (const Value& value : study.values) {
      for (const Row& row : study.rows) {
        const Node rule = with_exceptions(value.definition, row.columns);
        if (recorded_verdict(rule) != Verdict::order) continue;
        EXPECT_TRUE(rule.find("tolerance")) << study.name << ": " << value.name;
      }
    }
  }
}

}  // namespace
}  // namespace kerf::harness
