#include "exact/xin_jin/fourier_series.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <utility>

namespace catmood {
namespace {

using Complex = std::complex<double>;
using Spectrum = std::vector<FourierSeries::Amplitudes>;

constexpr double two_pi = 2 * std::numbers::pi;
constexpr std::size_t samples = 8192;
constexpr std::size_t resolved_modes = samples / 4;  // those above must hold only rounding noise
constexpr int off_grid_checks = 64;

// Relative to the largest value of the data.
constexpr double negligible_amplitude = 1e-14;
constexpr double max_noise = 1e-13;
constexpr double tolerance = 1e-10;

// Radix-2 FFT of both fields, in place.
void transform(Spectrum& values) {
  const std::size_t size = values.size();
  for (std::size_t i = 1, reversed = 0; i < size; ++i) {
    std::size_t bit = size / 2;
    for (; (reversed & bit) != 0; bit /= 2) reversed ^= bit;
    reversed |= bit;
    if (i < reversed) std::swap(values[i], values[reversed]);
  }
  for (std::size_t half = 1; half < size; half *= 2) {
    for (std::size_t offset = 0; offset < half; ++offset) {
      const Complex twiddle = std::polar(1.0, -std::numbers::pi * double(offset) / double(half));
      for (std::size_t i = offset; i < size; i += 2 * half) {
        for (std::size_t field = 0; field < 2; ++field) {
          const Complex odd = twiddle * values[i + half][field];
          values[i + half][field] = values[i][field] - odd;
          values[i][field] += odd;
        }
      }
    }
  }
}

// Folds the transform of real data onto the wavenumbers k >= 0.
Spectrum one_sided_spectrum(Spectrum values) {
  transform(values);
  values.resize(samples / 2 + 1);
  for (std::size_t index = 0; index < values.size(); ++index) {
    const bool has_mirror = index != 0 && index != samples / 2;
    for (Complex& amplitude : values[index]) amplitude *= (has_mirror ? 2.0 : 1.0) / samples;
  }
  return values;
}

double magnitude(const FourierSeries::Amplitudes& amplitudes) {
  return std::max(std::abs(amplitudes[0]), std::abs(amplitudes[1]));
}

std::optional<std::vector<FourierSeries::Mode>> significant_modes(const Spectrum& spectrum,
                                                                  double scale) {
  double noise = 0;
  for (std::size_t index = resolved_modes + 1; index < spectrum.size(); ++index) {
    noise = std::max(noise, magnitude(spectrum[index]));
  }
  if (noise > max_noise * scale) return std::nullopt;

  const double cutoff = std::max(2 * noise, negligible_amplitude * scale);
  std::vector<FourierSeries::Mode> modes;
  double dropped = 0;
  for (std::size_t index = 0; index < spectrum.size(); ++index) {
    const double size = magnitude(spectrum[index]);
    if (size > cutoff) {
      modes.push_back({static_cast<int>(index), spectrum[index]});
    } else {
      dropped += size;
    }
  }
  if (dropped > tolerance * scale) return std::nullopt;
  return modes;
}

// Catches aliasing: multiples of the golden ratio fall on no grid.
bool matches_off_grid(const FourierSeries& series, const ExactProblem& problem, double scale) {
  for (int i = 1; i <= off_grid_checks; ++i) {
    const double x = std::lerp(problem.x_min, problem.x_max, std::fmod(i * std::numbers::phi, 1.0));
    std::array<double, 2> data{};
    std::array<double, 2> sum{};
    problem.initial(x, data);
    series(x, sum);
    for (std::size_t field = 0; field < 2; ++field) {
      if (!(std::abs(sum[field] - data[field]) <= tolerance * scale)) return false;
    }
  }
  return true;
}

}  // namespace

void FourierSeries::operator()(double x, std::span<double> state) const {
  const double angle = fundamental * (x - origin);
  const Complex turn = std::polar(1.0, angle);
  Complex phase = 1;
  int index = 0;
  double first = 0;
  double second = 0;
  for (const Mode& mode : modes) {
    // A few products are cheaper than a sine and a cosine.
    if (mode.index - index > 4) {
      index = mode.index;
      phase = std::polar(1.0, index * angle);
    }
    for (; index < mode.index; ++index) phase *= turn;
    first += mode.amplitudes[0].real() * phase.real() - mode.amplitudes[0].imag() * phase.imag();
    second += mode.amplitudes[1].real() * phase.real() - mode.amplitudes[1].imag() * phase.imag();
  }
  state[0] = first;
  state[1] = second;
}

std::optional<FourierSeries> recognise_fourier_series(const ExactProblem& problem) {
  const double length = problem.x_max - problem.x_min;
  const double spacing = length / samples;
  const double origin = problem.x_min + spacing / 2;  // a formula may be undefined at the ends
  Spectrum values(samples);
  double scale = 0;
  for (std::size_t i = 0; i < samples; ++i) {
    std::array<double, 2> state{};
    problem.initial(origin + double(i) * spacing, state);
    if (!std::isfinite(state[0]) || !std::isfinite(state[1])) return std::nullopt;
    scale = std::max({scale, std::abs(state[0]), std::abs(state[1])});
    values[i] = {state[0], state[1]};
  }
  auto modes = significant_modes(one_sided_spectrum(std::move(values)), scale);
  if (!modes) return std::nullopt;
  FourierSeries series{origin, two_pi / length, std::move(*modes)};
  if (!matches_off_grid(series, problem, scale)) return std::nullopt;
  return series;
}

}  // namespace catmood
