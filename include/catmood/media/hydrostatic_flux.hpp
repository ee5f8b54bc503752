#pragma once

#include <cstddef>

#include "catmood/balance/products.hpp"
#include "catmood/schemes/riemann_fluxes.hpp"

namespace catmood {

/// The first-order flux of a Hydrostatic model, between two cells whose coefficients differ.
///
/// Both states are carried to the narrower cell: for water, to the higher bed. No cell can then
/// lose more than it has (Audusse et al., SIAM J. Sci. Comput. 25, 2004). That alone would swallow
/// a part of each wave that crosses a large step, and amplify those that it reflects. So slow flow
/// is corrected to the junction of linear acoustics, with a ratio γ ≤ 1 of the two sections:
///
///     m = (γ m_wide + m_narrow) / (1 + γ) + ...,    p = (p_wide + γ p_narrow) / (1 + γ) + ...
template <class S>
struct HydrostaticFlux {
  using M = typename S::ModelType;
  using T = typename S::T;
  using U = typename S::U;
  using Here = typename S::Here;

  U flux;
  /// Its balance_rows.
  State<T, balance_rows<M>> balance{};
  State<T, FaceStates<S>::jump_rows> jump;

  HydrostaticFlux(const S& step, const U& left, const U& right, typename S::At i) {
    const Here on_left = step.cell(i, -1);
    const Here on_right = step.cell(i);
    const T held_left = left[0] + carry(right, on_right, on_left)[0];
    const T held_right = carry(left, on_left, on_right)[0] + right[0];
    const auto narrow_left = held_left < held_right;
    const T which = balance[0] =
        select(narrow_left, taken_at::left_cell,
               select(held_right < held_left, taken_at::right_cell, taken_at::face));
    const Here here = place_of_flux(step, which, i, 0, 0.5);
    const T share = share_on_face(step, i);
    const U west = carry(left, on_left, here, share);
    const U east = carry(right, on_right, here, share);
    flux = sparing_static_fields(here, riemann_flux(step.fallback, here, west, east), west, east);
    jump = FaceStates<S>::jump(here, west, riemann_state(step.fallback, here, west, east), east);

    if constexpr (requires { M::odd_fields; }) {
      const U wide = select(narrow_left, right, left);
      const Here at_wide = select(narrow_left, on_right, on_left);
      const T gamma =
          select(which == taken_at::face, 1,
                 min(max(momentum_gain(wide, at_wide, at_wide.toward(here, share)), 0), 1));
      const T slow = subsonicity(at_wide, wide);
      const T boost = (1 - gamma) / (1 + gamma) *
                      min(subsonicity(here, west), subsonicity(here, east)) * likeness(west, east);
      const U pressure = (boost / 2) * (here.flux(east) - here.flux(west));
      const T carried_speed = max(largest_speed(here, west), largest_speed(here, east));
      const T speed = max(largest_speed(on_left, left), largest_speed(on_right, right));
      const auto viscosity = [&](std::size_t f, typename T::Mask narrow) {
        const T wanted = select(narrow, gamma, 1) / (1 + gamma) * speed * (left[f] - right[f]);
        return select(gamma < 1, slow * (wanted - carried_speed / 2 * (west[f] - east[f])), 0);
      };
      unroll<S::N>([&](std::size_t f) {
        if (Mirror<M>::signs[f] > 0) flux[f] *= 1 + boost;
      });
      constexpr std::size_t count = sourced_fields<M>.size();
      unroll<count>([&](std::size_t n) {
        const std::size_t f = sourced_fields<M>[n];
        if (Mirror<M>::signs[f] > 0) return;
        balance[1 + n] = viscosity(f, narrow_left) + pressure[f];
        balance[1 + count + n] = viscosity(f, !narrow_left) - pressure[f];
      });
    }
  }

 private:
  /// 1 at rest, and 0 where all waves go one way.
  static T subsonicity(const Here& here, const U& state) {
    const State<T, 2> speeds = here.speeds(state);
    const T upstream = min(-speeds[0], speeds[1]);
    return select(upstream > 0, upstream / largest_magnitude(speeds), 0);
  }
  /// 0 where one side is empty, so that the other is not drained faster than it allows.
  static T likeness([[maybe_unused]] const U& west, [[maybe_unused]] const U& east) {
    if constexpr (Has<M, member::Admissible>) {
      const T least = min(west[0], east[0]);
      return select(least > 0, least / max(west[0], east[0]), 0);
    }
    return 1;
  }
};

}  // namespace catmood
