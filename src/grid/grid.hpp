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
};

}  // namespace catmood
