#include "exact/riemann/isothermal_riemann.hpp"

#include <cmath>

#include "exact/bisection.hpp"

namespace catmood {

IsothermalRiemann::IsothermalRiemann(const IsothermalState& left, const IsothermalState& right,
                                     double sound_speed)
    : sound_speed_(sound_speed) {
  const double log_left_to_right = std::log(left.density / right.density);
  const auto left_wave = [&](double log_ratio) { return make_wave(left, log_ratio); };
  const auto right_wave = [&](double log_ratio) {
    return make_wave(right.mirrored(), log_ratio + log_left_to_right);
  };
  const double root = root_of_increasing([&](double log_ratio) {
    return -right_wave(log_ratio).behind.velocity - left_wave(log_ratio).behind.velocity;
  });
  left_ = left_wave(root);
  mirrored_right_ = right_wave(root);
}

IsothermalRiemann::Wave IsothermalRiemann::make_wave(const IsothermalState& ahead,
                                                     double log_density_ratio) const {
  const double c = sound_speed_;
  const double density = ahead.density * std::exp(log_density_ratio);
  if (log_density_ratio > 0) {
    const double velocity = ahead.velocity - 2 * c * std::sinh(log_density_ratio / 2);
    const double speed = ahead.velocity - c * std::exp(log_density_ratio / 2);
    return {ahead, {density, velocity}, speed, speed};
  }
  const double velocity = ahead.velocity - c * log_density_ratio;
  return {ahead, {density, velocity}, ahead.velocity - c, velocity - c};
}

IsothermalState IsothermalRiemann::sample(const Wave& wave, double speed) const {
  if (speed < wave.head) return wave.ahead;
  if (speed >= wave.tail) return wave.behind;
  return {wave.ahead.density * std::exp((wave.head - speed) / sound_speed_), speed + sound_speed_};
}

IsothermalState IsothermalRiemann::at(double speed) const {
  return speed < middle().velocity ? sample(left_, speed)
                                   : sample(mirrored_right_, -speed).mirrored();
}

}  // namespace catmood
