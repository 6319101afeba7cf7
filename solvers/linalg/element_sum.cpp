#include "solvers/linalg/element_sum.h"

#include "solvers/numeric/parallel.h"

namespace kerf {

ElementSum::ElementSum(std::span<const Index> kept, Index rows)
    : size(std::ssize(kept)), unknown_of_row_(rows, -1) {
  elements.reserve(2 * size);
  entries.reserve(12 * size);
  for (std::int32_t i = 0; i < size; ++i) unknown_of_row_[kept[i]] = i;
}

void ElementSum::add(const MultiIndex& place, std::span<const Index> rows,
                     const Matrix<double>* matrix, double scale) {
  add(rows, {.place = place, .matrix = matrix, .scale = scale});
}

void ElementSum::add(const MultiIndex& place, std::span<const Index> rows,
                     std::function<Matrix<double>()> make) {
  add(rows, {.place = place, .make = std::move(make)});
}

void ElementSum::add(std::span<const Index> rows, Element element) {
  element.first = std::ssize(entries);
  for (std::int32_t local = 0; local < std::ssize(rows); ++local) {
    const std::int32_t unknown = unknown_of_row_[rows[local]];
    if (unknown >= 0) entries.push_back({unknown, local});
  }
  element.past = std::ssize(entries);
  if (element.past > element.first) elements.push_back(std::move(element));
}

Vector<double> ElementSum::absolute_row_sums() const {
  std::vector<double> of_entries(entries.size());
  parallel_chunks(std::ssize(elements), 64, [&](Index begin, Index end) {
    Matrix<double> made;
    for (Index e = begin; e < end; ++e) {
      const Matrix<double>& matrix = elements[e].get(made);
      for (Index k = elements[e].first; k < elements[e].past; ++k) {
        double sum = 0;
        for (const Entry& row : entries_of(elements[e]))
          sum += abs(matrix(row.local, entries[k].local));
        of_entries[k] = abs(elements[e].scale) * sum;
      }
    }
  });
  Vector<double> sums = Vector<double>::Zero(size);
  for (std::size_t k = 0; k < entries.size(); ++k) sums[entries[k].unknown] += of_entries[k];
  return sums;
}

}  // namespace kerf
