#include "studies/amplification.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <limits>
#include <numbers>
#include <numeric>

#include "models/built_in.hpp"

namespace catmood {
namespace {

constexpr int wave_numbers = 256;

}  // namespace

Amplification::Amplification(Scheme scheme, Fallback fallback, double a, double stiffness)
    : before_(2, 2 * reach + 1, reach), after_(2, 2 * reach + 1, reach) {
  Method method;
  method.scheme = scheme;
  method.fallback = fallback;
  // With Δt = 1 throughout, Δx sets the CFL number.
  method.stiffness =
      stiffness <= 1 ? Stiffness<double>{1, stiffness} : Stiffness<double>{1 / stiffness, 1};
  stepper_ = xin_jin_model().make(std::array{a, 0.0})->stepper(method);
}

Amplification::Stencil Amplification::stencil(double cfl) {
  Patch patch;
  patch.cells = 2 * reach + 1;
  patch.dx = 1 / cfl;
  patch.current = before_.view();
  patch.next = after_.view();
  const double time = 0;
  const double dt = 1;
  const std::array<double, 8> no_boundary_states{};
  std::array<double, 2> end_fluxes{};
  Stencil response{};
  for (std::size_t from = 0; from < 2; ++from) {
    patch.current[from][reach] = 1;
    stepper_->advance(patch, {{&time, 1}, {&dt, 1}, no_boundary_states, end_fluxes});
    patch.current[from][reach] = 0;
    for (std::size_t to = 0; to < 2; ++to)
      std::copy_n(patch.next[to], patch.cells, response[to][from].begin());
  }
  return response;
}

double Amplification::spectral_radius(double cfl) {
  using Complex = std::complex<long double>;
  const Stencil response = stencil(cfl);
  long double largest = 0;
  for (int k = 0; k <= wave_numbers; ++k) {
    // Crowded towards the long waves, where an instability starts.
    const long double part = static_cast<long double>(k) / wave_numbers;
    const Complex shift =
        std::polar(1.0L, -std::numbers::pi_v<long double> * part * part * (3 - 2 * part));
    const auto entry = [&](std::size_t to, std::size_t from) {
      Complex sum = 0;
      for (const double coefficient : response[to][from])
        sum = sum * shift + static_cast<long double>(coefficient);
      return sum;
    };
    const Complex mean = (entry(0, 0) + entry(1, 1)) / 2.0L;
    const Complex half_gap = (entry(0, 0) - entry(1, 1)) / 2.0L;
    const Complex root = std::sqrt(half_gap * half_gap + entry(0, 1) * entry(1, 0));
    largest = std::max({largest, std::norm(mean + root), std::norm(mean - root)});
  }
  return static_cast<double>(std::sqrt(largest));
}

double Amplification::max_cfl() {
  const auto stable = [&](double cfl) { return spectral_radius(cfl) <= 1 + tolerated_growth; };
  // Stability need not be monotone in the CFL number, so we walk up to the first failure.
  double low = 0;
  double high = lowest_cfl;
  while (stable(high)) {
    if (high >= highest_cfl) return std::numeric_limits<double>::infinity();
    low = high;
    high = std::min(highest_cfl, high + 0.02 * std::max(high, 1.0));
  }
  if (low == 0) return 0;
  while (high - low > 1e-7) {
    const double middle = std::midpoint(low, high);
    (stable(middle) ? low : high) = middle;
  }
  return std::round(high * 1e5) / 1e5;
}

double Amplification::relaxation_factor() {
  const auto response = stencil(1)[1][1];
  return std::accumulate(response.begin(), response.end(), 0.0);
}

}  // namespace catmood
