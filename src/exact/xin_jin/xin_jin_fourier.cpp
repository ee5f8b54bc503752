#include "exact/xin_jin/xin_jin_fourier.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace catmood {
namespace {

using Complex = std::complex<double>;

constexpr double max_growth = 1e3;
constexpr double fully_decayed = 50;  // exp(-50) is far below rounding

Complex complex_expm1(Complex z) {
  const double half_sine = std::sin(z.imag() / 2);
  return {std::expm1(z.real()) * std::cos(z.imag()) - 2 * half_sine * half_sine,
          std::exp(z.real()) * std::sin(z.imag())};
}

// (1 - exp(-gap time / e)) / gap, with its limits at e = 0 and at the double eigenvalue.
Complex divided_decay(Complex gap, double e, double time) {
  if (gap.real() * time >= fully_decayed * e) return 1.0 / gap;
  if (gap == 0.0) return time / e;
  return -complex_expm1(-gap * (time / e)) / gap;
}

// For |a| > 1 short waves grow at the rate (|a| - 1) / (2 epsilon), the dropped ones included.
bool amplifies_rounding(double a, double epsilon, double time) {
  return (std::abs(a) - 1) * time > 2 * epsilon * std::log(max_growth);
}

}  // namespace

// With the source written w R / e, the mode's matrix M has the eigenvalues `slow` and
// slow - gap / e, and exp(M t) = exp(slow t) (I + divided_decay e (M - slow I)).
FourierSeries::Amplitudes evolve_xin_jin_mode(const FourierSeries::Amplitudes& initial, double k,
                                              double a, double epsilon, double time) {
  const double e = std::min(epsilon, 1.0);
  const double w = epsilon <= 1 ? 1 : 1 / epsilon;
  const Complex ik(0, k);
  const Complex determinant = e * k * k + ik * a * w;  // of M, times e
  const Complex gap = std::sqrt(w * w - 4 * e * determinant);
  const Complex slow = k == 0 ? Complex(0) : -2.0 * determinant / (w + gap);
  const Complex decay = divided_decay(gap, e, time);
  const Complex carrier = std::exp(slow * time);
  const auto [u, v] = initial;
  return {carrier * (u - decay * e * (ik * v + slow * u)),
          carrier * (v + decay * (w * (a * u - v) - e * (ik * u + slow * v)))};
}

std::optional<ExactSolution> find_xin_jin_fourier(const ExactProblem& problem, double a) {
  if (problem.ends != ExactProblem::Ends::periodic) return std::nullopt;
  if (amplifies_rounding(a, problem.epsilon, problem.time)) return std::nullopt;
  auto series = recognise_fourier_series(problem);
  if (!series) return std::nullopt;
  if (problem.time > 0) {
    for (auto& [index, amplitudes] : series->modes) {
      amplitudes = evolve_xin_jin_mode(amplitudes, index * series->fundamental, a, problem.epsilon,
                                       problem.time);
    }
  }
  return ExactSolution{"Fourier solution of linear Xin-Jin", std::move(*series)};
}

}  // namespace catmood
