#pragma once

#include <array>
#include <limits>

#include "catmood/models/placed.hpp"
#include "catmood/relaxation/derivatives.hpp"

namespace catmood {

/// A scalar law on one side of a jump in its medium.
template <Model M, class T>
class ScalarSide {
  using Mask = typename T::Mask;
  static constexpr double infinity = std::numeric_limits<double>::infinity();

 public:
  /// States are sought within 64 times `scale` of u.
  ScalarSide(const Placed<M, T>& model, const T& u, const T& scale)
      : model_(model), u_(u), least_(0x1p-20 * scale) {}

  /// Where the flux, followed up or down from u, first turns or leaves the admissible states.
  struct End {
    /// Of the flux on the way there: 1, -1, or 0 if it is flat or there is no way.
    T trend;
    /// Infinite if there is no end.
    T flux;
    Mask turns;
  };
  [[nodiscard]] End end(double direction) const {
    const T first =
        select(admits(u_ + direction * least_), direction * speed(u_ + direction * least_), 0);
    const T trend = select(first > 0, 1, select(first < 0, -1, 0));
    const T distance =
        as_far_as(direction, [&](const T& v) { return direction * trend * speed(v) > 0; });
    return {trend, select(is_finite(distance), flux(u_ + direction * distance), trend * infinity),
            trend != 0 && admits(u_ + direction * (distance + least_))};
  }

  /// How many maxima and minima the flux has at u and next to it.
  static std::array<T, 2> extrema(const End& up, const End& down) {
    const auto count = [&](double trend) {
      const auto one_if = [](Mask found) { return select(found, 1, 0); };
      return one_if(up.turns && up.trend == trend) + one_if(down.turns && down.trend == trend) +
             one_if(up.trend == -trend && down.trend == -trend);
    };
    return {count(1), count(-1)};
  }

  /// The fastest of the waves that leave the jump and join u to the `wanted` flux:
  /// `outwards` is -1 on its left and 1 on its right.
  [[nodiscard]] T speed_behind(const T& wanted, double outwards) const {
    const T direction = select((wanted - flux(u_)) * outwards > 0, 1, -1);
    const T distance = as_far_as(
        direction, [&](const T& v) { return direction * outwards * (wanted - flux(v)) > 0; });
    T fastest = 0;
    for (int part = 1; part <= 8; ++part)
      fastest = max(fastest, abs(speed(u_ + direction * distance * (part / 8.0))));
    return select(is_finite(distance), fastest, 0);
  }

  [[nodiscard]] T flux(const T& v) const { return model_.flux(State<T, 1>{v})[0]; }

 private:
  [[nodiscard]] Mask admits(const T& v) const { return is_valid(model_, State<T, 1>{v}); }
  [[nodiscard]] T speed(const T& v) const { return flux_jacobian(model_, State<T, 1>{v})(0, 0); }

  /// How far from u the states are admissible and `hold`, by doubling and then by bisection.
  template <class Test>
  [[nodiscard, CATMOOD_FLATTEN, gnu::noinline]] T as_far_as(const T& direction, Test hold) const {
    const auto is_good = [&](const T& distance) {
      const T v = u_ + direction * distance;
      return admits(v) && hold(v);
    };
    T near = 0;
    T far = least_;
    Mask open = is_good(far);
    for (int doubling = 0; doubling < 26 && any(open); ++doubling) {
      near = select(open, far, near);
      far = select(open, 2 * far, far);
      open = open && is_good(far);
    }
    for (int halving = 0; halving < 48 && any(!open && near > 0); ++halving) {
      const T middle = (near + far) / 2;
      const Mask beyond = near > 0 && is_good(middle);
      near = select(beyond, middle, near);
      far = select(beyond, far, middle);
    }
    return select(open, infinity, near);
  }

  Placed<M, T> model_;
  T u_;
  T least_;
};

/// The flux of a scalar law through a jump in its medium. If the flux is concave, that is the
/// lesser of the left side's demand and the right side's supply; if it is convex, the greater of
/// their counterparts.
template <Model M, class T>
struct Bottleneck {
  ScalarSide<M, T> left;
  ScalarSide<M, T> right;
  T flux;

  static Bottleneck between(const Placed<M, T>& on_left, const T& u_left,
                            const Placed<M, T>& on_right, const T& u_right) {
    const T scale = max(max(abs(u_left), abs(u_right)), 1e-280);
    const ScalarSide<M, T> left(on_left, u_left, scale);
    const ScalarSide<M, T> right(on_right, u_right, scale);
    const auto left_up = left.end(1);
    const auto left_down = left.end(-1);
    const auto right_up = right.end(1);
    const auto right_down = right.end(-1);
    const T f_left = left.flux(u_left);
    const T f_right = right.flux(u_right);
    const auto [maxima, minima] =
        left.extrema(left_up, left_down) + right.extrema(right_up, right_down);
    // What each side can pass by waves that leave the jump. From an extremum of a flux with
    // several, the only way is towards the other state.
    const T rise = select(maxima > 0 && minima > 0, u_right - u_left, 0);
    const auto range = [&](const T& f, const auto& up, const auto& down, const T& below,
                           const T& above) {
      const auto stays = up.trend == down.trend && up.trend * rise > 0;
      return std::array{select(stays, f, min(f, below)), select(stays, f, max(f, above))};
    };
    const std::array demand = range(f_left, left_up, left_down, left_up.flux, left_down.flux);
    const std::array supply = range(f_right, right_up, right_down, right_down.flux, right_up.flux);
    const T most = min(demand[1], supply[1]);
    const T least = max(demand[0], supply[0]);
    const auto left_yields = demand[0] < demand[1] || (left_up.trend == 0 && left_down.trend == 0);
    const auto right_yields =
        supply[0] < supply[1] || (right_up.trend == 0 && right_down.trend == 0);

    // If the waves part or meet at the jump, the extremum between the two states decides.
    const auto both_at_peak =
        max(max(left_up.trend, left_down.trend), max(right_up.trend, right_down.trend)) < 0;
    const auto by_order = both_at_peak || select(left_yields, -rise, rise) > 0;
    const T shaped = select(maxima > 0 && (minima == 0 || by_order), most, least);
    // Linear laws have none, and pass nothing there.
    const T between = select(maxima + minima > 0 && is_finite(shaped), shaped, minmod(most, least));
    const T flux = select(
        right_yields && !left_yields, min(max(f_left, supply[0]), supply[1]),
        select(left_yields && !right_yields, min(max(f_right, demand[0]), demand[1]), between));
    return {left, right, flux};
  }

  /// Of the waves that it sends out, which may be faster than those of both cells.
  [[nodiscard]] T speed() const {
    return max(left.speed_behind(flux, -1), right.speed_behind(flux, 1));
  }
};

}  // namespace catmood
