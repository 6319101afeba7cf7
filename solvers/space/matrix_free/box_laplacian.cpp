#include "solvers/space/matrix_free/box_laplacian.h"

#include <algorithm>

#include "solvers/linalg/vectors.h"
#include "solvers/numeric/parallel.h"
#include "solvers/space/matrix_free/line_kernels.h"

namespace kerf {

/// Multiplies layer by layer of cells along the last axis.
///
/// In 3-D that axis is done first, and leaves three arrays for each plane of nodes: its mass on the
/// steps along x, its mass on the steps along y, and its stiffness. The y axis leaves two for each
/// line: steps along x, which still need the stiffness along x, and a rest that needs the mass.
template <int P>
class BoxLaplacian::Product {
 public:
  static void run(const BoxLaplacian& matrix, const double* x, const Visitor& visit) {
    const Lattice& nodes = matrix.nodes_;
    const Index layers = (nodes.size[matrix.axes_.size() - 1] - 1) / P;
    const Index chunk = 1 + vector_chunk<double> * layers / nodes.count();
    parallel_chunks(layers, chunk, [&](Index begin, Index end) {
      Product product(matrix, x, visit);
      for (Index layer = begin; layer < end; ++layer) {
        matrix.axes_.size() == 2 ? product.flat_layer(layer) : product.solid_layer(layer);
      }
      const Index lines = nodes.size[1] * nodes.size[2];
      const Index done = layers * P * (matrix.axes_.size() == 2 ? 1 : nodes.size[1]);
      for (Index line = done; end == layers && line < lines; ++line) visit(line, product.result());
    });
  }

 private:
  using Input = line_kernels::Input;
  static constexpr Index margin = 16;

  Product(const BoxLaplacian& matrix, const double* x, const Visitor& visit)
      : matrix_(matrix),
        x_(x),
        visit_(visit),
        length_(matrix.nodes_.size[0]),
        area_(length_ * matrix.nodes_.size[1]),
        lookahead_((P + 1) * (matrix.axes_.size() == 2 ? length_ : area_)),
        last_line_(matrix.nodes_.count() - length_),
        planes_(matrix.axes_.size() == 2 ? 0 : lane_width<double>(area_), 3 * P),
        lines_(Matrix<double>::Zero(lane_width<double>(length_) + 2 * margin, 2 * P + 1)) {}

  /// The first cell has none below it, but only its boundary node would need that.
  static line_kernels::Arrays cell(const double* first, Index number, Index stride,
                                   Index step = 0) {
    const double* own = first + number * P * stride;
    return {number == 0 ? own : own - P * stride, own, stride, step};
  }

  double* steps(Index row = 0) { return &lines_(margin, row); }
  double* rest(Index row = 0) { return &lines_(margin, P + row); }
  double* result() { return &lines_(0, 2 * P); }

  void flat_layer(Index layer) {
    using line_kernels::combine;
    const Axis& y = matrix_.axes_[1];
    const line_kernels::Arrays source = cell(x_, layer, length_, 1);
    combine<P, 2 * P + 1, Input::steps_within>(source, y.mass, length_ - 1, steps(), lines_.rows());
    combine<P, 2 * P, Input::steps_between>(source, y.slopes, length_, rest(), lines_.rows());
    finish_lines(layer * P);
  }

  void solid_layer(Index layer) {
    using line_kernels::combine;
    const Axis &y = matrix_.axes_[1], &z = matrix_.axes_[2];
    const Index apart = planes_.rows(), width = matrix_.nodes_.size[1];
    combine<P, 2 * P + 1, Input::steps_within>(cell(x_, layer, area_, 1), z.mass, area_ - 1,
                                               &planes_(0, 0), apart);
    combine<P, 2 * P + 1, Input::steps_within>(cell(x_, layer, area_, length_), z.mass,
                                               area_ - length_, &planes_(0, P), apart);
    combine<P, 2 * P, Input::steps_between>(cell(x_, layer, area_), z.slopes, area_,
                                            &planes_(0, 2 * P), apart);
    for (Index plane = 0; plane < P; ++plane) {
      const Index first_line = (layer * P + plane) * width;
      for (Index row = 0; row < (width - 1) / P; ++row) {
        const auto source = [&](Index which) {
          return cell(&planes_(0, which * P + plane), row, length_);
        };
        combine<P, 2 * P + 1, Input::values>(source(0), y.mass, length_ - 1, steps(),
                                             lines_.rows());
        combine<P, 2 * P, Input::values>(source(1), y.slopes, length_, rest(), lines_.rows());
        combine<P, 2 * P + 1, Input::values, Write::add>(source(2), y.mass, length_, rest(),
                                                         lines_.rows());
        finish_lines(first_line + row * P);
      }
      visit_(first_line + width - 1, result());
    }
  }

  void finish_lines(Index first) {
    for (Index row = 0; row < P; ++row) {
      line_kernels::finish_line<P>(matrix_.diagonals_.data(), steps(row), rest(row), length_ - 1,
                                   result(),
                                   x_ + std::min((first + row) * length_ + lookahead_, last_line_));
      visit_(first + row, result());
    }
  }

  const BoxLaplacian& matrix_;
  const double* x_;
  const Visitor& visit_;
  Index length_, area_;
  Index lookahead_;  ///< From a line to one that the next layer is the first to read.
  Index last_line_;
  Matrix<double> planes_, lines_;
};

BoxLaplacian::Axis::Axis(const Matrix<double>& cell_mass, const Matrix<double>& cell_stiffness) {
  const Index p = cell_mass.rows() - 1;
  mass.setZero(2 * p + 1, p);
  slopes.setZero(2 * p, p);
  stiffness_diagonal.setZero(p);
  for (Index local = 0; local <= p; ++local) {
    const Index node = local % p, first = local == p ? 0 : p;
    mass.col(node).segment(first, p + 1) += cell_mass.col(local);
    for (Index k = 0; k < p; ++k)
      slopes(first + k, node) = cell_stiffness.col(local).tail(p - k).sum();
    stiffness_diagonal[node] += cell_stiffness(local, local);
  }
}

BoxLaplacian::BoxLaplacian(const Lattice& nodes, const ReferenceCell<double>& box)
    : nodes_(nodes), degree_(box.line_mass[0].rows() - 1) {
  for (std::size_t axis = 0; axis < box.line_mass.size(); ++axis) {
    axes_.emplace_back(box.line_mass[axis], box.line_stiffness[axis]);
  }
  tabulate_first_axis();
  tabulate_diagonal();
}

void BoxLaplacian::tabulate_first_axis() {
  diagonals_.resize(degree_ * (4 * degree_ + 1) * simd::lanes);
  double* entry = diagonals_.data();
  for (Index start = 0; start < degree_ * simd::lanes; start += simd::lanes) {
    for (const Matrix<double>* table : {&axes_[0].slopes, &axes_[0].mass}) {
      for (Index diagonal = 0; diagonal < table->rows(); ++diagonal) {
        for (Index i = start; i < start + simd::lanes; ++i) {
          const Index node = i % degree_;
          *entry++ = diagonal + node < table->rows() ? (*table)(diagonal + node, node) : 0;
        }
      }
    }
  }
}

void BoxLaplacian::tabulate_diagonal() {
  const Lattice kinds = Lattice::cube(static_cast<int>(axes_.size()) - 1, degree_);
  inverse_diagonals_.resize(nodes_.size[0], kinds.count());
  for (Index kind = 0; kind < kinds.count(); ++kind) {
    for (Index i = 0; i < nodes_.size[0]; ++i) {
      const MultiIndex node = {i % degree_, kind % degree_, kind / degree_};
      double mass = 1, stiffness = 0;
      for (std::size_t k = 0; k < axes_.size(); ++k) {
        const double along = axes_[k].mass(degree_ + node[k], node[k]);
        stiffness = stiffness * along + mass * axes_[k].stiffness_diagonal[node[k]];
        mass *= along;
      }
      inverse_diagonals_(i, kind) = 1 / stiffness;
    }
  }
}

const double* BoxLaplacian::inverse_diagonal(Index line) const {
  const Index j = line % nodes_.size[1], k = line / nodes_.size[1];
  return &inverse_diagonals_(0, j % degree_ + degree_ * (k % degree_));
}

void BoxLaplacian::multiply(const double* x, const Visitor& visit) {
  [&]<int... I>(std::integer_sequence<int, I...>) {
    std::array{&Product<I + 1>::run...}[degree_ - 1](*this, x, visit);
  }
  (std::make_integer_sequence<int, highest_degree>());
}

}  // namespace kerf
