#pragma once

#include "harness/verify/checks.h"
#include "harness/verify/criteria.h"

namespace kerf::harness {

/// The numbers and the criteria of one case as they were last accepted.
class Baseline {
 public:
  struct Entry {
    std::string row, value;
    std::string published{}, computed{};  ///< Either may be empty.

    bool operator==(const Entry&) const = default;
  };

  /// Empty if there is no such file. Throws InputError if it is malformed or of another format.
  static Baseline read(const std::filesystem::path& file);
  std::string text() const;

  const std::vector<Entry>& entries() const { return entries_; }
  const Entry* find(const std::string& row, const std::string& value) const;
  bool has_row(const Row& row) const;

  /// Completes the checks, and returns the entries that none of them accounts for.
  std::vector<Entry> compare(const Case& study, std::vector<Check>& checks) const;

  /// How the case's criteria differ from those on record. A baseline of format 1 records none.
  std::vector<CriterionChange> changed_criteria(const Case& study) const;

  /// The baseline that the compared checks would meet. What was skipped is kept, and so is what
  /// holds already, unless it is a count.
  Baseline updated(const Case& study, const std::vector<Check>& checks) const;

 private:
  std::vector<Entry> entries_;
  std::optional<std::vector<Criterion>> criteria_;
};

}  // namespace kerf::harness
