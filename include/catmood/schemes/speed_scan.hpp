#pragma once

#include <algorithm>
#include <limits>

#include "catmood/core/sweep.hpp"
#include "catmood/models/concept.hpp"

namespace catmood {

/// The largest speed in the first `cells` cells, or infinity if one is not a number. It shows each
/// pack to `visit` on the way, which saves a pass over memory.
template <class T, Model M, class Visit>
[[gnu::flatten]] double scan_speeds(const M model, Fields state, Index cells, Visit visit) {
  T fastest = 0;
  T sum = 0;
  for (Lanes<T> i{0, {0, cells}}; i.first < cells; i.first += T::width) {
    const auto U = i.template load<field_count<M>>(state);
    visit(i, U);
    if constexpr (!ConstantSpeeds<M>) {
      T speed = largest_speed(model, U);
      if (i.first + T::width > cells) speed = select(i.live(), speed, 0);
      fastest = max(fastest, speed);
      sum += speed;
    }
  }
  if constexpr (ConstantSpeeds<M>) {
    return largest_speed(model, Lanes<T>{}.template load<field_count<M>>(state)).lanes()[0];
  }
  if (!all(is_finite(sum))) return std::numeric_limits<double>::infinity();
  return std::ranges::max(fastest.lanes());
}

}  // namespace catmood
