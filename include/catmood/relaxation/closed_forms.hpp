#pragma once

#include "catmood/core/increment.hpp"
#include "catmood/relaxation/derivatives.hpp"

namespace catmood {

/// taylor() and mean() of LocalSolves, for one relaxed field r and R = a - k r, where a and k may
/// depend on the conserved fields. With 1/ε = w/e, h = w Δt / 2, and k₀, k₁ for k at U and at
/// U + D, all of them share one denominator:
///
///     d = e² / 2 + h (e + h k₀) k₁
///
/// Products of e, h and D's factor come first, because a uniform ε lifts them out of the loop.
template <Model M, class T>
struct ClosedForms {
  using U = StateOf<M, T>;
  using Change = Increment<T, field_count<M>>;

  const M& model;
  T e;
  T h;

  /// V = U + D, with (h (e + h k₀) R(U + D) - (e h / 2) R'(U) D') / d more in r.
  [[nodiscard]] U taylor(const U& old, const Change& D, const Change& D_prime) const {
    const U moved = old + D;
    const T drift =
        (e * h / -2 * D_prime.factor) * relaxation_along(model, old, D_prime.difference)[0];
    const T numerator = multiply_add(weight(old), R(moved), drift);
    return with_r(moved, multiply_add(numerator, 1 / denominator(old, moved), moved.back()));
  }

  /// U + D / 2 in the conserved fields. With C for D in those fields alone, r changes by
  /// ((e / 2 + h k₀) (h R(U + C) + e D / 2) - (e + h k₁) (h / 2) R'(U) C) / d.
  [[nodiscard]] U mean(const U& old, const Change& D) const {
    const U moved = with_r(old + D, old.back());
    const T push = multiply_add(e / 2 * D.factor, D.difference.back(), h * R(moved));
    const T back = h / -2 * D.factor;
    const T carried = multiply_add(h * back, k(moved), e * back) *
                      relaxation_along(model, old, D.difference, conserved_count<M>)[0];
    const T numerator = multiply_add(multiply_add(h, k(old), e / 2), push, carried);
    return with_r(old + 0.5 * D, multiply_add(numerator, 1 / denominator(old, moved), old.back()));
  }

  /// The same for D = 0.
  [[nodiscard]] U mean(const U& old) const {
    const T factor = multiply_add(h * h, k(old), e * h / 2) / denominator(old, old);
    return with_r(old, multiply_add(factor, R(old), old.back()));
  }

 private:
  static U with_r(const U& state, T r) { return with_tail(state, State<T, 1>{r}); }
  [[nodiscard]] T R(const U& state) const { return model.relaxation(state)[0]; }
  [[nodiscard]] T k(const U& state) const { return -relaxed_jacobian(model, state).columns[0][0]; }
  [[nodiscard]] T weight(const U& old) const { return multiply_add(h * h, k(old), e * h); }
  [[nodiscard]] T denominator(const U& old, const U& moved) const {
    return multiply_add(weight(old), k(moved), e * e / 2);
  }
};

}  // namespace catmood
