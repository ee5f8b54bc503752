#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <numeric>
#include <random>

#include "common/runs.hpp"

namespace catmood::test {
namespace {

class SharpCascade : public testing::TestWithParam<const char*> {
 protected:
  static std::string with_scheme(const std::string& options) {
    return fmt::format("{} -scheme {}", options, GetParam());
  }
};

INSTANTIATE_TEST_SUITE_P(Schemes, SharpCascade, testing::Values("cat2-ua", "cat4-ua"));

/// Of the density, the velocity and the pressure, over that of the exact solution.
void expect_clean_sod(const Table& U, double excess = 0.02) {
  Table primitive(3, U[0]);
  for (std::size_t i = 0; i < U[0].size(); ++i) {
    primitive[1][i] = U[1][i] / U[0][i];
    primitive[2][i] = 0.4 * (U[2][i] - U[1][i] * primitive[1][i] / 2);
  }
  EXPECT_NEAR(total_variation(primitive[0]) / 0.875, 1, excess);
  EXPECT_NEAR(total_variation(primitive[1]) / (2 * 0.92745262), 1, excess);
  EXPECT_NEAR(total_variation(primitive[2]) / 0.9, 1, excess);
}

double overshoot_of_box(const std::vector<double>& u) {
  return std::max(std::ranges::max(u) - 2, 1 - std::ranges::min(u));
}

/// The mean distance from Clawpack's run on 51200 cells, of which a table has 6400 averages.
double error_against_fine_run(const std::string& problem, const std::vector<double>& rho) {
  std::ifstream table(fmt::format("{}/tests/data/{}-density.txt", CATMOOD_SOURCE_DIR, problem));
  std::string heading;
  std::getline(table, heading);
  const std::size_t parts = 6400 / rho.size();
  double sum = 0;
  for (const double ours : rho) {
    double mean = 0;
    for (std::size_t part = 0; part < parts; ++part) {
      double value = NAN;
      table >> value;
      mean += value / static_cast<double>(parts);
    }
    sum += std::abs(ours - mean);
  }
  return sum / static_cast<double>(rho.size());
}

// The limits are the errors of an independent NumPy implementation of the cascade, plus 10%. For
// the last, a sonic fan, they are about half of its errors.
TEST_P(SharpCascade, RiemannProblems) {
  const std::string gas = "-model euler -init_rho 1 ";
  const std::string burgers =
      "-model xin-jin -epsilon 1e-8 -model_a 0 -model_b 1 -x_min -1 -final_time 1 -init_u ";
  const bool fourth = std::string(GetParam()) == "cat4-ua";
  for (const auto& [options, second_order, fourth_order] :
       {std::tuple{std::string("-problem sod"), 1.02e-3, 1.05e-3},
        {gas + "-init_m 0 -init_pressure x<=0.5?1000:0.01 -final_time 0.012", 1.78e-2, 1.78e-2},
        {gas + "-init_velocity x<=0.5?-2:2 -init_pressure 0.4 -final_time 0.15", 2.64e-3, 2.71e-3},
        {gas + "-init_velocity x<=0.5?1:-1 -init_pressure 1e-6 -final_time 1", 1.15e-2, 1.41e-2},
        {"-problem xin-jin-box -epsilon 1e-8", 6.57e-3, 6.53e-3},
        {burgers + "x<=0?0.8:-0.6", 2.00e-4, 2.98e-4},
        {burgers + "x<=0?-0.5:0.5", 5.74e-4, 4.79e-4}}) {
    EXPECT_LT(Case(with_scheme(options + " -cells 400")).run().l1_error(),
              1.1 * (fourth ? fourth_order : second_order))
        << options;
  }
}

/// Stairs behind the shock have up to 12 times Clawpack's error, which is given here.
TEST_P(SharpCascade, ShuOsherIsAsAccurateAsClawpack) {
  for (const auto& [cells, peer] :
       {std::pair{400, 3.2e-2}, {800, 9.1e-3}, {1600, 3.5e-3}, {3200, 1.5e-3}, {6400, 6.9e-4}}) {
    const Table U = solve(with_scheme(fmt::format("-problem shu-osher -cells {}", cells)));
    EXPECT_LT(error_against_fine_run("shu-osher", U[0]), 1.3 * peer) << cells;
  }
}

TEST_P(SharpCascade, CrestsReturnToTheCandidate) {
  Case run(with_scheme("-problem shu-osher -cells 6400 -output_fields mood -output unused.h5"));
  // From x = 0.85 to 1.9: three whole waves, which were all flagged as the shock made them.
  const std::span waves(run.run().solver.domain().patch().flags + 3744, 672);
  EXPECT_GT(std::ranges::count(waves, 0), 0.95 * 672);
}

/// Clawpack has 3.1e-2, since it smears the contacts.
TEST_P(SharpCascade, BlastWavesKeepTheirContacts) {
  EXPECT_LT(error_against_fine_run("blast-waves",
                                   solve(with_scheme("-problem blast-waves -cells 1600"))[0]),
            1e-2);
}

/// A contact that is once smeared stays so, at twice the error. Some are born close to their shock.
TEST_P(SharpCascade, StrongShockTubesKeepTheirContacts) {
  std::mt19937 random(3);  // NOLINT(cert-msc51-cpp): the same cases each time
  std::uniform_real_distribution<double> exponent(-0.5, 0.5);
  for (int n = 0; n < 12; ++n) {
    const double rho = std::pow(10, exponent(random));
    const double pressure = std::pow(10, 3 + 3 * exponent(random));
    const std::string tube = fmt::format(
        "-model euler -init_rho x<=0.5?{}:1 -init_m 0 -init_pressure x<=0.5?{}:1 -final_time {}",
        rho, pressure, 0.2 * std::sqrt(rho / pressure));
    const auto error = [&](int cells) {
      return Case(with_scheme(fmt::format("{} -cells {}", tube, cells))).run().l1_error();
    };
    // A smeared contact would leave order 2/3.
    EXPECT_GT(std::log2(error(200) / error(3200)) / 4, 0.82) << tube;
  }
}

/// Steepened flanks and spared crests must not feed each other, at any width.
TEST_P(SharpCascade, NarrowBoxesAndPulsesDoNotGrow) {
  for (int cells = 24; cells <= 120; cells += 3) {
    for (const char* profile :
         {"1+(sin(8*pi*x)>0)", "1+exp(-150*(x-0.5)^2)", "1.5+sin(8*pi*x)/2"}) {
      const std::string options = fmt::format(
          "-model xin-jin -epsilon 0 -model_a 0.5 -bc periodic -final_time 12 -cells {} -init_u {}",
          cells, profile);
      EXPECT_LT(std::ranges::max(solve(with_scheme(options))[0]), 2.02) << options;
    }
  }
}

/// A pulse that passed for two jumps would become a box, and gain energy.
TEST_P(SharpCascade, PulsesAreNotSteepened) {
  std::mt19937 random(1);  // NOLINT(cert-msc51-cpp): the same cases each time
  std::uniform_real_distribution<double> part(0, 1);
  for (int n = 0; n < 60; ++n) {
    const double centre = 20 + 8 * part(random);
    const double width = 1 + 4 * part(random);
    const std::string options = fmt::format(
        "-model xin-jin -epsilon inf -bc periodic -x_max 48 -cells 48 -final_time 200 -cfl {0} "
        "-init_u {1} -init_v {1}",
        0.1 + 0.8 * part(random), fmt::format("exp(-((x-{})/{})^2)", centre, width));
    Case run(with_scheme(options));
    const auto energy = [&] {
      const std::vector<double> u = run.state()[0];
      return std::inner_product(u.begin(), u.end(), u.begin(), 0.0);
    };
    const double start = energy();
    while (run.solver.step() < 100) {
      run.solver.advance(200, 4);
      ASSERT_LE(energy(), start) << options;
    }
  }
}

/// Toro's fifth test. Clawpack has 0.92e-2.
TEST_P(SharpCascade, AStandingContactIsNotDiffused) {
  Case run(
      with_scheme("-model euler -init_rho 1 -init_velocity -19.59745 -init_pressure "
                  "x<=0.8?1000:0.01 -final_time 0.012 -cells 400"));
  EXPECT_LT(run.run().l1_error(), 1.3 * 0.92e-2);
}

/// A stair has a flat tread, where the flanks of this triangle have slope 1.
TEST_P(SharpCascade, NoFamilyMakesStairsBesideAJump) {
  const std::string profile = "2+max(0,0.2-abs(x-0.3))+0.2*(abs(x-0.7)<0.1)";
  for (const std::string& wave :
       {"-model xin-jin -epsilon 0 -model_a 0.5 -final_time 40 -init_u " + profile,
        fmt::format("-model xin-jin -epsilon inf -cfl 0.5 -final_time 20 -init_u {0} -init_v {0}",
                    profile),
        "-model euler -init_velocity 1 -init_pressure 1 -final_time 20 -init_rho " + profile}) {
    const std::vector<double> u = solve(with_scheme(wave + " -bc periodic -cells 400"))[0];
    for (std::size_t i = 60; i < 100; ++i) {
      ASSERT_GT(400 * (u[i + 1] - u[i]), 0.5) << wave;
      ASSERT_LT(400 * (u[i + 81] - u[i + 80]), -0.5) << wave;
    }
    // The box stays sharp.
    EXPECT_NEAR(u[245], 2.2, 2e-3) << wave;
  }
}

TEST_P(SharpCascade, SodStaysCleanAndConvergesAtFirstOrder) {
  std::vector<double> errors;
  for (const int cells : {400, 12800}) {
    Case run(with_scheme(fmt::format("-problem sod -cells {}", cells)));
    expect_clean_sod(run.run().state(), 0.0075);
    errors.push_back(run.l1_error());
  }
  EXPECT_GT(std::log2(errors[0] / errors[1]) / 5, 0.9);
}

TEST_P(SharpCascade, ShortStepsMakeNoOscillation) {
  for (const char* step : {"-cfl 0.05", "-dt 1e-5"}) {
    SCOPED_TRACE(step);
    expect_clean_sod(solve(with_scheme(fmt::format("-problem sod -cells 400 {}", step))));
  }
  Case dense(with_scheme("-problem sod -cells 400"));
  for (int n = 1; n <= 200; ++n) {
    while (dense.solver.time() < 0.001 * n) dense.solver.advance(0.001 * n, most_steps);
  }
  expect_clean_sod(dense.state());
}

TEST_P(SharpCascade, ABoxDoesNotOvershoot) {
  for (const char* epsilon : {"1", "1e-2", "1e-4", "3e-5", "1e-8", "0"}) {
    for (const char* grid : {"-cells 400", "-cells 400 -cfl 0.05", "-cells 1600 -cfl 0.2"}) {
      const std::string options = fmt::format("-problem xin-jin-box -epsilon {} {}", epsilon, grid);
      EXPECT_LT(overshoot_of_box(solve(with_scheme(options))[0]), 1e-4) << options;
    }
  }
}

TEST_P(SharpCascade, LinearJumpsConvergeAtFirstOrder) {
  for (const char* epsilon : {"1", "0"}) {
    const auto error = [&](int cells) {
      const auto options =
          fmt::format("-problem xin-jin-box -epsilon {} -cells {}", epsilon, cells);
      return Case(with_scheme(options)).run().l1_error();
    };
    EXPECT_GT(std::log2(error(400) / error(3200)) / 3, 0.9) << epsilon;
  }
}

/// Steepening would give four times the error.
TEST_P(SharpCascade, AJumpThatItsSourceSpreadsIsNotSteepened) {
  EXPECT_LT(Case(with_scheme("-problem xin-jin-box -epsilon 1e-4 -cells 400")).run().l1_error(),
            1.5e-3);
}

/// Broadwell's three speeds are constant, though the rate of relaxation jumps with the density.
TEST_P(SharpCascade, JumpsUnderASlowSourceConvergeAtFirstOrder) {
  EXPECT_GT(self_convergence_order(with_scheme("-problem broadwell-riemann-1 -epsilon 1"), 400),
            0.85);
}

TEST_P(SharpCascade, SmoothDataAreNotFlagged) {
  for (const char* wave : {"xin-jin-smooth", "xin-jin-smooth -init_v 0", "broadwell-smooth"}) {
    for (const char* epsilon : {"inf", "1", "1e-2", "1e-4", "0"}) {
      for (const int cells : {64, 1000}) {
        const std::string options =
            fmt::format("-problem {} -epsilon {} -cells {} -final_time 0.3", wave, epsilon, cells);
        EXPECT_EQ(Case(with_scheme(options)).run().ledger().flagged_cells, 0) << options;
      }
    }
  }
}

/// Goldstein and Taylor's model tends to u_t = ε u_xx. The first ε is a fiftieth of a cell.
TEST_P(SharpCascade, AJumpDiffusesAtTheRateOfTheStiffLimit) {
  for (const double epsilon : {1e-4, 1e-3}) {
    const std::vector<double> u = solve(with_scheme(
        fmt::format("-model xin-jin -model_a 0 -x_min -1 -cells 400 -init_u x<0 -epsilon {} "
                    "-final_time 4",
                    epsilon)))[0];
    const double crossed = std::accumulate(u.begin() + 200, u.end(), 0.0) / 200;
    EXPECT_NEAR(crossed / std::sqrt(epsilon * 4 / M_PI), 1, 0.01) << epsilon;
  }
}

/// The steepest slope would turn any ramp beside a kink into stairs.
TEST(SharpCascade, ARampDoesNotBecomeStairs) {
  const std::vector<double> rho = solve(
      "-model euler -bc periodic -cells 800 -init_rho 1+abs(x-0.5) -init_velocity 1 -init_pressure "
      "1 "
      "-final_time 0.5")[0];
  double error = 0;
  for (int i = 0; i < 800; ++i)
    error += std::abs(rho[i] - (1.5 - std::abs((i + 0.5) / 800 - 0.5))) / 800;
  EXPECT_LT(error, 2e-4);
}

TEST(SharpCascade, AFanThatCoolsIsNotSteepened) {
  const Table U = solve(
      "-model euler-heat -epsilon 0.02 -cells 4000 -init_rho x<0.5?1:0.125 -init_velocity 0 "
      "-init_temperature 1 -final_time 0.3");
  const auto u = [&](std::size_t i) { return U[1][i] / U[0][i]; };
  for (std::size_t i = 1200; i < 2300; ++i) ASSERT_NEAR(u(i - 1) + u(i + 1), 2 * u(i), 1.5e-3) << i;
}

TEST(SharpCascade, RipplesBehindAShockDieAway) {
  const std::vector<double> rho = solve("-problem euler-heat-riemann -cells 6400")[0];
  EXPECT_LT(total_variation(rho) / 0.8, 1.02);
}

TEST(SharpCascade, LimitsThePapersSchemesToo) {
  for (const char* scheme : {"cat2-tay", "cat2-trap"})
    expect_clean_sod(solve(fmt::format("-problem sod -cells 1600 -scheme {}", scheme)));
}

TEST(SharpCascade, TellsItsLevelsApart) {
  Case run("-problem sod -output_fields mood -output unused.h5");
  std::array<std::int64_t, 3> cells{};
  while (run.solver.time() < 0.2) {
    run.solver.advance(0.2, 1);
    for (Index i = 0; i < 200; ++i) ++cells.at(run.solver.domain().patch().flags[i]);
  }
  EXPECT_GT(cells[1], 0);
  EXPECT_GT(cells[2], cells[1]);
  EXPECT_EQ(run.ledger().limited_cells, cells[2]);
  EXPECT_EQ(run.ledger().flagged_cells, cells[1] + cells[2]);
}

TEST(SharpCascade, NamesNegativeParticlesAsTheCauseOfAFailure) {
  try {
    solve("-problem broadwell-riemann-2 -epsilon 0.02 -cells 3200");
    ADD_FAILURE() << "the density does vanish";
  } catch (const RunError& error) {
    const std::string message = error.what();
    EXPECT_NE(message.find("negative number of particles"), std::string::npos) << message;
    EXPECT_EQ(message.find("-cfl"), std::string::npos) << message;
  }
}

}  // namespace
}  // namespace catmood::test
