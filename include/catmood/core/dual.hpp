#pragma once

#include <numbers>
#include <type_traits>

#include "catmood/core/simd.hpp"

namespace catmood {

/// A value with its derivative in one direction.
///
/// The compiler may not simplify `0 * x`, so a zero slope is marked by a flag instead. Once a model
/// is inlined the flags are known, and what remains is the derivative one would write by hand.
template <class T>
struct Dual {
  using Mask = typename T::Mask;
  T value = 0.0;
  T slope = 0.0;
  bool constant = true;

  Dual() = default;
  Dual(double number) : value(number) {}  // NOLINT(google-explicit-constructor): as in Simd
  Dual(T number) : value(number) {}       // NOLINT(google-explicit-constructor)
  Dual(T number, T derivative) : value(number), slope(derivative), constant(false) {}

  friend Dual operator+(const Dual& a, const Dual& b) {
    if (a.constant) return b.shifted(a.value + b.value);
    if (b.constant) return a.shifted(a.value + b.value);
    return {a.value + b.value, a.slope + b.slope};
  }
  friend Dual operator-(const Dual& a, const Dual& b) {
    if (a.constant) return b.chain(a.value - b.value, -1.0);
    if (b.constant) return a.shifted(a.value - b.value);
    return {a.value - b.value, a.slope - b.slope};
  }
  friend Dual operator*(const Dual& a, const Dual& b) {
    if (a.constant) return b.chain(a.value * b.value, a.value);
    if (b.constant) return a.chain(a.value * b.value, b.value);
    return {a.value * b.value, a.slope * b.value + b.slope * a.value};
  }
  friend Dual operator/(const Dual& a, const Dual& b) {
    const T quotient = a.value / b.value;
    const Dual change = a - quotient * b;
    return change.chain(quotient, 1.0 / b.value);
  }
  friend Dual operator/(const Dual& a, double b) { return a * (1 / b); }
  friend Dual operator+(const Dual& a) { return a; }
  friend Dual operator-(const Dual& a) { return a * -1.0; }
  Dual& operator+=(const Dual& b) { return *this = *this + b; }
  Dual& operator-=(const Dual& b) { return *this = *this - b; }
  Dual& operator*=(const Dual& b) { return *this = *this * b; }
  Dual& operator/=(const Dual& b) { return *this = *this / b; }

  friend Mask operator<(const Dual& a, const Dual& b) { return a.value < b.value; }
  friend Mask operator<=(const Dual& a, const Dual& b) { return a.value <= b.value; }
  friend Mask operator>(const Dual& a, const Dual& b) { return a.value > b.value; }
  friend Mask operator>=(const Dual& a, const Dual& b) { return a.value >= b.value; }
  friend Mask operator==(const Dual& a, const Dual& b) { return a.value == b.value; }
  friend Mask operator!=(const Dual& a, const Dual& b) { return a.value != b.value; }

  friend Dual select(Mask condition, const Dual& yes, const Dual& no) {
    const T chosen = T::choose(condition, yes.value, no.value);
    if (yes.constant && no.constant) return chosen;
    return {chosen, T::choose(condition, yes.slope, no.slope)};
  }
  friend Dual min(const Dual& a, const Dual& b) { return select(b < a, b, a); }
  friend Dual max(const Dual& a, const Dual& b) { return select(a < b, b, a); }
  friend Dual abs(const Dual& a) { return a.chain(abs(a.value), T::choose(a.value < 0, -1, 1)); }
  friend Dual exp(const Dual& a) {
    const T power = exp(a.value);
    return a.chain(power, power);
  }
  friend Dual log(const Dual& a) { return a.chain(log(a.value), 1.0 / a.value); }
  friend Dual sin(const Dual& a) {
    return a.constant ? Dual(sin(a.value)) : a.chain(sin(a.value), cos(a.value));
  }
  friend Dual cos(const Dual& a) {
    return a.constant ? Dual(cos(a.value)) : a.chain(cos(a.value), -sin(a.value));
  }
  friend Dual tanh(const Dual& a) {
    const T result = tanh(a.value);
    return a.chain(result, 1 - result * result);
  }
  friend Dual erf(const Dual& a) {
    return a.chain(erf(a.value), 2 * std::numbers::inv_sqrtpi * exp(-a.value * a.value));
  }
  friend Dual sqrt(const Dual& a) {
    const T root = sqrt(a.value);
    return a.steep_chain(root, 0.5 / root);
  }
  friend Dual inverse_cbrt(const Dual& a) {
    const T root = inverse_cbrt(a.value);
    return a.chain(root, (root * root) * (root * root) * (-1.0 / 3));
  }
  friend Dual pow(const Dual& base, const Dual& exponent) {
    const T power = pow(base.value, exponent.value);
    const T lower = all(base.value != 0) ? power / base.value
                                         : T::choose(base.value != 0, power / base.value,
                                                     pow(base.value, exponent.value - 1));
    const Dual result = base.steep_chain(power, exponent.value * lower);
    if (exponent.constant) return result;
    return result + exponent.chain(0.0, T::choose(power == 0, 0, power * log(base.value)));
  }

 private:
  [[nodiscard]] Dual shifted(T result) const {
    return constant ? Dual(result) : Dual(result, slope);
  }
  [[nodiscard]] Dual chain(T result, T derivative) const {
    return constant ? Dual(result) : Dual(result, slope * derivative);
  }
  /// For a derivative that is infinite at zero: sqrt(m * m) must not give 0 * inf at rest.
  [[nodiscard]] Dual steep_chain(T result, T derivative) const {
    return chain(result, T::choose(slope == 0, 0, derivative));
  }
};

}  // namespace catmood
