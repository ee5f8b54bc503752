#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <random>

#include "common/runs.hpp"
#include "models/test_models.hpp"

namespace catmood::test {
namespace {

using Entropy = WithModels;
using LargeSystems = WithModels;
using Flux = std::function<double(double)>;

Flux buckley(double a) {
  return [a](double u) { return u * u / (u * u + a * (1 - u) * (1 - u)); };
}
double quartic(double u) { return (u * u - 1) * (u * u - 4) / 4; }

/// The mean error on [-1, 1], as a part of the jump. By Osher's formula the entropy solution at
/// x / t = ξ makes f(u) - ξ u least between the two states, or greatest if they fall.
double riemann_error(const std::string& options, const Flux& f, double left, double right,
                     double time, int cells) {
  const std::vector<double> u =
      solve(fmt::format("{} -x_min -1 -init_u x<0?{}:{} -final_time {} -cells {}", options, left,
                        right, time, cells))[0];
  constexpr int samples = 4000;
  std::vector<std::pair<double, double>> graph;
  for (int n = 0; n <= samples; ++n) {
    const double state = std::lerp(left, right, 1.0 * n / samples);
    graph.emplace_back(state, f(state));
  }
  double sum = 0;
  for (int i = 0; i < cells; ++i) {
    const double xi = (-1 + (2 * i + 1.0) / cells) / time;
    const auto cost = [&](const auto& point) {
      return (right - left) * (point.second - xi * point.first);
    };
    sum += std::abs(u[i] - std::ranges::min(graph, {}, cost).first);
  }
  return sum / cells / std::abs(right - left);
}

// A wrong shock has an error near 0.03 on every grid.

TEST_F(Entropy, BuckleyLeverettWhoseSpeedVanishesAtBothStates) {
  for (const char* method :
       {"-cfl 0.9", "-cfl 0.1", "-cfl 1", "-scheme cat4-ua", "-scheme cat2-tay"}) {
    const std::string options = fmt::format("-model buckley_leverett {}", method);
    EXPECT_LT(riemann_error(options, buckley(0.5), 1, 0, 0.4, 800), 1e-3) << method;
    EXPECT_LT(riemann_error(options, buckley(0.5), 0, 1, 0.4, 800), 1e-3) << method;
  }
  EXPECT_LT(riemann_error("-model buckley_leverett -model_a 1e-3", buckley(1e-3), 1, 0, 0.05, 800),
            1e-3);
}

TEST_F(Entropy, BuckleyLeverettThroughARelaxation) {
  for (const char* method :
       {"-model_c 4", "-model_c 2.2", "-model_c 20", "-cfl 0.1", "-epsilon 0", "-scheme cat4-ua"}) {
    const std::string options = fmt::format("-model relaxed-buckley -epsilon 1e-8 {}", method);
    EXPECT_LT(riemann_error(options, buckley(0.5), 1, 0, 0.4, 800), 1e-3) << method;
  }
}

TEST_F(Entropy, AFluxThatTurnsTwice) {
  // The first would pass for a shock at rest, to the two states and their midpoint.
  std::vector<std::pair<double, double>> jumps{{2, -2}, {-2, 2}, {-3, 3}};
  std::mt19937 engine(11);
  std::uniform_real_distribution state(-2.5, 2.5);
  while (jumps.size() < 24) {
    const double left = state(engine);
    jumps.emplace_back(left, state(engine));
  }
  for (const auto& [left, right] : jumps) {
    const double time = std::abs(left) == 3 ? 0.04 : 0.1;
    EXPECT_LT(riemann_error("-model quartic", quartic, left, right, time, 800), 2e-3)
        << left << " to " << right;
  }
}

TEST_F(Entropy, AScalarContactKeepsItsWidth) {
  const std::vector<double> u = solve(
      "-model reaction -epsilon inf -bc periodic -init_u abs(x-0.5)<0.2 -cells 100 -final_time 20")
      [0];
  const auto is_mixed = [](double value) { return std::abs(value - 0.5) < 0.49; };
  EXPECT_LE(std::ranges::count_if(u, is_mixed), 2 * 5);
}

TEST_F(Entropy, InflowMayHideAFasterWaveToo) {
  const std::vector<double> u = solve(
      "-model buckley_leverett -init_u 0 -bc_left dirichlet -bc_left_u 1 -final_time 0.4 -cells "
      "800")[0];
  const auto shock = std::ranges::find_if(u, [](double value) { return value < 0.3; });
  EXPECT_NEAR(static_cast<double>(shock - u.begin()) / 800, 0.4 * (1 + std::sqrt(3)) / 2, 0.005);
  EXPECT_LE(std::ranges::max(u), 1);
}

TEST_F(Entropy, MethodsThatCannotShortenTheirStepSaySo) {
  const std::string flood = "-model buckley_leverett -init_u x<0.2 -final_time 0.4 ";
  for (const char* method : {"-mood wide", "-scheme first-order", "-scheme petsc-ts"})
    EXPECT_THAT(warnings_of(flood + method), testing::HasSubstr("between two cells")) << method;
  EXPECT_EQ(warnings_of(flood), "");
  EXPECT_THROW(solve(flood + "-dt 0.01"), InputError);
}

TEST_F(LargeSystems, AMassFractionStaysWithinItsBounds) {
  for (const char* method : {"-cells 3200", "-cells 400 -cfl 0.05", "-cells 800 -scheme cat4-ua"}) {
    const Table U = solve(fmt::format(
        "-model reactive_euler -model_heat 0 -epsilon inf -init_rho 1 -init_velocity 0.5 "
        "-init_pressure 1 -init_y x<0.3 -final_time 0.6 {}",
        method));
    for (std::size_t i = 0; i < U[0].size(); ++i)
      ASSERT_NEAR(U[3][i] / U[0][i], 0.5, 0.501) << method;
  }
}

TEST_F(LargeSystems, ARelaxedGasIsAsSharpAsTheGasItself) {
  const std::string tube =
      "-cells 400 -final_time 0.2 -init_rho x<0.5?1:0.125 -init_m 0 "
      "-init_energy x<0.5?2.5:0.25 -model ";
  Case gas(tube + "euler");
  const auto exact = exact_solution_for(gas.solver, 0.2);
  ASSERT_TRUE(exact.has_value());
  const std::vector<double> rho = solve(tube + "relaxed-euler -epsilon 1e-8")[0];
  double error = 0;
  std::vector<double> state(3);
  for (int i = 0; i < 400; ++i) {
    exact->state((i + 0.5) / 400, state);  // NOLINT(bugprone-unchecked-optional-access)
    error += std::abs(rho[i] - state[0]) / 400;
  }
  EXPECT_LT(error, 1.2 * gas.run().l1_error());
  EXPECT_LT(total_variation(rho), 1.02 * 0.875);
}

TEST_F(LargeSystems, GainOnWideBounds) {
  const std::string tube = "-init_rho x<0.5?1:0.125 -init_mx 0 ";
  const std::string moments =
      tube +
      "-model ten-moments -final_time 0.125 -init_my x<0.5?-0.5:0.0625 "
      "-init_energy x<0.5?3.125:0.3156 -init_exx x<0.5?2:0.2 -init_exy x<0.5?0.05:0.1 ";
  for (const std::string& options : {tube + "-model mhd -final_time 0.1 -init_my 0 -init_by "
                                            "x<0.5?1:-1 -init_energy x<0.5?1.78125:0.88125",
                                     moments + "-epsilon inf", moments + "-epsilon 1e-8"}) {
    // The truth comes from the method that is to be beaten.
    const std::vector<double> fine = solve(options + " -cells 3200 -mood wide")[0];
    const auto error = [&](const char* mood) {
      const std::vector<double> rho = solve(options + " -cells 200 -mood " + mood)[0];
      double sum = 0;
      for (std::ptrdiff_t i = 0; i < 200; ++i)
        sum += std::abs(
            rho[i] - std::accumulate(fine.begin() + 16 * i, fine.begin() + 16 * (i + 1), 0.0) / 16);
      return sum;
    };
    EXPECT_LT(error("sharp"), 0.9 * error("wide")) << options;
  }
}

}  // namespace
}  // namespace catmood::test
