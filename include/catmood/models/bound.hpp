#pragma once

#include <limits>

namespace catmood {

/// The values that a parameter may take.
struct Bound {
  double lowest = -std::numeric_limits<double>::infinity();
  bool inclusive = false;

  [[nodiscard]] constexpr bool allows(double value) const {
    return inclusive ? value >= lowest : value > lowest;
  }
};

constexpr Bound above(double lowest) { return {lowest, false}; }
constexpr Bound at_least(double lowest) { return {lowest, true}; }

}  // namespace catmood
