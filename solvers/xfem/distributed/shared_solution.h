#pragma once

#include "solvers/xfem/distributed/agreement.h"
#include "solvers/xfem/output/solution.h"

namespace kerf::xfem {

/// A solution of which each rank has the pieces of its own cells. Its at() is collective.
template <class T>
class SharedSolution : public DiscreteSolution<T> {
 public:
  SharedSolution(std::shared_ptr<const Solution<T>> own, CellOwnership ownership,
                 const Ranks& ranks)
      : own_(std::move(own)), ownership_(std::move(ownership)), ranks_(ranks) {}

  Sample<T> at(int material, const Point<T>& point) const override {
    Sample<T> sample;
    const auto [cell, found] = own_->cell_at(material, point);
    if (ownership_.owns(cell)) sample = own_->at(material, point);
    sample.is_substitute = found != material;
    Point<T>& gradient = sample.gradient;
    sum_over_ranks<T>(ranks_, {&sample.value, &gradient[0], &gradient[1], &gradient[2]});
    return sample;
  }

 private:
  std::shared_ptr<const Solution<T>> own_;
  CellOwnership ownership_;
  const Ranks& ranks_;
};

}  // namespace kerf::xfem
