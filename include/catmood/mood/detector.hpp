#pragma once

#include <array>
#include <cstddef>

#include "catmood/mood/maximum_principle.hpp"
#include "catmood/mood/roughness.hpp"

namespace catmood {

/// The tests of one kind of MOOD.
template <class T, std::size_t N>
class Detector {
  using Mask = typename T::Mask;

 public:
  explicit Detector(const MoodSettings& settings)
      : sharp_(settings.kind == Mood::sharp), roughness_(settings), principle_(settings) {}

  /// Narrows `valid` by a cheap test, whose passing clears a cell.
  [[nodiscard]] Mask surely_good(Mask valid, const State<T, N>& V, Fields U, At<T> i) const {
    return sharp_ ? valid && roughness_.is_smooth(U, i) : principle_.surely_holds(valid, V, U, i);
  }
  [[nodiscard]] Indicators<T> examine(const State<T, N>& V, Fields U, At<T> i) const {
    const auto bounds = [&](std::size_t f) {
      return std::array{min(min(i.load(U[f], -1), i.load(U[f], 1)), i.load(U[f])),
                        max(max(i.load(U[f], -1), i.load(U[f], 1)), i.load(U[f]))};
    };
    if (sharp_) return roughness_.examine(V, U, i, bounds);
    return {{}, {}, !principle_.holds(Mask::everywhere(true), V, U, U, i)};
  }
  [[nodiscard]] Mask overshoots(const State<T, N>& V, Fields U, Fields first_order, At<T> i) const {
    const auto bounds = [&](std::size_t f) { return local_bounds(U[f], first_order[f], i); };
    return sharp_ ? roughness_.overshoots(V, U, i, bounds)
                  : !principle_.holds(Mask::everywhere(true), V, U, first_order, i);
  }
  /// Whether a cell is no rougher than its background makes it.
  [[nodiscard]] Mask is_exempt(Fields U, At<T> i, T background) const {
    return sharp_ ? roughness_.is_smooth(U, i, background) : Mask::everywhere(false);
  }
  [[nodiscard]] Mask has_no_front(Fields U, At<T> i, Mask lenient) const {
    return sharp_ ? roughness_.has_no_front(U, i, lenient) : Mask::everywhere(false);
  }
  [[nodiscard]] Mask is_ripple(Fields U, At<T> i) const {
    return sharp_ ? roughness_.is_ripple(U, i) : Mask::everywhere(false);
  }

 private:
  bool sharp_;
  Roughness<T, N> roughness_;
  MaximumPrinciple<T, N> principle_;
};

}  // namespace catmood
