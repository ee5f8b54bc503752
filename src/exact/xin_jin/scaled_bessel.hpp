#pragma once

#include <cmath>
#include <numbers>

namespace catmood {

// exp(-z) I_n(z) / (z/2)^n for n = 0 or 1 and z >= 0: finite both at 0 and where I_n overflows.
inline double scaled_bessel_i(int n, double z) {
  constexpr double rounding = 1e-17;
  constexpr double asymptotic_from = 22;  // where the divergent series gets below rounding
  double term = 1;
  double sum = 1;
  if (z < asymptotic_from) {
    for (int k = 1; term > rounding * sum; ++k) {
      term *= z * z / (4 * k * (k + n));
      sum += term;
    }
    return std::exp(-z) * sum;
  }
  for (int k = 1; std::abs(term) > rounding; ++k) {
    term *= ((2 * k - 1) * (2 * k - 1) - 4 * n * n) / (8 * k * z);
    sum += term;
  }
  return sum / std::sqrt(2 * std::numbers::pi * z) * (n == 0 ? 1 : 2 / z);
}

}  // namespace catmood
