#include "solvers/xfem/adaptive/history.h"

#include <algorithm>

namespace kerf::xfem {
namespace {

constexpr double look_back = 10;

}  // namespace

void History::add(const Step& step) {
  Entry& entry =
      entries_.emplace_back(Entry{step.gauge, step.rounding, *step.result.precision, {}});
  for (const Output& output : step.result.outputs) entry.values.push_back(output.value);
  for (const Probe& probe : step.result.probes) entry.values.push_back(probe.value);
}

bool History::is_long_enough() const {
  return std::any_of(entries_.begin(), entries_.end() - 1, [&](const Entry& entry) {
    return entry.gauge >= look_back * entries_.back().gauge;
  });
}

bool History::has_stalled() const {
  constexpr Index patience = 16;
  if (std::ssize(entries_) <= patience) return false;
  const Entry& earlier = entries_.end()[-1 - patience];
  return earlier.precision == entries_.back().precision &&
         entries_.back().gauge > 0.8 * earlier.gauge;
}

std::vector<double> History::differences(const Entry& later, const Entry& earlier) {
  std::vector<double> result(later.values.size(), infinity<double>());
  // A void too small for a coarse mesh has no volume among the outputs.
  if (earlier.values.size() != result.size()) return result;
  with_precision(later.precision, [&]<class T>() {
    for (std::size_t i = 0; i < result.size(); ++i) {
      result[i] = to_double(from_decimal<T>(later.values[i]) - from_decimal<T>(earlier.values[i]));
    }
  });
  return result;
}

std::vector<double> History::roundings() const {
  const Entry& last = entries_.back();
  std::vector<double> result;
  for (const std::string& value : last.values) {
    result.push_back((4 * last.precision.epsilon() + last.rounding) *
                     to_double(abs(from_decimal<long double>(value))));
  }
  return result;
}

std::vector<double> History::changes_since(const Entry& earlier) const {
  std::vector<double> changes = roundings();
  const std::vector<double> moved = differences(entries_.back(), earlier);
  for (std::size_t i = 0; i < changes.size(); ++i) changes[i] += abs(moved[i]);
  return changes;
}

std::size_t History::stretch_before(std::size_t entry) const {
  const double least = look_back * entries_[entry].gauge;
  for (std::size_t earlier = entry; earlier-- > 0;) {
    if (entries_[earlier].gauge >= least) return earlier;
  }
  return 0;
}

std::vector<double> History::tails_of_series() const {
  std::vector<double> tails(entries_.back().values.size());
  const std::size_t middle = stretch_before(entries_.size() - 1);
  if (middle == 0 || entries_[middle].values.size() != tails.size()) return tails;
  const std::vector<double> late = differences(entries_.back(), entries_[middle]),
                            early = differences(entries_[middle], entries_[stretch_before(middle)]),
                            noise = roundings();
  for (std::size_t i = 0; i < tails.size(); ++i) {
    if (!(late[i] / early[i] > 0) || abs(late[i]) < 16 * noise[i]) continue;
    const double ratio = std::min(late[i] / early[i], 0.9);
    tails[i] = 2 * abs(late[i]) * ratio / (1 - ratio);
  }
  return tails;
}

std::vector<double> History::last_changes() const {
  return changes_since(entries_.end()[-2]);
}

std::vector<double> History::errors() const {
  const Entry& last = entries_.back();
  if (entries_.size() == 1) return std::vector(last.values.size(), infinity<double>());
  std::vector<double> result = tails_of_series();
  // Two solves at least, since a value may pass through its limit by chance.
  int seen = 0;
  for (auto entry = entries_.rbegin() + 1; entry != entries_.rend(); ++entry) {
    const double ratio = entry->gauge > last.gauge ? last.gauge / entry->gauge : 1;
    const std::vector<double> changes = changes_since(*entry);
    for (std::size_t i = 0; i < result.size(); ++i)
      result[i] = std::max(result[i], 2 * std::min(sqrt(ratio), 10 * ratio) * changes[i]);
    if (++seen >= 2 && ratio * look_back <= 1) break;
  }
  return result;
}

void set_errors(std::span<const double> errors, Result& result) {
  const double* next = errors.data();
  const auto take = [&] { return isfinite(*next++) ? std::optional(next[-1]) : std::nullopt; };
  for (Output& output : result.outputs) output.error = take();
  for (Probe& probe : result.probes) probe.error = take();
}

}  // namespace kerf::xfem
