#pragma once

#include <algorithm>
#include <cstddef>

#include "catmood/models/mirror.hpp"
#include "catmood/models/placed.hpp"
#include "catmood/relaxation/derivatives.hpp"

namespace catmood {

/// The state at `to` that is at rest with U at `from`; U itself, if the model does not say.
template <Model M, class T>
StateOf<M, T> carry(const StateOf<M, T>& U, [[maybe_unused]] const Placed<M, T>& from,
                    [[maybe_unused]] const Placed<M, T>& to) {
  if constexpr (Balanced<M>)
    return from.model.carried(U, from.place, to.place);
  else
    return U;
}

/// By what factor a state's motion grows when it is carried: for water, the ratio of the depths.
template <Model M, class T>
T motion_gain(const StateOf<M, T>& U, const Placed<M, T>& from, const Placed<M, T>& to) {
  constexpr std::size_t moving = [] {
    const auto odd = std::ranges::find(Mirror<M>::signs, -1.0);
    return odd == Mirror<M>::signs.end() ? 0
                                         : static_cast<std::size_t>(odd - Mirror<M>::signs.begin());
  }();
  return carry(vary_field(U, moving), from.template as<Dual<T>>(),
               to.template as<Dual<T>>())[moving]
      .slope;
}

/// As carry(), but the odd fields stay as they are, unless that would double a speed. So it is
/// across the ends of the grid: a discharge that changed there would feed itself.
template <Model M, class T>
StateOf<M, T> carry_with_discharge(const StateOf<M, T>& U,
                                   [[maybe_unused]] const Placed<M, T>& from,
                                   [[maybe_unused]] const Placed<M, T>& to) {
  if constexpr (Balanced<M>) {
    const T undo = 1 / max(motion_gain(U, from, to), 0.5);
    const StateOf<M, T> plain = carry(U, from, to);
    const auto kept = tabulate<field_count<M>, T>(
        [&](std::size_t f) { return Mirror<M>::signs[f] < 0 ? undo * plain[f] : plain[f]; });
    return select(is_valid(to, kept), kept, plain);
  }
  return U;
}

}  // namespace catmood
