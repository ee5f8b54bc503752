#pragma once

namespace catmood {

struct IsothermalState {
  double density, velocity;

  [[nodiscard]] IsothermalState mirrored() const { return {density, -velocity}; }
};

// The Riemann problem of a gas with pressure = sound_speed^2 density, for positive densities.
class IsothermalRiemann {
 public:
  IsothermalRiemann(const IsothermalState& left, const IsothermalState& right, double sound_speed);

  // The state on the ray x / t = speed.
  [[nodiscard]] IsothermalState at(double speed) const;

  // The state between the two waves.
  [[nodiscard]] const IsothermalState& middle() const { return left_.behind; }

 private:
  // A wave that faces left. A shock has head == tail.
  struct Wave {
    IsothermalState ahead, behind;
    double head, tail;
  };

  [[nodiscard]] Wave make_wave(const IsothermalState& ahead, double log_density_ratio) const;
  [[nodiscard]] IsothermalState sample(const Wave& wave, double speed) const;

  double sound_speed_;
  Wave left_, mirrored_right_;
};

}  // namespace catmood
