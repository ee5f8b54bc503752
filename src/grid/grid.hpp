#pragma once

#include <cstdint>

namespace catmood {

/// The uniform grid of the whole domain.
struct Grid {
  std::int64_t cells = 0;
  double x_min = 0;
  double x_max = 1;

  [[nodiscard]] double length() const { return x_max - x_min; }
  [[nodiscard]] double dx() const { return length() / static_cast<double>(cells); }
  [[nodiscard]] double centre(std::int64_t cell) const {
    return x_min + dx() * (static_cast<double>(cell) + 0.5);
  }
  /// The point that many half cells from x_min. One beyond an end is wrapped or mirrored back in.
  [[nodiscard]] double inside(std::int64_t halves, bool periodic) const {
    const std::int64_t period = (periodic ? 2 : 4) * cells;
    halves = (halves % period + period) % period;
    if (halves > 2 * cells) halves = period - halves;
    return x_min + dx() * (static_cast<double>(halves) / 2);
  }
};

}  // namespace catmood
