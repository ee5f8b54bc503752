#pragma once

#include <algorithm>
#include <cmath>

namespace catmood {

/// A count to two digits, for advice.
inline double rounded_up(double value) {
  const double unit = std::pow(10, std::max(0.0, std::floor(std::log10(value)) - 1));
  return std::ceil(value / unit) * unit;
}

}  // namespace catmood
