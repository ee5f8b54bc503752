#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>

#include "common/runs.hpp"

namespace catmood::test {
namespace {

class StiffLimit : public testing::TestWithParam<const char*> {
 protected:
  static std::string with_epsilon(const std::string& options, int cells) {
    return fmt::format("{} -epsilon {} -cells {}", options, GetParam(), cells);
  }
  static double order(const std::string& options, int coarse, int fine) {
    const double ratio = Case(with_epsilon(options, coarse)).run().l1_error() /
                         Case(with_epsilon(options, fine)).run().l1_error();
    return std::log(ratio) / std::log(1.0 * fine / coarse);
  }
};

INSTANTIATE_TEST_SUITE_P(Epsilon, StiffLimit, testing::Values("0", "1e-14"));

TEST_P(StiffLimit, LinearXinJinIsAdvection) {
  EXPECT_NEAR(order("-problem xin-jin-smooth -init_v 0", 400, 800), 2, 0.01);
}

TEST_P(StiffLimit, QuadraticXinJinIsBurgers) {
  const std::string burgers =
      "-model xin-jin -model_a 0 -model_b 1 -x_min -1 -final_time 1 -init_v 0 -init_u ";
  EXPECT_GT(order(burgers + "x<0?-0.5:0.5", 200, 3200), 0.85);
  // A shock's error varies from grid to grid, but stays below its jump times one cell.
  for (const int cells : {200, 400, 800, 1600, 3200})
    EXPECT_LT(Case(with_epsilon(burgers + "x<0?0.8:-0.2", cells)).run().l1_error(), 2.0 / cells);
}

TEST_P(StiffLimit, EulerHeatIsIsothermal) {
  EXPECT_GT(order("-problem euler-heat-riemann", 200, 3200), 0.85);
}

/// The limit is ρ_t + m_x = 0, m_t + ((ρ + m²/ρ) / 2)_x = 0. In a simple wave on its fast
/// characteristics, u = m/ρ is constant along dx/dt = λ(u), and d ln ρ / du = 1 / (λ - u).
TEST_P(StiffLimit, BroadwellIsItsFluidSystem) {
  const auto speed = [](double u) { return (u + std::sqrt(2 - u * u)) / 2; };
  const auto initial = [](double x) { return 0.1 * std::sin(2 * M_PI * x); };
  const auto error = [&](int cells) {
    const Table state = solve(with_epsilon(
        "-model broadwell -bc periodic -final_time 0.5 -init_z 1 -init_velocity 0.1*sin(2*pi*x) "
        "-init_rho "
        "exp(asin(0.1*sin(2*pi*x)/sqrt(2)))*sqrt(2)/(sqrt(2-(0.1*sin(2*pi*x))^2)-0.1*sin(2*pi*x))",
        cells));
    double sum = 0;
    for (int i = 0; i < cells; ++i) {
      double u = 0;
      for (int iteration = 0; iteration < 40; ++iteration)
        u = initial((i + 0.5) / cells - 0.5 * speed(u));
      sum += std::abs(state[1][i] / state[0][i] - u) / cells;
    }
    return sum;
  };
  EXPECT_NEAR(std::log2(error(400) / error(800)), 2, 0.02);
}

}  // namespace
}  // namespace catmood::test
