#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

// One field beyond an end of the grid. `cells` run inwards from it, and `distance` outwards, in
// cells.

namespace catmood {

/// The one nearer to zero, or zero if their signs differ.
inline double gentler(double a, double b) {
  return std::clamp(a, std::min(b, 0.0), std::max(b, 0.0));
}

/// At the end itself: to fourth order if the cells are smooth, else to second.
inline double value_at_end(const std::array<double, 4>& cells) {
  const std::array rises{cells[0] - cells[1], cells[1] - cells[2], cells[2] - cells[3]};
  const double second = rises[0] - rises[1];
  const double third = second - (rises[1] - rises[2]);
  if (std::abs(third) <= 0.2 * std::max(std::abs(rises[0]), std::abs(rises[2])))
    return cells[0] + rises[0] / 2 + 3.0 / 8 * second + 5.0 / 16 * third;
  return cells[0] + gentler(rises[0], rises[1]) / 2;
}

/// The cubic through the value at the end that fits the six nearest cells best. One through fewer
/// cells makes an inflow unstable: through three, from a CFL number of 0.7 on.
class EndCubic {
 public:
  static constexpr std::size_t cells = 6;

  EndCubic(double end, const std::array<double, cells>& values) : end_(end) {
    for (std::size_t power = 0; power < 3; ++power) {
      for (std::size_t i = 0; i < cells; ++i)
        factors_[power] += least_squares[power][i] * (values[i] - end);
      factors_[power] /= denominator;
    }
    double misfit = 0;
    double steepest = 0;
    for (std::size_t i = 0; i < cells; ++i) {
      misfit = std::max(misfit, std::abs((*this)(-0.5 - static_cast<double>(i)) - values[i]));
      if (i > 0) steepest = std::max(steepest, std::abs(values[i] - values[i - 1]));
    }
    fits_ = misfit <= 0.02 * steepest;
  }

  [[nodiscard]] bool fits() const { return fits_; }
  double operator()(double distance) const {
    return end_ + distance * (factors_[0] + distance * (factors_[1] + distance * factors_[2]));
  }

 private:
  static constexpr std::array<std::array<double, cells>, 3> least_squares{
      {{-11941159, -17373455, -7859620, 5015668, 9667731, -5488109},
       {-6009432, -8068632, -2333760, 4612608, 6187896, -4190472},
       {-708596, -899668, -155120, 686000, 784644, -698236}}};
  static constexpr double denominator = 20804784;

  double end_;
  std::array<double, 3> factors_{};
  bool fits_;
};

/// Goes on from the value at the end: by a cubic if that is allowed and fits, or else by the
/// gentler of the two nearest slopes, so that a jump at the end sees the data alone.
inline double beyond_end(double end, const std::array<double, EndCubic::cells>& cells,
                         double distance, bool allows_cubic) {
  if (const EndCubic cubic(end, cells); allows_cubic && cubic.fits()) return cubic(distance);
  return end + distance * gentler(2 * (end - cells[0]), cells[0] - cells[1]);
}

}  // namespace catmood
