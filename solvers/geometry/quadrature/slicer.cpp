#include "solvers/geometry/quadrature/slicer.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "solvers/geometry/quadrature/segment.h"
#include "solvers/numeric/interrupt.h"

namespace kerf::geometry {
namespace {

/// A trace whose slope along the slices varies by more than this factor may be about to turn.
constexpr int turning_ratio = 3;

template <class T>
LineSample<T> gap_of(const LineSample<T>& first, const LineSample<T>& second) {
  LineSample<T> gap{first.position, first.value - second.value, first.slope - second.slope,
                    first.drift - second.drift, first.noise + second.noise};
  gap.sign = (gap.value > gap.noise) - (gap.value < -gap.noise);
  return gap;
}

}  // namespace

template <class T>
Slicer<T>::Slicer(const Task<T>& task, const Region<T>& region)
    : task_(task),
      region_(region),
      stacks_(task, region, measure_slopes()),
      traces_(2 * region.bodies.size()) {
  const Patch<T>& patch = region.patch;
  const Edge up = region.bodies.empty() ? patch.edges()[0] : region.up;
  for (const Body<T>& body : region.bodies) linear_ = linear_ && body.model.is_linear();
  choose_frame(frames_along(patch, up, task.facet ? patch.facet_in(*task.facet) : std::nullopt));
  if (bodies().size() < 2) return;
  for (int body = 0; body < std::ssize(bodies()); ++body) bendings_.push_back(bending(body));
}

template <class T>
Signs Slicer<T>::measure_slopes() {
  const Patch<T>& patch = region_.patch;
  Signs rising;
  for (const Body<T>& body : region_.bodies) {
    const Interval<T> slope = body.model.slope(patch.direction(region_.up), patch.vertices());
    rising.push_back(slope.lower > 0 ? 1 : -1);
    least_slopes_.push_back(slope.distance_from_zero());
  }
  return rising;
}

// The best slices are those along which the traces are steepest.
template <class T>
void Slicer<T>::choose_frame(const std::vector<Frame<T>>& frames) {
  frame_ = frames[0];
  if (frame_.dimension < 3) return;
  std::array<T, max_dimension> qualities = {1, 1, 1};
  std::vector<std::array<Interval<T>, max_dimension>> slopes(traces_.size());
  for (int trace = 0; trace < std::ssize(traces_); ++trace) {
    const LocalModel<T>& model = bodies()[trace / 2].model;
    const std::array<Point<T>, 4> corners = frame_.face_corners(trace % 2);
    traces_[trace].sign = model.sign_on(corners);
    if (traces_[trace].sign != 0) continue;
    T steepest = model.noise();
    for (int k = 0; k < std::ssize(frames); ++k) {
      slopes[trace][k] = model.slope(frames[k].across[trace % 2], corners);
      steepest = std::max(steepest, slopes[trace][k].magnitude());
    }
    for (int k = 0; k < std::ssize(frames); ++k) {
      const Interval<T>& slope = slopes[trace][k];
      qualities[k] = std::min<T>(qualities[k], std::max<T>(slope.lower, -slope.upper) / steepest);
    }
  }
  const auto best =
      std::max_element(qualities.begin(), qualities.begin() + frames.size()) - qualities.begin();
  frame_ = frames[best];
  for (int trace = 0; trace < std::ssize(traces_); ++trace) {
    if (traces_[trace].sign != 0) continue;
    const Interval<T>& slope = slopes[trace][best];
    traces_[trace].monotone = bodies()[trace / 2].model.is_monotone(slope);
    simple_ = simple_ && traces_[trace].monotone;
    may_turn_ = may_turn_ || turning_ratio * slope.distance_from_zero() < slope.magnitude();
  }
  may_turn_ = !linear_ && (may_turn_ || !simple_ || bodies().size() > 1);
  for (int body = 1; body < std::ssize(bodies()); ++body)
    simple_ = simple_ && are_parallel(0, body);
}

template <class T>
T Slicer<T>::resolution() const {
  const Point<T>& direction = frame_.dimension == 3 ? frame_.along[0] : frame_.across[0];
  T step = 1;
  for (int k = 0; k < max_dimension; ++k) {
    if (direction[k] != 0)
      step = std::min<T>(step, task_.scene->resolution()[k] / abs(direction[k]));
  }
  return std::max<T>(step, 2 * epsilon<T>());
}

template <class T>
void scan_edge(const Task<T>& task, const Region<T>& region, int body, const Point<T>& from,
               const Point<T>& to, SignPattern<T>& pattern) {
  const Segment<T> segment{region.bodies[body].model, from, to, {}};
  const std::array<Point<T>, 2> ends = {from, to};
  if (const Sign sign = segment.model.sign_on(ends); sign != 0) {
    pattern.first.push_back(sign);
    return;
  }
  const std::size_t known = pattern.breaks.size();
  LineSample<T> start = segment(T(0)), end = segment(T(1));
  if (region.depth > 0) {
    adopt_sign(start, segment, task.cell);
    adopt_sign(end, segment, task.cell);
  }
  if (segment.model.is_monotone(segment.direction(), ends)) {
    segment.add_monotone(start.sign, end.sign, pattern);
  } else {
    segment.add_scanned(start, end, Scan::zeros_and_trend, pattern);
  }
  for (std::size_t k = known; k < pattern.breaks.size(); ++k) {
    settle(pattern.breaks[k], segment, task.cell.vertices(), task.scene->resolution());
  }
}

template <class T>
SignPattern<T> Slicer<T>::edge_pattern() const {
  SignPattern<T> pattern;
  pattern.breaks.reserve(4);
  for (int trace = 0; trace < std::ssize(traces_); ++trace) {
    for (int y = 0; y < 2; ++y) {
      if (traces_[trace].sign != 0) {
        pattern.first.push_back(traces_[trace].sign);
      } else {
        const auto& corners = frame_.corners;
        scan_edge(task_, region_, trace / 2, corners[0][y][trace % 2], corners[1][y][trace % 2],
                  pattern);
      }
    }
  }
  return pattern;
}

template <class T>
void Slicer<T>::scan_trace(int body, int face, const Signs& edge_signs, Scan scan,
                           const Slice<T>& slice) {
  const Point<T>&from = slice.corners[0][face], &to = slice.corners[1][face];
  if (frame_.dimension < 3) return scan_edge(task_, region_, body, from, to, trace_pattern_);
  const int trace = 2 * body + face;
  const Sign first = edge_signs[2 * trace], last = edge_signs[2 * trace + 1];
  const Segment<T> segment{bodies()[body].model, from, to, frame_.along[face]};
  if (traces_[trace].sign != 0 || traces_[trace].monotone) {
    return segment.add_monotone(first, last, trace_pattern_);
  }
  LineSample<T> start = segment(T(0)), end = segment(T(1));
  start.sign = first;
  end.sign = last;
  segment.add_scanned(start, end, scan, trace_pattern_);
}

template <class T>
void Slicer<T>::place(const T& t, Slice<T>& slice) const {
  slice.t = t;
  for (int y = 0; y < 2; ++y) {
    for (int face = 0; face < 2; ++face) {
      slice.corners[y][face] = between(frame_.corners[0][y][face], frame_.corners[1][y][face], t);
    }
    slice.heights[y] = frame_.heights[0][y] + t * (frame_.heights[1][y] - frame_.heights[0][y]);
  }
  slice.width = frame_.widths[0] + t * (frame_.widths[1] - frame_.widths[0]);
}

template <class T>
void Slicer<T>::slice(const T& t, const Signs& edge_signs, Slice<T>& result, Scan scan) {
  // In MPFR a single cell may take minutes.
  if constexpr (std::is_same_v<T, Mpfr>) check_interrupt();
  place(t, result);
  result.columns.clear();
  result.arrangements.clear();
  result.starts.clear();
  result.columns.reserve(4);
  result.starts.reserve(4);
  for (auto& known : end_heights_) known.assign(bendings_.size(), std::nullopt);

  trace_pattern_.clear();
  for (int trace = 0; trace < std::ssize(traces_); ++trace) {
    scan_trace(trace / 2, trace % 2, edge_signs, scan, result);
  }
  result.trend = trace_pattern_.trend;
  result.clearance = trace_pattern_.clearance;
  trace_pattern_.for_each_piece(
      {T(0)}, {T(1)}, [&](const Break<T>& lower, const Break<T>& upper, const Signs& traces) {
        add_columns(lower, upper, traces, scan, result);
      });
}

template <class T>
void Slicer<T>::add_columns(const Break<T>& lower, const Break<T>& upper, const Signs& traces,
                            Scan scan, Slice<T>& slice) {
  gap_pattern_.clear();
  std::swap(end_heights_[0], end_heights_[1]);
  for (int second = 1; second < std::ssize(bodies()); ++second) {
    for (int first = 0; first < second; ++first) {
      if (stacks_.is_crossed(first, traces) && stacks_.is_crossed(second, traces)) {
        scan_gap(first, second, lower.position, upper.position, scan, slice);
      } else {
        gap_pattern_.first.push_back(0);
      }
    }
  }
  slice.trend.append(gap_pattern_.trend);
  slice.clearance = std::min(slice.clearance, gap_pattern_.clearance);
  gap_pattern_.for_each_piece(lower, upper,
                              [&](const Break<T>& start, const Break<T>& end, const Signs& gaps) {
                                slice.arrangements.push_back(stacks_.arrangement(traces, gaps));
                                slice.starts.push_back(start.position);
                                const int stack = stacks_.stack_of(slice.arrangements.back());
                                if (!task_.splits_at_contacts && !slice.columns.empty() &&
                                    slice.columns.back().stack == stack) {
                                  slice.columns.back().upper = end;
                                } else {
                                  slice.columns.push_back({start, end, stack});
                                }
                              });
}

/// A bound of the second derivative of a body's height along the slices.
template <class T>
T Slicer<T>::bending(int body) const {
  const LocalModel<T>& model = bodies()[body].model;
  if (!model.is_smooth()) return infinity<T>();
  const Point<T>&up = frame_.up, &across = frame_.across[0];
  const T tilt = model.slope(across, region_.patch.vertices()).magnitude() / least_slopes_[body];
  return (model.curvature(across, across).magnitude() +
          2 * tilt * model.curvature(across, up).magnitude() +
          square(tilt) * model.curvature(up, up).magnitude()) /
         least_slopes_[body];
}

template <class T>
LineSample<T> Slicer<T>::height(int body, const Slice<T>& slice, const T& y) const {
  const LocalModel<T>& model = bodies()[body].model;
  const Root<T> zero = model.root(slice.foot(y), frame_.up, slice.height(y), stacks_.rising(body));
  const T steepness = dot(zero.gradient, frame_.up);
  return {y, zero.position, -slice.width * dot(zero.gradient, frame_.across[0]) / steepness,
          -dot(zero.gradient, frame_.along[0]) / steepness, model.noise() / abs(steepness)};
}

template <class T>
const LineSample<T>& Slicer<T>::height_at_end(int body, int end, const Slice<T>& slice,
                                              const T& y) {
  std::optional<LineSample<T>>& known = end_heights_[end][body];
  if (!known || known->position != y) known = height(body, slice, y);
  return *known;
}

template <class T>
LineSample<T> Slicer<T>::gap(int first, int second, const Slice<T>& slice, const T& y) const {
  return gap_of(height(first, slice, y), height(second, slice, y));
}

// Two surfaces cross where the difference of their heights changes sign.
template <class T>
void Slicer<T>::scan_gap(int first, int second, const T& lower, const T& upper, Scan scan,
                         const Slice<T>& slice) {
  const auto along_slice = [&](const T& y) { return gap(first, second, slice, y); };
  if (are_parallel(first, second)) {
    parallel_gaps_.resize(square(bodies().size()), 0);
    Sign& known = parallel_gaps_[first * bodies().size() + second];
    if (known == 0) known = along_slice(lower + (upper - lower) / 2).sign;
    return gap_pattern_.first.push_back(known);
  }
  const T curvature = (bendings_[first] + bendings_[second]) * square(slice.width);
  const auto at_end = [&](int end, const T& y) {
    return gap_of(height_at_end(first, end, slice, y), height_at_end(second, end, slice, y));
  };
  scan_line<T>(std::cref(along_slice), at_end(0, lower), at_end(1, upper), {-curvature, curvature},
               scan, gap_pattern_);
  if (linear_) return;

  // Surfaces that merely touch here, unlike those that coincide, keep the order they have nearby.
  Sign& sign = gap_pattern_.first.back();
  const T y = lower + (upper - lower) / 2;
  Slice<T> nearby;
  for (T step = sqrt(epsilon<T>()); sign == 0 && step < 1; step *= 16) {
    for (const int side : {-1, 1}) {
      place(std::clamp<T>(slice.t + side * step, T(0), T(1)), nearby);
      const T shifted = frame_.dimension == 3 ? y : std::clamp<T>(y + side * step, T(0), T(1));
      if (sign == 0) sign = gap(first, second, nearby, shifted).sign;
    }
  }
}

template <class T>
void Slicer<T>::find_roots(Lines<T>& rule, const T& accuracy) {
  if constexpr (std::is_same_v<T, Mpfr>) check_interrupt();
  for (int body = 0; body < std::ssize(bodies()); ++body) {
    const auto for_each_crossing = [&](const auto& action) {
      for (const Line<T>& line : rule.lines) {
        const std::vector<Crossing>& crossings = stack(line.stack).crossings;
        for (std::size_t k = 0; k < crossings.size(); ++k) {
          if (crossings[k].body == body) action(line, crossings[k].face, line.first_root + k);
        }
      }
    };
    batch_.origins.clear();
    batch_.lengths.clear();
    batch_.origins.reserve(rule.roots.size());
    batch_.lengths.reserve(rule.roots.size());
    // A crossing in a face is sought on a line of no length.
    for_each_crossing([&](const Line<T>& line, int face, std::size_t) {
      batch_.origins.push_back(face == 1 ? moved(line.foot, frame_.up, line.height) : line.foot);
      batch_.lengths.push_back(face == Crossing::between_faces ? line.height : T(0));
    });
    if (batch_.origins.empty()) continue;
    bodies()[body].model.roots(frame_.up, stacks_.rising(body), accuracy, batch_);
    auto next = batch_.roots.begin();
    for_each_crossing([&](const Line<T>& line, int face, std::size_t index) {
      rule.roots[index] = *next++;
      if (face == 1) rule.roots[index].position = line.height;
    });
  }
}

#define KERF_INSTANTIATE(T)                                                                        \
  template class Slicer<T>;                                                                        \
  template void scan_edge(const Task<T>&, const Region<T>&, int, const Point<T>&, const Point<T>&, \
                          SignPattern<T>&);
KERF_FOR_EACH_SCALAR(KERF_INSTANTIATE)

}  // namespace kerf::geometry
