#pragma once

namespace catmood {

// The entropy solution of u_t + (a u + b u^2 / 2)_x = 0 from one jump.
struct BurgersRiemann {
  double a, b;
  double left, right;

  [[nodiscard]] double flux(double u) const { return (a + b * u / 2) * u; }
  [[nodiscard]] double wave_speed(double u) const { return a + b * u; }

  // The value on the ray x / t = speed.
  [[nodiscard]] double at(double speed) const {
    const double from = wave_speed(left);
    const double to = wave_speed(right);
    if (from >= to) return speed < (from + to) / 2 ? left : right;
    if (speed <= from) return left;
    return speed >= to ? right : (speed - a) / b;
  }
};

}  // namespace catmood
