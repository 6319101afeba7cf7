#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "solvers/numeric/matrix.h"
#include "solvers/numeric/point.h"

namespace kerf {

/// Some rows and columns of a symmetric matrix that is a sum of dense elements, left unassembled.
/// Each element has a place on an integer lattice, and shares unknowns only with those near it.
class ElementSum {
 public:
  /// A row of an element's matrix that is kept.
  struct Entry {
    std::int32_t unknown, local;
  };

  struct Element {
    MultiIndex place{};
    Index first = 0, past = 0;  ///< Its range of `entries`.
    const Matrix<double>* matrix = nullptr;
    double scale = 1;
    std::function<Matrix<double>()> make{};  ///< Gives the matrix if that is null.

    /// The matrix, which is put into `room` if it has to be made.
    const Matrix<double>& get(Matrix<double>& room) const {
      return matrix ? *matrix : room = make();
    }
  };

  /// Unknown i is row kept[i] of a matrix with `rows` rows.
  ElementSum(std::span<const Index> kept, Index rows);

  /// The matrix must outlive this object.
  void add(const MultiIndex& place, std::span<const Index> rows, const Matrix<double>* matrix,
           double scale = 1);
  /// `make` is called when the matrix is needed, on any thread.
  void add(const MultiIndex& place, std::span<const Index> rows,
           std::function<Matrix<double>()> make);

  std::span<const Entry> entries_of(const Element& element) const {
    return {entries.data() + element.first, entries.data() + element.past};
  }

  /// For each unknown, the sum of the magnitudes in its rows of the elements. As a diagonal matrix
  /// this bounds their sum from above.
  Vector<double> absolute_row_sums() const;

  Index size;
  std::vector<Element> elements;
  std::vector<Entry> entries;

 private:
  void add(std::span<const Index> rows, Element element);

  std::vector<std::int32_t> unknown_of_row_;
};

}  // namespace kerf
