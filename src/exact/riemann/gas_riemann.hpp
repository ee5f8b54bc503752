#pragma once

#include <cmath>

#include "exact/bisection.hpp"

namespace catmood {

struct GasState {
  double density, velocity, pressure;
};
struct IsothermalState {
  double density, velocity;
};

// A shock or a fan that faces left. Its edges move at `head` and `tail`, which a shock has equal.
template <class State>
struct GasWave {
  State ahead, behind;
  double head, tail;
};

// Each gas gives the wave across which the pressure grows by a factor, and the inside of a fan.
struct IdealGas {
  using State = GasState;
  double gamma;

  static double pressure_ratio(const State& a, const State& b) { return a.pressure / b.pressure; }
  [[nodiscard]] GasWave<State> wave(const State& ahead, double log_ratio) const;
  [[nodiscard]] State in_fan(const GasWave<State>& fan, double speed) const;
};

struct IsothermalGas {
  using State = IsothermalState;
  double c;  // the speed of sound

  static double pressure_ratio(const State& a, const State& b) { return a.density / b.density; }
  [[nodiscard]] GasWave<State> wave(const State& ahead, double log_ratio) const;
  [[nodiscard]] State in_fan(const GasWave<State>& fan, double speed) const;
};

// The Riemann problem for positive densities and pressures. The unknown is the logarithm of a
// pressure ratio, so units do not matter and a vacuum is the root minus infinity.
template <class Gas>
class GasRiemann {
 public:
  using State = Gas::State;

  GasRiemann(const State& left, const State& right, double gas_constant) : gas_{gas_constant} {
    const auto velocity_jump = [&](double log_ratio) {
      left_ = gas_.wave(left, log_ratio);
      right_ = gas_.wave(mirrored(right), log_ratio + std::log(Gas::pressure_ratio(left, right)));
      return -right_.behind.velocity - left_.behind.velocity;
    };
    velocity_jump(root_of_increasing(velocity_jump));
  }

  // The state on the ray x / t = speed.
  [[nodiscard]] State at(double speed) const {
    const double contact = (left_.behind.velocity - right_.behind.velocity) / 2;
    return speed < contact ? sample(left_, speed) : mirrored(sample(right_, -speed));
  }
  // The state behind the left wave.
  [[nodiscard]] const State& middle() const { return left_.behind; }

 private:
  static State mirrored(State state) {
    state.velocity = -state.velocity;
    return state;
  }
  [[nodiscard]] State sample(const GasWave<State>& wave, double speed) const {
    if (speed < wave.head) return wave.ahead;
    return speed >= wave.tail ? wave.behind : gas_.in_fan(wave, speed);
  }

  Gas gas_;
  GasWave<State> left_{}, right_{};  // the right one is mirrored
};

using EulerRiemann = GasRiemann<IdealGas>;
using IsothermalRiemann = GasRiemann<IsothermalGas>;

}  // namespace catmood
