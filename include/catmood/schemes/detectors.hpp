#pragma once

#include <array>
#include <cstddef>

#include "catmood/core/sweep.hpp"
#include "catmood/schemes/stepper.hpp"

namespace catmood {

/// MOOD's numerical admissibility detector (NAD): a relaxed maximum principle on the watched
/// fields.
template <class T, std::size_t N>
class MaximumPrinciple {
 public:
  explicit MaximumPrinciple(const MoodSettings& settings)
      : wide_(settings.bounds == MoodBounds::wide), eps2_(settings.eps2) {
    for (std::size_t f = 0; f < N && settings.bounds != MoodBounds::off; ++f) {
      watched_[f] = settings.eps1.at(f).has_value();
      eps1_[f] = settings.eps1[f].value_or(0);
      // A little less, for rounding. Where the square underflows, only negative products pass.
      const double square = 0.99 * eps1_[f] * eps1_[f];
      largest_product_[f] = square < 1e-300 ? 0 : square;
    }
    watches_first_only_ = watched_ == std::array<bool, N>{true};
  }

  /// Narrows `good` by a cheap test that implies holds(), and that nearly every cell passes. The
  /// product is negative between the old neighbours, and less than ε₁² only within ε₁ of them.
  typename T::Mask surely_holds(typename T::Mask good, const State<T, N>& candidate, Fields old,
                                Lanes<T> i) const {
    const auto narrow = [&](std::size_t f) {
      const T product = (candidate[f] - i.load(old[f], -1)) * (candidate[f] - i.load(old[f], 1));
      good = good && product < largest_product_[f];
    };
    if (watches_first_only_) [[likely]] {
      narrow(0);
    } else {
      unroll<N>([&](std::size_t f) {
        if (watched_[f]) narrow(f);
      });
    }
    return good;
  }

  /// Narrows `good` by the full test. Wide bounds take in the first-order result too.
  typename T::Mask holds(typename T::Mask good, const State<T, N>& candidate, Fields old,
                         Fields first_order, Lanes<T> i) const {
    unroll<N>([&](std::size_t f) {
      if (!watched_[f]) return;
      T low = i.load(old[f]);
      T high = low;
      for (const Index offset : {-1, 0, 1}) {
        const T before = i.load(old[f], offset);
        const T after = wide_ ? i.load(first_order[f], offset) : before;
        // In this order a NaN of the first-order result leaves the bounds as they were.
        low = select(after < before, min(low, after), min(low, before));
        high = select(after > before, max(high, after), max(high, before));
      }
      const T slack = max(eps1_[f], eps2_ * (high - low));
      good = good && candidate[f] >= low - slack && candidate[f] <= high + slack;
    });
    return good;
  }

 private:
  bool wide_;
  double eps2_;
  std::array<bool, N> watched_{};
  bool watches_first_only_;
  std::array<double, N> eps1_{};
  std::array<double, N> largest_product_{};
};

}  // namespace catmood
