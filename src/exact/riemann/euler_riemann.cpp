#include "exact/riemann/euler_riemann.hpp"

#include <algorithm>
#include <cmath>

#include "exact/bisection.hpp"

namespace catmood {

// The unknown is the logarithm of a pressure ratio, so units do not matter and a vacuum is just
// the root minus infinity.
EulerRiemann::EulerRiemann(const GasState& left, const GasState& right, double gamma)
    : gamma_(gamma) {
  const double log_left_to_right = std::log(left.pressure / right.pressure);
  const auto left_wave = [&](double log_ratio) { return make_wave(left, log_ratio); };
  const auto right_wave = [&](double log_ratio) {
    return make_wave(right.mirrored(), log_ratio + log_left_to_right);
  };
  const double root = root_of_increasing([&](double log_ratio) {
    return -right_wave(log_ratio).behind.velocity - left_wave(log_ratio).behind.velocity;
  });
  left_ = left_wave(root);
  mirrored_right_ = right_wave(root);
  contact_ = (left_.behind.velocity - mirrored_right_.behind.velocity) / 2;
}

EulerRiemann::Wave EulerRiemann::make_wave(const GasState& ahead, double log_pressure_ratio) const {
  const double c = std::sqrt(gamma_ * ahead.pressure / ahead.density);
  const double ratio = std::exp(log_pressure_ratio);
  const double pressure = ahead.pressure * ratio;
  if (log_pressure_ratio > 0) {
    const double rise = std::expm1(log_pressure_ratio);
    const double mach = std::sqrt(1 + (gamma_ + 1) / (2 * gamma_) * rise);
    const double compression =
        ((gamma_ + 1) * ratio + gamma_ - 1) / ((gamma_ - 1) * ratio + gamma_ + 1);
    const double velocity = ahead.velocity - c * rise / (gamma_ * mach);
    const double speed = ahead.velocity - c * mach;
    return {ahead, {ahead.density * compression, velocity, pressure}, c, speed, speed};
  }
  const double c_change = c * std::expm1((gamma_ - 1) / (2 * gamma_) * log_pressure_ratio);
  const GasState behind{ahead.density * std::exp(log_pressure_ratio / gamma_),
                        ahead.velocity - 2 * c_change / (gamma_ - 1), pressure};
  return {ahead, behind, c, ahead.velocity - c, behind.velocity - (c + c_change)};
}

GasState EulerRiemann::sample(const Wave& wave, double speed) const {
  if (speed < wave.head) return wave.ahead;
  if (speed >= wave.tail) return wave.behind;
  const double c =
      std::max(wave.sound_speed - (gamma_ - 1) / (gamma_ + 1) * (speed - wave.head), 0.0);
  const double c_ratio = c / wave.sound_speed;
  const double expansion = std::pow(c_ratio, 2 / (gamma_ - 1));
  return {wave.ahead.density * expansion, speed + c,
          wave.ahead.pressure * expansion * c_ratio * c_ratio};
}

GasState EulerRiemann::at(double speed) const {
  return speed < contact_ ? sample(left_, speed) : sample(mirrored_right_, -speed).mirrored();
}

}  // namespace catmood
