#pragma once

#include <algorithm>
#include <cstddef>
#include <type_traits>

#include "catmood/media/interface_flux.hpp"
#include "catmood/models/mirror.hpp"
#include "catmood/models/placed.hpp"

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

/// The same, but only that `share` of the way.
template <Model M, class T>
StateOf<M, T> carry(const StateOf<M, T>& U, const Placed<M, T>& from, const Placed<M, T>& to,
                    [[maybe_unused]] const T& share) {
  if constexpr (Hydrostatic<M>)
    return carry(U, from, from.toward(to, share));
  else
    return carry(U, from, to);
}

/// What the first field of a state of rest changes by across a face and the three on each side, to
/// first order; and its `size`. cell(n) is the place of the nth cell from the right one.
template <class T>
struct RestProfile {
  State<T, 7> rise;
  T size;

  template <std::size_t N, class Cell>
  RestProfile(const State<T, N>& left, const State<T, N>& right, Cell cell)
      : size(max(abs(left[0]), abs(right[0]))) {
    // A dry cell has no such state.
    const auto on_left = abs(left[0]) > abs(right[0]);
    const auto state = vary(select(on_left, left, right), left, 0, 0);
    const auto here = select(on_left, cell(-1), cell(0));
    rise = tabulate<7, T>([&](Index n) {
      const auto from = cell(n - 4).place;
      const auto to = cell(n - 3).place;
      return carry(state, here.template as<Dual<T>>(), here.moving(to.x - from.x, to.a - from.a))[0]
          .slope;
    });
  }
};

/// How far states are carried across the face between two cells: 1 where their first fields are at
/// rest with each other, as in a lake, and 0 where they are nearer to being equal, as in a river.
/// Both give a scheme of full order, but only the right one holds where the bed falls by a depth or
/// more in a cell.
template <class T, std::size_t N, class Cell>
T rest_share(const State<T, N>& left, const State<T, N>& right, Cell cell) {
  const T from_rest = min(abs(carry(left, cell(-1), cell(0))[0] - right[0]),
                          abs(carry(right, cell(0), cell(-1))[0] - left[0]));
  const RestProfile<T> rest(left, right, cell);
  const auto is_step = abs(rest.rise[3]) > 3 * max(abs(rest.rise[2]), abs(rest.rise[4]));
  // Small waves must not upset the balance at a step or a bend nearby.
  const T uneven = largest_magnitude(
      tabulate<5, T>([&](std::size_t n) { return rest.rise[n + 1] - rest.rise[3]; }));
  const T measure = max(abs(right[0] - left[0]), min(uneven, rest.size / 2));
  const auto rests = is_step || from_rest <= 0.2 * measure + 1e-12 * rest.size;
  return select(rests, 1, max((0.5 / 0.3) - from_rest / (0.3 * measure), 0));
}

/// The factor by which carry() multiplies the first odd field: for water, the ratio of the depths.
template <Model M, class T>
T momentum_gain(const StateOf<M, T>& U, const Placed<M, T>& from, const Placed<M, T>& to) {
  constexpr std::size_t moving = [] {
    const auto odd = std::ranges::find(Mirror<M>::signs, -1.0);
    return odd == Mirror<M>::signs.end() ? 0
                                         : static_cast<std::size_t>(odd - Mirror<M>::signs.begin());
  }();
  return carry(vary_field(U, moving), from.template as<Dual<T>>(),
               to.template as<Dual<T>>())[moving]
      .slope;
}

/// carry() for ghost cells. It keeps the odd fields, unless that would double a speed: a discharge
/// that changed across an end would feed itself. For a model with no `carried`, it keeps the flux.
template <Model M, class T>
StateOf<M, T> carry_with_discharge(const StateOf<M, T>& U,
                                   [[maybe_unused]] const Placed<M, T>& from,
                                   [[maybe_unused]] const Placed<M, T>& to,
                                   [[maybe_unused]] std::type_identity_t<T> share = 1) {
  if constexpr (Hydrostatic<M>) {
    const Placed<M, T> partway = from.toward(to, share);
    const T undo = 1 / max(momentum_gain(U, from, partway), 0.5);
    const StateOf<M, T> plain = carry(U, from, partway);
    const auto kept = tabulate<field_count<M>, T>(
        [&](std::size_t f) { return Mirror<M>::signs[f] < 0 ? undo * plain[f] : plain[f]; });
    return select(is_valid(to, kept), kept, plain);
  } else if constexpr (AveragesFluxes<M> && !Large<M>) {
    return with_same_flux(U, from, to);
  }
  return carry(U, from, to);
}

}  // namespace catmood
