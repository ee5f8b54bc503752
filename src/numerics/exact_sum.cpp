#include "numerics/exact_sum.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace catmood {
namespace {

constexpr std::int64_t digit_mask = 0xFFFFFFFF;
/// The last bit of the smallest double is 2^-1074.
constexpr int lowest_exponent = -1074;

}  // namespace

void ExactSum::add(std::span<const double> terms, bool magnitudes) {
  for (const double term : terms) {
    const auto bits = std::bit_cast<std::uint64_t>(term);
    const std::uint64_t exponent = bits >> 52U & 0x7FFU;
    const std::uint64_t mantissa = (bits & ((1ULL << 52U) - 1)) | (exponent != 0 ? 1ULL << 52U : 0);
    const std::uint64_t position = std::max<std::uint64_t>(exponent, 1) - 1;
    const std::uint64_t shift = position % 32;
    const std::uint64_t upper = mantissa >> (32 - shift);
    const std::int64_t sign = std::signbit(term) && !magnitudes ? -1 : 1;
    std::int64_t* const digit = &digits_[position / 32];
    digit[0] += sign * static_cast<std::int64_t>(mantissa << shift & digit_mask);
    digit[1] += sign * static_cast<std::int64_t>(upper & digit_mask);
    digit[2] += sign * static_cast<std::int64_t>(upper >> 32U);
  }
  carry();
}

void ExactSum::carry() {
  for (std::size_t i = 0; i + 1 < digits_.size(); ++i) {
    digits_[i + 1] += digits_[i] >> 32;
    digits_[i] &= digit_mask;
  }
}

double ExactSum::value() const {
  ExactSum size = *this;
  size.carry();
  const bool negative = size.digits_.back() < 0;
  if (negative) {
    for (std::int64_t& digit : size.digits_) digit = -digit;
    size.carry();
  }
  long double total = 0;
  for (int i = 0; i < digit_count; ++i) {
    const std::int64_t digit = size.digits_[static_cast<std::size_t>(i)];
    if (digit != 0) total += std::ldexp(static_cast<long double>(digit), 32 * i + lowest_exponent);
  }
  return static_cast<double>(negative ? -total : total);
}

}  // namespace catmood
