#pragma once

#include <array>

#include "catmood/plane/tile.hpp"

namespace catmood::plane {

/// The least and the greatest value in the 3×3 cells around each of a pack.
template <class T>
std::array<T, 2> bounds_around(const double* u, At<T> i) {
  std::array bounds{i.load(u), i.load(u)};
  unroll<9>([&](Index n) {
    const T value = i.load(u, index_of(n % 3 - 1, n / 3 - 1));
    if (n != 4) bounds = {min(bounds[0], value), max(bounds[1], value)};
  });
  return bounds;
}

/// The same, before and after a step. A NaN after the step does not count.
template <class T>
std::array<T, 2> wide_bounds_around(const double* old, const double* stepped, At<T> i) {
  auto [low, high] = bounds_around(old, i);
  for (Index n = 0; n < 9; ++n) {
    const T value = i.load(stepped, index_of(n % 3 - 1, n / 3 - 1));
    low = select(value < low, value, low);
    high = select(value > high, value, high);
  }
  return {low, high};
}

}  // namespace catmood::plane
