#pragma once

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

  /// Where the flux, followed up or down from u, first turns.
  struct Turn {
    /// Of the flux on the way there: 1, -1, or 0 if it is flat.
    T trend;
    /// Infinite if it never turns.
    T flux;
    T distance;
  };
  [[nodiscard]] Turn turn(double direction) const {
    const T first = direction * speed(u_ + direction * least_);
    const T trend = select(first > 0, 1, select(first < 0, -1, 0));
    const T distance =
        as_far_as(direction, [&](const T& v) { return direction * trend * speed(v) > 0; });
    return {trend, select(is_finite(distance), flux(u_ + direction * distance), trend * infinity),
            distance};
  }

  /// The speed of the state that has the `wanted` flux, and joins u by waves that leave the jump:
  /// `outwards` is -1 on its left and 1 on its right.
  [[nodiscard]] T speed_behind(const T& wanted, double outwards) const {
    const T direction = select((wanted - flux(u_)) * outwards > 0, 1, -1);
    const T distance = as_far_as(
        direction, [&](const T& v) { return direction * outwards * (wanted - flux(v)) > 0; });
    return select(is_finite(distance), abs(speed(u_ + direction * distance)), 0);
  }

  [[nodiscard]] T flux(const T& v) const { return model_.flux(State<T, 1>{v})[0]; }
  /// Positive if the nearest turn is a maximum, and negative for a minimum.
  [[nodiscard]] T concavity(const Turn& up, const Turn& down) const {
    const auto nearness = [&](const Turn& to) { return to.trend / (to.distance + least_); };
    return (nearness(up) + nearness(down)) - (up.trend + down.trend) / least_;
  }

 private:
  [[nodiscard]] T speed(const T& v) const { return flux_jacobian(model_, State<T, 1>{v})(0, 0); }

  /// How far from u the states are admissible and `hold`, by doubling and then by bisection.
  template <class Test>
  [[nodiscard, gnu::flatten, gnu::noinline]] T as_far_as(const T& direction, Test hold) const {
    const auto is_good = [&](const T& distance) {
      const T v = u_ + direction * distance;
      return is_valid(model_, State<T, 1>{v}) && hold(v);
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
    const auto left_up = left.turn(1);
    const auto left_down = left.turn(-1);
    const auto right_up = right.turn(1);
    const auto right_down = right.turn(-1);
    const T f_left = left.flux(u_left);
    const T f_right = right.flux(u_right);
    const T most = min(max(f_left, left_down.flux), max(f_right, right_up.flux));
    const T least = max(min(f_left, left_up.flux), min(f_right, right_down.flux));
    const T concavity = left.concavity(left_up, left_down) + right.concavity(right_up, right_down);
    const T chosen = select(concavity > 0, most, least);
    // Linear laws have neither shape. Where they part or meet, nothing passes.
    return {left, right, select(concavity != 0 && is_finite(chosen), chosen, minmod(most, least))};
  }

  /// Of the waves that it sends out, which may be faster than those of both cells.
  [[nodiscard]] T speed() const {
    return max(left.speed_behind(flux, -1), right.speed_behind(flux, 1));
  }
};

}  // namespace catmood
