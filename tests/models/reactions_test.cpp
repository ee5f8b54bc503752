#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <random>
#include <regex>

#include "common/runs.hpp"
#include "models/test_models.hpp"

namespace catmood::test {
namespace {

using Reactions = WithModels;
using Source = std::function<double(double)>;
using testing::HasSubstr;

const std::vector<std::string> stiffly_stable{"cat2-ua",  "cat4-ua",     "cat2-tay",
                                              "imex-rk2", "first-order", "petsc-ts"};

/// u' = R(u) by the classical explicit Runge-Kutta method, in steps that resolve R, until rest.
double integrate(const Source& R, double u, double span) {
  while (span > 0 && std::abs(R(u)) > 1e-15) {
    const double rate = std::abs(R(u + 1e-6) - R(u - 1e-6)) / 2e-6;
    const double h = std::min(span, 0.01 / (rate + 10 * std::abs(R(u))));
    const double k1 = R(u);
    const double k2 = R(u + h / 2 * k1);
    const double k3 = R(u + h / 2 * k2);
    const double next = u + h / 6 * (k1 + 2 * k2 + 2 * k3 + R(u + h * k3));
    if (next == u) break;
    u = next;
    span -= h;
  }
  return u;
}

double uniform(int kind, double start, double epsilon, const std::string& more) {
  return solve(
      fmt::format("-model reaction -model_kind {} -bc periodic -cells 4 -dt 0.005 -final_time 0.3 "
                  "-init_u {} -epsilon {} {}",
                  kind, start, epsilon, more))[0][0];
}

TEST_F(Reactions, ACellEndsWhereItsOdeDoes) {
  const std::array<Source, 3> sources{
      [](double u) { return -u * (u - 1) * (u - 0.5); },
      [](double u) { return -u * (u - 0.4) * (u - 1) * (u - 1.7) * (u - 2); },
      [](double u) { return u * (1 - u); }};
  std::mt19937 engine(5);
  for (int trial = 0; trial < 90; ++trial) {
    const int kind = trial % 3;
    const double start = std::uniform_real_distribution(kind == 2 ? 0 : -0.5, 2.5)(engine);
    const double epsilon =
        std::array{0.0, 1e-14, 1e-8, 1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 1e-2, 1e-1}[trial % 10];
    const double exact = integrate(sources[kind], start, 0.3 / epsilon);
    for (const std::string& scheme : stiffly_stable) {
      // Cells that have not come to rest have the scheme's own error.
      const double moving = scheme == "first-order" ? 3e-2 : 2e-3;
      const double tolerance = epsilon < 2e-3 ? 1e-9 : moving;
      EXPECT_NEAR(uniform(kind, start, epsilon, "-scheme " + scheme), exact, tolerance)
          << scheme << ", reaction " << kind << " from " << start << ", epsilon " << epsilon;
    }
  }
}

TEST_F(Reactions, OnlyAnExactUnstableRootStays) {
  for (const std::string& scheme : stiffly_stable) {
    for (const double epsilon : {0.0, 1e-6}) {
      const std::string method = "-scheme " + scheme;
      EXPECT_EQ(uniform(0, 0.5, epsilon, method), 0.5) << scheme;
      EXPECT_NEAR(uniform(0, 0.5 + 1e-12, epsilon, method), 1, 1e-9) << scheme;
      EXPECT_NEAR(uniform(0, 0.5 - 1e-12, epsilon, method), 0, 1e-9) << scheme;
      EXPECT_NEAR(uniform(2, 1e-100, epsilon, method), 1, 1e-9) << scheme;
    }
  }
}

TEST_F(Reactions, SubstepsAreAccurateAndCounted) {
  const std::string options =
      "-model reaction -bc periodic -cells 8 -init_u 0.51 -epsilon 1e-3 -dt 0.01 -max_steps 1";
  const double exact = integrate([](double u) { return -u * (u - 1) * (u - 0.5); }, 0.51, 10);
  for (const char* more : {"", " -source_solver snes", " -scheme cat4-ua", " -scheme petsc-ts"}) {
    Case run(options + more);
    EXPECT_NEAR(run.run().state()[0][3], exact, 1e-4) << more;
    EXPECT_EQ(run.ledger().substepped_cells, 8) << more;
  }
}

TEST_F(Reactions, FuelBurnsAndDoesNotComeBack) {
  for (const std::string& scheme : stiffly_stable) {
    for (const char* epsilon : {"1e-6", "1e-12", "0"}) {
      const Table U =
          solve(fmt::format("-model reactive_euler -bc periodic -cells 50 -init_rho 1 "
                            "-init_velocity 0 -init_pressure 3 "
                            "-init_y 1 -final_time 0.02 -epsilon {} -scheme {}",
                            epsilon, scheme));
      EXPECT_NEAR(U[3][7], 0, 1e-6) << scheme << " " << epsilon;
      EXPECT_NEAR(0.4 * (U[2][7] - 25 * U[3][7]), 13, 1e-5) << scheme << " " << epsilon;
    }
  }
}

TEST_F(Reactions, AnAffineSourceMayGrow) {
  for (const std::string& scheme : stiffly_stable) {
    Case run(
        "-model growth -bc periodic -cells 40 -init_u 1 -epsilon 0.005 -final_time 0.1 -scheme " +
        scheme);
    EXPECT_NEAR(std::log(run.run().state()[0][0]), 20, 0.01) << scheme;
    EXPECT_EQ(run.ledger().redone_steps, 0) << scheme;
  }
}

TEST_F(Reactions, ABlowUpIsAnErrorThatSaysSo) {
  EXPECT_THAT([] { uniform(4, 1, 1e-3, ""); },
              testing::ThrowsMessage<RunError>(HasSubstr("grows without bound")));
}

const std::string front = "-model reaction -init_u x<0.3 -final_time 0.3 ";

double front_position(const std::string& options) {
  const std::vector<double> u = solve(options)[0];
  return std::accumulate(u.begin(), u.end(), 0.0) / static_cast<double>(u.size());
}

TEST_F(Reactions, AResolvedFrontIsInItsPlaceWithoutAWarning) {
  for (const char* method :
       {"-cfl 0.9", "-cfl 0.75", "-cfl 0.4", "-scheme cat4-ua", "-scheme petsc-ts"}) {
    EXPECT_NEAR(front_position(front + "-epsilon 0.01 " + method), 0.6, 0.01) << method;
    EXPECT_EQ(warnings_of(front + "-epsilon 0.01 " + method), "") << method;
  }
  EXPECT_EQ(warnings_of("-model saturating -init_u x<0.3 -init_v 2 -epsilon 1e-8 -final_time 0.1"),
            "");
}

TEST_F(Reactions, AStiffFrontGetsOneWarningAndTheCellsThatResolveIt) {
  for (const char* method : {"-cfl 0.75", "-scheme petsc-ts", "-model_kind 3"}) {
    const std::string options = front + "-epsilon 1e-3 " + method;
    const std::string warning = warnings_of(options);
    std::smatch cells;
    ASSERT_TRUE(std::regex_search(warning, cells, std::regex("About ([0-9]+) cells"))) << method;
    EXPECT_EQ(warning.find("warning"), warning.rfind("warning"));
    if (std::string(method) != "-cfl 0.75") continue;
    EXPECT_NEAR(front_position(options + " -cells " + cells[1].str()), 0.6, 0.005);
    EXPECT_EQ(warnings_of(options + " -cells " + cells[1].str()), "");
  }
}

TEST_F(Reactions, AnUnresolvedDetonationRunsAndWarns) {
  for (const char* method :
       {"-cells 300", "-cells 301 -scheme cat4-ua", "-cells 600", "-cells 300 -scheme petsc-ts"}) {
    EXPECT_THAT(
        warnings_of(fmt::format(
            "-model reactive_euler -x_max 30 -final_time 1.8 -init_rho x<10?1.6811667:1 "
            "-init_velocity "
            "x<10?2.8867513:0 -init_pressure x<10?21.567245:1 -init_y x>=10 -epsilon 6.09088e-5 {}",
            method)),
        HasSubstr("too stiff for the grid"))
        << method;
  }
}

}  // namespace
}  // namespace catmood::test
