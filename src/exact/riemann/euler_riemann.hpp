#pragma once

namespace catmood {

struct GasState {
  double density, velocity, pressure;

  [[nodiscard]] GasState mirrored() const { return {density, -velocity, pressure}; }
};

// The Riemann problem of an ideal gas with positive densities and pressures. A vacuum may open.
class EulerRiemann {
 public:
  EulerRiemann(const GasState& left, const GasState& right, double gamma);

  // The state on the ray x / t = speed.
  [[nodiscard]] GasState at(double speed) const;

 private:
  // A wave that faces left. A shock has head == tail.
  struct Wave {
    GasState ahead, behind;
    double sound_speed;  // ahead
    double head, tail;
  };

  [[nodiscard]] Wave make_wave(const GasState& ahead, double log_pressure_ratio) const;
  [[nodiscard]] GasState sample(const Wave& wave, double speed) const;

  double gamma_;
  Wave left_, mirrored_right_;
  double contact_;
};

}  // namespace catmood
