#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <random>
#include <utility>
#include <vector>

#include "exact/riemann/burgers_riemann.hpp"
#include "exact/riemann/gas_riemann.hpp"

namespace catmood {
namespace {

using Triple = std::array<double, 3>;
struct Balance {
  Triple state, flux;
};

Balance balance(const GasState& gas, double gamma) {
  const auto [rho, u, p] = gas;
  const double energy = p / (gamma - 1) + rho * u * u / 2;
  return {{rho, rho * u, energy}, {rho * u, rho * u * u + p, (energy + p) * u}};
}

// A similarity solution is a weak solution when d(F - speed U) = -U d(speed). Across a
// discontinuity that is the Rankine-Hugoniot condition. Halving isolates the discontinuities.
template <class Timings>
void expect_weak_solution(const Timings& timings, double slowest, double fastest) {
  std::vector<std::pair<double, double>> pending{{slowest, fastest}};
  for (int halvings = 0; !pending.empty();) {
    const auto [from, to] = pending.back();
    pending.pop_back();
    const double centre = (from + to) / 2;
    const Balance left = timings(from);
    const Balance middle = timings(centre);
    const Balance right = timings(to);
    for (std::size_t i = 0; i < 3; ++i) {
      const double mean = (left.state[i] + 4 * middle.state[i] + right.state[i]) / 6;
      const double change =
          (right.flux[i] - to * right.state[i]) - (left.flux[i] - from * left.state[i]);
      const double scale = 1 + std::abs(left.flux[i]) + std::abs(from * left.state[i]);
      if (std::abs(change + mean * (to - from)) <= 1e-11 * scale) continue;
      ASSERT_LT(++halvings, 5000) << "unbalanced at speed " << from;
      pending.insert(pending.end(), {{from, centre}, {centre, to}});
      break;
    }
  }
}

TEST(ExactRiemann, EulerHasTheKnownStarStates) {
  struct Case {
    GasState left, right;
    double pressure, velocity, left_density, right_density;
  };
  for (const Case& c : {Case{{1, 0, 1}, {0.125, 0, 0.1}, 0.30313, 0.92745, 0.42632, 0.26557},
                        Case{{1, 0, 1000}, {1, 0, 0.01}, 460.894, 19.5975, 0.57506, 5.99924},
                        Case{{1, 0, 0.01}, {1, 0, 100}, 46.0950, -6.19633, 5.99242, 0.57511}}) {
    const EulerRiemann riemann(c.left, c.right, 1.4);
    const GasState left = riemann.at(c.velocity - 0.01);
    const GasState right = riemann.at(c.velocity + 0.01);
    for (const GasState& star : {left, right}) {
      EXPECT_NEAR(star.pressure / c.pressure, 1, 2e-5);
      EXPECT_NEAR(star.velocity / c.velocity, 1, 2e-5);
    }
    EXPECT_NEAR(left.density / c.left_density, 1, 2e-5);
    EXPECT_NEAR(right.density / c.right_density, 1, 2e-5);
  }
}

TEST(ExactRiemann, EulerIsAWeakEntropySolution) {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> spread(-1, 1);
  const auto draw = [&] {
    return GasState{std::pow(30, spread(random)), 5 * spread(random), std::pow(30, spread(random))};
  };
  for (int trial = 0; trial < 200; ++trial) {
    const double gamma = 2 + 0.95 * spread(random);
    const GasState left = draw();
    const GasState right = draw();
    const EulerRiemann riemann(left, right, gamma);
    expect_weak_solution([&](double s) { return balance(riemann.at(s), gamma); }, -201, 200);
    EXPECT_EQ(riemann.at(-201).pressure, left.pressure);
    EXPECT_EQ(riemann.at(200).pressure, right.pressure);

    const auto entropy = [&](const GasState& gas) {
      return gas.pressure / std::pow(gas.density, gamma);
    };
    for (double speed = -20; speed < 20; speed += 0.1) {
      const GasState gas = riemann.at(speed);
      if (gas.density < 1e-30) continue;
      ASSERT_GE(entropy(gas), entropy(speed < gas.velocity ? left : right) * (1 - 1e-12));
    }
  }
}

TEST(ExactRiemann, EulerOpensAVacuumAtTheEscapeSpeed) {
  const double c = std::sqrt(1.4 * 0.4);
  const double edge = -5 + 5 * c;
  const EulerRiemann riemann({1, -5, 0.4}, {1, 5, 0.4}, 1.4);
  for (const double speed : {edge + 1e-9, 0.0, -edge - 1e-9}) {
    EXPECT_EQ(riemann.at(speed).density, 0);
    EXPECT_EQ(riemann.at(speed).pressure, 0);
  }
  for (const double speed : {-5.5, -3.0, edge - 1e-6}) {
    const GasState gas = riemann.at(speed);
    const double local_c = std::sqrt(1.4 * gas.pressure / gas.density);
    EXPECT_NEAR(gas.velocity + 5 * local_c, edge, 1e-13);  // the Riemann invariant
    EXPECT_NEAR(gas.velocity - local_c, speed, 1e-13);
  }
}

TEST(ExactRiemann, IsothermalIsAWeakEntropySolution) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> spread(-1, 1);
  const auto draw = [&] {
    return IsothermalState{std::pow(30, spread(random)), 3 * spread(random)};
  };
  for (int trial = 0; trial < 200; ++trial) {
    const double c = std::pow(3, spread(random));
    const IsothermalState left = draw();
    const IsothermalState right = draw();
    const IsothermalRiemann riemann(left, right, c);
    const auto timings = [&](double speed) {
      const auto [rho, u] = riemann.at(speed);
      return Balance{{rho, rho * u, 0}, {rho * u, rho * (u * u + c * c), 0}};
    };
    expect_weak_solution(timings, -101, 100);
    EXPECT_EQ(riemann.at(-101).density, left.density);
    EXPECT_EQ(riemann.at(100).density, right.density);
    // No expansion shock: the velocity rises no faster than in a fan.
    for (double speed = -20; speed < 20; speed += 0.1) {
      ASSERT_LE(riemann.at(speed + 0.1).velocity - riemann.at(speed).velocity, 0.1 + 1e-12);
    }
  }
}

TEST(ExactRiemann, BurgersIsAWeakEntropySolution) {
  std::mt19937 random(4);
  std::uniform_real_distribution<double> spread(-1, 1);
  for (int trial = 0; trial < 200; ++trial) {
    const double a = spread(random);
    const double b = spread(random);
    const BurgersRiemann riemann{a, b, spread(random), spread(random)};
    const auto timings = [&](double speed) {
      const double u = riemann.at(speed);
      return Balance{{u, 0, 0}, {a * u + b * u * u / 2, 0, 0}};
    };
    expect_weak_solution(timings, -3, 4);
    EXPECT_EQ(riemann.at(-3), riemann.left);
    EXPECT_EQ(riemann.at(4), riemann.right);
    for (double speed = -2; speed < 2; speed += 0.01) {  // Oleinik's condition
      ASSERT_LE(b * (riemann.at(speed + 0.01) - riemann.at(speed)), 0.01 + 1e-12);
    }
  }
}

}  // namespace
}  // namespace catmood
