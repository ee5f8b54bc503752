#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <type_traits>
#include <utility>

// Without -O, GCC makes these intrinsics macros, whose casts fail on the arguments of xsimd 8.
#if defined(__AVX512F__) && !defined(__OPTIMIZE__) && !defined(__clang__)
#include <immintrin.h>
#undef _mm512_mask_blend_epi8
#undef _mm512_mask_blend_epi16
#undef _mm512_mask_blend_epi32
#undef _mm512_mask_blend_epi64
#define _mm512_mask_blend_epi8(mask, no, yes) _mm512_mask_mov_epi8(no, mask, yes)
#define _mm512_mask_blend_epi16(mask, no, yes) _mm512_mask_mov_epi16(no, mask, yes)
#define _mm512_mask_blend_epi32(mask, no, yes) _mm512_mask_mov_epi32(no, mask, yes)
#define _mm512_mask_blend_epi64(mask, no, yes) _mm512_mask_mov_epi64(no, mask, yes)
#endif

// GCC 12 warns about the undefined vectors inside its own AVX-512 intrinsics (GCC bug 105593).
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <xsimd/xsimd.hpp>
#pragma GCC diagnostic pop

namespace catmood {

/// The result of comparing two Simd numbers: one truth value a lane.
template <class Register>
struct Mask {
  static constexpr bool scalar = std::is_same_v<Register, double>;
  using Bits = decltype(Register{} < Register{});
  Bits bits;

  static Mask everywhere(bool value) { return {Bits(value)}; }
  friend Mask operator&&(Mask a, Mask b) { return {Bits(a.bits & b.bits)}; }
  friend Mask operator||(Mask a, Mask b) { return {Bits(a.bits | b.bits)}; }
  friend Mask operator!(Mask a) { return {!a.bits}; }
  friend bool any(Mask a) {
    if constexpr (scalar)
      return a.bits;
    else
      return xsimd::any(a.bits);
  }
  friend bool all(Mask a) {
    if constexpr (scalar)
      return a.bits;
    else
      return xsimd::all(a.bits);
  }
};

/// One double a lane. No lane ever affects another, so a cell's bits do not depend on its place.
/// The functions are hidden friends: a model calls `sqrt(x)` or `max(x, 0)` without a namespace.
template <class Register>
struct Simd {
  using Mask = catmood::Mask<Register>;
  // NOLINTNEXTLINE(bugprone-sizeof-expression): a scalar has width 1
  static constexpr int width = sizeof(Register) / sizeof(double);
  using Lanes = std::array<double, width>;
  // GCC keeps a const array of packs in memory, not in registers, unless a member is mutable.
  mutable Register raw;

  Simd() = default;
#ifndef __clang__
  // Were these trivial, GCC would copy an array of packs as bytes, through memory.
  Simd(const Simd& other) : raw(other.raw) {}
  Simd& operator=(const Simd& other) {
    raw = other.raw;
    return *this;
  }
#endif
  Simd(double value) : raw(value) {}  // NOLINT(google-explicit-constructor): literals must mix in

  static Simd load(const double* from) {
    if constexpr (Mask::scalar)
      return *from;
    else
      return wrap(Register::load_unaligned(from));
  }
  void store(double* to) const {
    if constexpr (Mask::scalar)
      *to = raw;
    else
      raw.store_unaligned(to);
  }
  [[nodiscard]] Lanes lanes() const {
    Lanes values;
    store(values.data());
    return values;
  }
  /// 0, 1, 2, ...
  static Simd lane_numbers() {
    static constexpr std::array<double, 8> numbers{0, 1, 2, 3, 4, 5, 6, 7};
    static_assert(width <= numbers.size());
    return load(numbers.data());
  }

  friend Simd operator+(Simd a, Simd b) { return wrap(a.raw + b.raw); }
  friend Simd operator-(Simd a, Simd b) { return wrap(a.raw - b.raw); }
  friend Simd operator*(Simd a, Simd b) { return wrap(a.raw * b.raw); }
  friend Simd operator/(Simd a, Simd b) { return wrap(a.raw / b.raw); }
  // The reciprocal of a parameter is computed once, outside the loop over cells.
  friend Simd operator/(Simd a, double b) { return a * (1 / b); }
  friend Simd operator+(Simd a) { return a; }
  // The compiler folds this form into its neighbours; it cannot fold xsimd's 0 - a.
  friend Simd operator-(Simd a) { return a * -1.0; }
  Simd& operator+=(Simd b) { return *this = *this + b; }
  Simd& operator-=(Simd b) { return *this = *this - b; }
  Simd& operator*=(Simd b) { return *this = *this * b; }
  Simd& operator/=(Simd b) { return *this = *this / b; }

  /// a b + c, rounded once where the processor can. The compiler never fuses on its own.
  friend Simd multiply_add(Simd a, Simd b, Simd c) {
#ifdef __AVX512F__
    // xsimd 8 lacks this one.
    if constexpr (width == 8) return wrap(_mm512_fmadd_pd(a.raw, b.raw, c.raw));
#endif
#if defined(FP_FAST_FMA) || defined(__FMA__)  // Clang 14 defines only the second
    using std::fma;
    return wrap(fma(a.raw, b.raw, c.raw));
#else
    return a * b + c;
#endif
  }

  /// Each lane's left neighbour, if `pack` comes straight after `before`. It compiles to a shuffle.
  friend Simd left_neighbours(Simd before, [[maybe_unused]] Simd pack) {
    if constexpr (Mask::scalar) {
      return before;
    } else {
      return [&]<std::size_t... lane>(std::index_sequence<lane...>) {
        return wrap(decltype(pack.raw.data){before.raw.data[width - 1], pack.raw.data[lane]...});
      }(std::make_index_sequence<width - 1>{});
    }
  }

  friend Mask operator<(Simd a, Simd b) { return {a.raw < b.raw}; }
  friend Mask operator<=(Simd a, Simd b) { return {a.raw <= b.raw}; }
  friend Mask operator>(Simd a, Simd b) { return b < a; }
  friend Mask operator>=(Simd a, Simd b) { return b <= a; }
  friend Mask operator==(Simd a, Simd b) { return {a.raw == b.raw}; }
  friend Mask operator!=(Simd a, Simd b) { return !(a == b); }
  friend Mask is_finite(Simd a) { return abs(a) <= std::numeric_limits<double>::max(); }

  /// Unreliable with a NaN, like the instructions behind them: test validity on its own.
  friend Simd min(Simd a, Simd b) {
    using std::min;
    return wrap(min(a.raw, b.raw));
  }
  friend Simd max(Simd a, Simd b) {
    using std::max;
    return wrap(max(a.raw, b.raw));
  }
  friend Simd abs(Simd a) {
    using std::abs;
    return wrap(abs(a.raw));
  }
  /// max(|a|, |b|)
  friend Simd max_abs(Simd a, Simd b) {
#ifdef __AVX512DQ__
    if constexpr (width == 8) return wrap(_mm512_range_pd(a.raw, b.raw, 0b1011));
#endif
    return max(abs(a), abs(b));
  }
  friend Simd sqrt(Simd a) {
    using std::sqrt;
    return wrap(sqrt(a.raw));
  }
  /// a^(-1/3) of a positive number, to rounding, and several times faster than pow().
  friend Simd inverse_cbrt(Simd a) {
    using Bits [[gnu::vector_size(sizeof(Register))]] = std::uint64_t;
    // A third of the bits is a third of the exponent, which gives the root to 4%.
    Bits third = std::bit_cast<Bits>(a.raw) >> 2;
    for (const int shift : {2, 4, 8}) third += third >> shift;
    Simd root = wrap(std::bit_cast<Register>(Bits(0x553EF0FF289DD796 - third)));
    for (int iteration = 0; iteration < 4; ++iteration)
      root = multiply_add(root * (1.0 / 3), multiply_add(-a * root, root * root, 1), root);
    return root;
  }
  friend Simd exp(Simd a) {
    using std::exp;
    return wrap(exp(a.raw));
  }
  friend Simd log(Simd a) {
    using std::log;
    return wrap(log(a.raw));
  }
  friend Simd tanh(Simd a) {
    using std::tanh;
    return wrap(tanh(a.raw));
  }
  friend Simd erf(Simd a) {
    return a.lane_by_lane([](double x) { return std::erf(x); });
  }
  // xsimd chooses how to reduce an angle by the largest of a pack.
  friend Simd sin(Simd a) {
    return a.lane_by_lane([](double x) { return std::sin(x); });
  }
  friend Simd cos(Simd a) {
    return a.lane_by_lane([](double x) { return std::cos(x); });
  }
  friend Simd pow(Simd base, Simd exponent) {
    const Simd magnitude = exp(exponent * log(abs(base)));
    if (all(base > 0)) [[likely]]
      return magnitude;
    // Zero and negative bases have many special cases, and the C library knows them all.
    Lanes special = base.lanes();
    const Lanes exponents = exponent.lanes();
    for (int lane = 0; lane < width; ++lane)
      special[lane] = std::pow(special[lane], exponents[lane]);
    return choose(base > 0, magnitude, load(special.data()));
  }

  /// Bit n is set if `condition` holds in lane n.
  static unsigned lanes_where(Mask condition) {
#ifdef __AVX512F__
    if constexpr (width == 8) return condition.bits.data;
#endif
#ifdef __AVX__
    if constexpr (width == 4) return _mm256_movemask_pd(condition.bits);
#endif
    const Lanes flags = choose(condition, 1, 0).lanes();
    unsigned bits = 0;
    for (int lane = 0; lane < width; ++lane) bits |= (flags[lane] > 0 ? 1U : 0U) << lane;
    return bits;
  }

  static Simd choose(Mask condition, Simd yes, Simd no) {
    if constexpr (Mask::scalar)
      return condition.bits ? yes : no;
    else
      return wrap(xsimd::select(condition.bits, yes.raw, no.raw));
  }

 private:
  template <class Function>
  [[nodiscard]] Simd lane_by_lane(Function function) const {
    Lanes values = lanes();
    for (double& value : values) value = function(value);
    return load(values.data());
  }
  static Simd wrap(Register value) {
    Simd result;
    result.raw = value;
    return result;
  }
};

/// `condition ? yes : no`, lane by lane. Either branch may be a plain number.
template <class Register>
Simd<Register> select(Mask<Register> condition, std::type_identity_t<Simd<Register>> yes,
                      std::type_identity_t<Simd<Register>> no) {
  return Simd<Register>::choose(condition, yes, no);
}

/// The one nearer to zero, or zero if their signs differ.
template <class T>
T minmod(T a, T b) {
  return max(min(a, b), 0) + min(max(a, b), 0);
}

using Scalar = Simd<double>;
using Pack = Simd<xsimd::batch<double>>;

}  // namespace catmood
