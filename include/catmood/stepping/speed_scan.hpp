#pragma once

#include <algorithm>
#include <limits>

#include "catmood/core/sweep.hpp"

namespace catmood {

/// The largest speed_at(lanes) in the first `cells` cells, or infinity if one is not a number.
template <class T, class SpeedAt>
[[CATMOOD_FLATTEN]] double scan_speeds(Index cells, const SpeedAt speed_at) {
  T fastest = 0;
  T sum = 0;
  const auto take = [&](T speed) {
    fastest = max(fastest, speed);
    sum += speed;
  };
  At<T> i{0, {0, cells}};
  for (; i.first + T::width <= cells; i = i.next_pack()) take(speed_at(i));
  if (i.first < cells) take(select(i.live(), speed_at(i), 0));
  if (!all(is_finite(sum))) return std::numeric_limits<double>::infinity();
  return std::ranges::max(fastest.lanes());
}

}  // namespace catmood
