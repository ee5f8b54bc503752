#pragma once

#include <array>
#include <cstddef>

#include "catmood/core/sweep.hpp"
#include "catmood/stepping/stepper.hpp"

namespace catmood {

/// The least and the greatest value of a field in a cell and its neighbours, before and after a
/// step.
template <class T>
std::array<T, 2> local_bounds(const double* old, const double* stepped, At<T> i) {
  T low = i.load(old);
  T high = low;
  for (const Index offset : {-1, 0, 1}) {
    const T before = i.load(old, offset);
    const T after = i.load(stepped, offset);
    // In this order a NaN after the step leaves the bounds as they were.
    low = select(after < before, min(low, after), min(low, before));
    high = select(after > before, max(high, after), max(high, before));
  }
  return {low, high};
}

/// The numerical admissibility detector (NAD) of `-mood wide` and `paper`: a relaxed maximum
/// principle on the watched fields.
template <class T, std::size_t N>
class MaximumPrinciple {
 public:
  explicit MaximumPrinciple(const MoodSettings& settings)
      : wide_(settings.kind == Mood::wide), eps2_(settings.eps2) {
    for (std::size_t f = 0; f < settings.eps1.size(); ++f) {
      watched_[f] = settings.eps1.at(f).has_value();
      eps1_[f] = settings.eps1[f].value_or(0);
    }
    has_product_test_ = watched_ == std::array<bool, N>{true} && eps1_[0] > 1e-150;
    product_limit_ = 0.99 * eps1_[0] * eps1_[0];
  }

  /// Narrows `good` by a cheap test that implies holds(). Nearly every cell passes it.
  typename T::Mask surely_holds(typename T::Mask good, const State<T, N>& candidate, Fields old,
                                At<T> i) const {
    // Cheaper still: the product is below ε₁² only within ε₁ of the two neighbours' range.
    if (has_product_test_) [[likely]] {
      const T product = (candidate[0] - i.load(old[0], -1)) * (candidate[0] - i.load(old[0], 1));
      return good && product < product_limit_;
    }
    unroll<N>([&](std::size_t f) {
      if (!watched_[f]) return;
      const T left = i.load(old[f], -1);
      const T right = i.load(old[f], 1);
      good = good && inside(candidate[f], min(left, right), max(left, right), eps1_[f]);
    });
    return good;
  }

  /// Narrows `good` by the full test. Wide bounds take in the first-order result too.
  typename T::Mask holds(typename T::Mask good, const State<T, N>& candidate, Fields old,
                         Fields first_order, At<T> i) const {
    unroll<N>([&](std::size_t f) {
      if (!watched_[f]) return;
      const auto [low, high] = local_bounds(old[f], wide_ ? first_order[f] : old[f], i);
      good = good && inside(candidate[f], low, high, max(eps1_[f], eps2_ * (high - low)));
    });
    return good;
  }

 private:
  static typename T::Mask inside(T value, T low, T high, T slack) {
    return value >= low - slack && value <= high + slack;
  }

  bool wide_;
  double eps2_;
  std::array<bool, N> watched_{};
  std::array<double, N> eps1_{};
  /// If only the first field is watched, and its ε₁² does not underflow.
  bool has_product_test_;
  /// ε₁², less a margin for rounding.
  double product_limit_;
};

}  // namespace catmood
