#include "exact/riemann/gas_riemann.hpp"

#include <algorithm>

namespace catmood {

GasWave<GasState> IdealGas::wave(const State& ahead, double log_ratio) const {
  const double c = std::sqrt(gamma * ahead.pressure / ahead.density);
  const double ratio = std::exp(log_ratio);
  const double pressure = ahead.pressure * ratio;
  if (log_ratio > 0) {
    const double rise = std::expm1(log_ratio);
    const double mach = std::sqrt(1 + (gamma + 1) / (2 * gamma) * rise);
    const double compression =
        ((gamma + 1) * ratio + gamma - 1) / ((gamma - 1) * ratio + gamma + 1);
    const double velocity = ahead.velocity - c * rise / (gamma * mach);
    const double speed = ahead.velocity - c * mach;
    return {ahead, {ahead.density * compression, velocity, pressure}, speed, speed};
  }
  const double c_change = c * std::expm1((gamma - 1) / (2 * gamma) * log_ratio);
  const GasState behind{ahead.density * std::exp(log_ratio / gamma),
                        ahead.velocity - 2 * c_change / (gamma - 1), pressure};
  return {ahead, behind, ahead.velocity - c, behind.velocity - (c + c_change)};
}

GasState IdealGas::in_fan(const GasWave<State>& fan, double speed) const {
  const double c_ahead = std::sqrt(gamma * fan.ahead.pressure / fan.ahead.density);
  const double c = std::max(c_ahead - (gamma - 1) / (gamma + 1) * (speed - fan.head), 0.0);
  const double c_ratio = c / c_ahead;
  const double expansion = std::pow(c_ratio, 2 / (gamma - 1));
  return {fan.ahead.density * expansion, speed + c,
          fan.ahead.pressure * expansion * c_ratio * c_ratio};
}

GasWave<IsothermalState> IsothermalGas::wave(const State& ahead, double log_ratio) const {
  const double density = ahead.density * std::exp(log_ratio);
  if (log_ratio > 0) {
    const double speed = ahead.velocity - c * std::exp(log_ratio / 2);
    return {ahead, {density, ahead.velocity - 2 * c * std::sinh(log_ratio / 2)}, speed, speed};
  }
  const double velocity = ahead.velocity - c * log_ratio;
  return {ahead, {density, velocity}, ahead.velocity - c, velocity - c};
}

IsothermalState IsothermalGas::in_fan(const GasWave<State>& fan, double speed) const {
  return {fan.ahead.density * std::exp((fan.head - speed) / c), speed + c};
}

}  // namespace catmood
