#pragma once

#include <algorithm>
#include <cmath>

namespace catmood {

/// Rounds up to two significant digits, as for an advised number of cells.
inline double rounded_up(double value) {
  const double unit = std::pow(10, std::max(0.0, std::floor(std::log10(value)) - 1));
  return std::ceil(value / unit) * unit;
}

}  // namespace catmood
