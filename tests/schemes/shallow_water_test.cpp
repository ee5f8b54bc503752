// The closed forms are those compiled in SWASHES (Delestre et al., Int. J. Numer. Meth. Fluids 72,
// 2013).

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <numeric>
#include <random>

#include "common/runs.hpp"
#include "models/names.hpp"

namespace catmood::test {
namespace {

constexpr double g = 9.81;

double mean_error(Case& run, std::size_t field, const std::function<double(double)>& exact) {
  const std::vector<double> values = run.run().state()[field];
  double sum = 0;
  for (std::size_t i = 0; i < values.size(); ++i)
    sum += std::abs(values[i] - exact(run.solver.domain().x(static_cast<Index>(i))));
  return sum / static_cast<double>(values.size());
}

double change_over_run(const std::string& options) {
  Case run(options);
  const Table start = run.state();
  return largest_difference(start, run.run().state());
}

class Water : public testing::TestWithParam<const char*> {
 protected:
  static std::string with(const std::string& options) {
    return fmt::format("-model shallow-water -scheme {} {}", GetParam(), options);
  }
  static double order() { return GetParam() == std::string("cat4-ua") ? 4 : 2; }
};
INSTANTIATE_TEST_SUITE_P(Schemes, Water, testing::Values("cat2-ua", "cat4-ua"));

TEST(Lake, StaysAtRestImmersedAndEmerged) {
  for (const char* method : {"cat2-ua", "cat2-ua -mood wide", "cat4-ua", "first-order",
                             "first-order -mood_fallback hll", "cat2-ua -model_manning 0.03"}) {
    for (const double level : {0.1, 0.5}) {
      EXPECT_LT(change_over_run(fmt::format(
                    "-problem lake-at-rest -cells 100 -final_time 50 -init_level {} -scheme {}",
                    level, method)),
                1e-13)
          << method << " at " << level;
    }
  }
}

/// A ripple must not grow either, or rounding would end the rest of a longer run.
TEST_P(Water, RestsOverRandomStepsAtEveryKindOfEnd) {
  std::mt19937 random(1);  // NOLINT(cert-msc51-cpp): the same cases each time
  std::uniform_real_distribution<double> uniform(0, 1);
  for (const char* ends : {"reflect", "periodic", "outflow", "characteristic", "dirichlet"}) {
    std::string bed = "0.1*sin(9*x)";
    for (int step = 0; step < 6; ++step) {
      const double place = uniform(random);
      bed += fmt::format("+(x>{})*({})", place, uniform(random) - 0.5);
    }
    const std::string lake =
        with(fmt::format("-bc {} -cells 50 -coef_bed {} -init_level 0.4", ends, bed));
    EXPECT_LT(change_over_run(lake + " -max_steps 300"), 1e-13) << lake;
    EXPECT_LT(change_over_run(lake + " -max_steps 4000 -init_velocity 1e-10*sin(50*x*x)"), 1e-9)
        << lake;
  }
}

TEST_P(Water, AWaveCrossesAStepAsLinearTheorySays) {
  for (const double depth : {0.8, 0.25, 4.0}) {
    Case run(
        with(fmt::format("-x_min -1 -cells 400 -coef_bed x>0?{}:0 -init_level 1+2e-6*(x<-0.2) "
                         "-final_time {}",
                         1 - depth, 0.55 / std::sqrt(g))));
    const double risen = run.run().state()[0][212] - depth;
    EXPECT_NEAR(risen / 1e-6, 2 / (1 + std::sqrt(depth)), 3e-3) << depth;
  }
}

TEST_P(Water, SubcriticalFlowOverABumpHasFullOrder) {
  const auto depth = [](double x) {
    const double kinetic = 4.42 * 4.42 / (2 * g);
    double h = 2;
    for (int i = 0; i < 100; ++i)
      h = 2 + kinetic / 4 - 0.2 * std::exp(-(x - 10) * (x - 10) / 2) - kinetic / (h * h);
    return h;
  };
  const auto error = [&](int cells) {
    Case run(with(fmt::format(
        "-x_max 20 -coef_bed 0.2*exp(-(x-10)^2/2) -init_level 2 -init_q 4.42 -bc characteristic "
        "-bc_left_q 4.42 -bc_right_h 2 -final_time 150 -cells {}",
        cells)));
    return mean_error(run, 0, depth);
  };
  EXPECT_GT(std::log2(error(64) / error(128)), 0.95 * order());
}

TEST_P(Water, TheHydraulicJumpStandsInItsPlace) {
  Case run(with("-problem transcritical-bump -cells 100 -final_time 200"));
  const std::vector<double> h = run.run().state()[0];
  std::size_t jump = 1;
  for (std::size_t i = 1; i < h.size(); ++i) {
    if (h[i] - h[i - 1] > h[jump] - h[jump - 1]) jump = i;
  }
  EXPECT_NEAR(0.25 * static_cast<double>(jump), 11.67, 2 * 0.25);
  EXPECT_NEAR(h[0], 0.41374, 2e-3);
}

TEST_P(Water, ADamBreaksOntoDryLandWithFullSteps) {
  const double c = std::sqrt(g * 0.005);
  const auto ritter = [=](double x) {
    return std::pow(std::clamp((2 * c - (x - 5) / 6) / 3, 0.0, c), 2) / g;
  };
  for (const int cells : {200, 1600}) {
    Case run(with(fmt::format("-problem dam-break -cells {}", cells)));
    EXPECT_LT(mean_error(run, 0, ritter), 0.005 * 1.2 / cells);
    EXPECT_GE(std::ranges::min(run.state()[0]), 0);
    EXPECT_LT(run.ledger().step, 6 * 2 * c / (0.9 * 10 / cells));
    EXPECT_EQ(run.ledger().redone_steps, 0);
  }
}

TEST_P(Water, ThackersBowlIsBackAfterOnePeriod) {
  const auto start = [](double x) { return std::max(0.0, 0.5 * (1 - (x - 1.5) * (x - 1.5))); };
  const auto error = [&](int cells) {
    Case run(
        with(fmt::format("-x_max 4 -coef_bed 0.5*((x-2)^2-1) -init_h max(0,0.5*(1-(x-1.5)^2)) "
                         "-bc reflect -final_time {} -cells {}",
                         2 * std::numbers::pi / std::sqrt(g), cells)));
    const double found = mean_error(run, 0, start);
    EXPECT_EQ(run.ledger().redone_steps, 0);
    EXPECT_LT(run.ledger().step, 2.5 * cells);
    return found;
  };
  // The shores are of first order.
  const double fine = error(1600);
  EXPECT_LT(fine, 2e-4);
  EXPECT_GT(std::log2(error(400) / fine) / 2, 1.5);
}

/// MacDonald's method: the bed is the one that makes a chosen depth steady. Here h = 1 + x / 1000,
/// for which that bed has a closed form.
TEST_P(Water, AChannelWithFrictionReachesItsSteadyDepth) {
  const std::string bed = "-4/(2*9.81*(1+x/1000)^2)-(1+x/1000)+0.033^2*4*3000/7*(1+x/1000)^(-7/3)";
  const auto error = [&](int cells) {
    Case run(with(fmt::format(
        "-x_max 1000 -model_manning 0.033 -coef_bed {} -init_h 1.5 -init_q 2 -bc characteristic "
        "-bc_left_q 2 -bc_right_h 2 -final_time 8000 -cells {}",
        bed, cells)));
    return mean_error(run, 0, [](double x) { return 1 + x / 1000; });
  };
  EXPECT_LT(error(40), 2e-4);
  EXPECT_LT(error(20), 1e-3);
  EXPECT_GT(std::log2(error(100) / error(200)), 0.9 * order());
}

/// The same for h = 0.7 - x / 5000, which is faster than its waves. A flat start gives the detector
/// small scales, and the bed falls by a fifth of the depth in a cell.
TEST_P(Water, ASteepChannelSettles) {
  const std::string bed =
      "-6.25/(2*9.81*(0.7-x/5000)^2)-(0.7-x/5000)-0.04^2*6.25*15000/7*(0.7-x/5000)^(-7/3)";
  const auto error = [&](int cells) {
    Case run(with(fmt::format(
        "-x_max 1000 -model_manning 0.04 -coef_bed {} -init_h 0.68 -init_q 2.5 -bc_left "
        "characteristic -bc_left_q 2.5 -bc_left_h 0.7 -final_time 1500 -cells {}",
        bed, cells)));
    const std::vector<double> h = run.run().state()[0];
    return std::abs(h[cells / 2] - (0.7 - run.solver.domain().x(cells / 2) / 5000));
  };
  EXPECT_GT(std::log2(error(100) / error(200)), 0.9 * order());
}

TEST_P(Water, StiffFrictionHoldsTheNormalFlow) {
  // A step is 30 times as long as the friction takes.
  Case run(
      with("-x_max 1e5 -cells 50 -coef_bed -1e-5*x -model_manning 0.5 -init_h 1 -bc characteristic "
           "-bc_left_h 1 -bc_right_h 1 -final_time 2e4"));
  EXPECT_LT(mean_error(run, 1, [](double /*x*/) { return std::sqrt(1e-5) / 0.5; }), 1e-5);
}

constexpr auto river =
    "-model_manning 0.03 -coef_bed -0.001*x -bc_left characteristic -bc_left_q 2 ";
const double normal_depth = std::pow(2 * 0.03 / std::sqrt(0.001), 0.6);

Table uniform_flow(std::size_t cells) {
  return {std::vector(cells, normal_depth), std::vector(cells, 2.0)};
}

TEST(River, KeepsItsUniformFlowOnAnyGridAndLeavesUndisturbed) {
  for (const char* scheme : {"cat2-ua", "cat4-ua", "first-order"}) {
    for (const std::string& outlet : {std::string("outflow"), std::string("characteristic"),
                                      fmt::format("characteristic -bc_right_h {}", normal_depth)}) {
      for (const double length : {2.0, 2e3, 2e4, 2e6}) {
        const std::string options = fmt::format(
            "-model shallow-water {} -scheme {} -bc_right {} -x_max {} -cells 20 -init_h {} "
            "-init_q 2 -max_steps 200",
            river, scheme, outlet, length, normal_depth);
        EXPECT_LT(largest_difference(solve(options), uniform_flow(20)), 1e-10) << options;
      }
    }
  }
}

TEST_P(Water, OtherStartsTendToTheUniformFlow) {
  for (const char* start : {"0", "0.2", "3", "1+(x>3e4)"}) {
    const std::string options =
        with(fmt::format("{} -x_max 6e4 -cells 20 -init_h {} -final_time 4e5", river, start));
    EXPECT_LT(largest_difference(solve(options), uniform_flow(20)), 1e-8) << options;
  }
}

/// Friction is faster than the step on all of these grids.
TEST_P(Water, AFloodWaveHasFullOrder) {
  for (const int cells : {100, 200, 400}) {
    const std::string wave = "(1+0.3*exp(-((x-3e4)/6e3)^2))";
    EXPECT_GT(self_convergence_order(
                  with(fmt::format("-model_manning 0.03 -coef_bed -0.001*x -x_max 1e5 -init_h {0} "
                                   "-init_q sqrt(0.001)/0.03*{0}^(5/3) -final_time 5e3",
                                   wave)),
                  cells),
              order() - 0.35)
        << cells;
  }
}

/// The bed falls by up to eight depths in a cell.
TEST_P(Water, AFloodFrontOnASteepRiverDoesNotOvershoot) {
  for (const int cells : {100, 400}) {
    const std::vector<double> h =
        solve(with(fmt::format("-model_manning 0.03 -coef_bed -0.01*x -x_max 8e4 -init_h x<1e4?2:1 "
                               "-init_q 0.1/0.03*(x<1e4?2:1)^(5/3) -final_time 6e3 -cells {}",
                               cells)))[0];
    EXPECT_LT(std::ranges::max(h), 2.002) << cells;
    EXPECT_GT(std::ranges::min(h), 0.998) << cells;
  }
}

/// The fastest exact wave, 10 + √g, takes 350 steps.
TEST_P(Water, PartingStreamsDoNotCutTheTimeStep) {
  Case run(with("-init_h 1 -init_velocity x<0.5?-10:10 -final_time 0.03 -cells 800"));
  EXPECT_LT(run.run().solver.step(), 380);
}

/// Two fans leave a depth of (1 - u / (2 √g))² between them. Toro's second test has u = 5.
TEST_P(Water, PartingStreamsLeaveNoFalseDryBed) {
  for (const double u : {1.0, 2.0, 3.0, 4.0, 5.0}) {
    const std::vector<double> h = solve(with(
        fmt::format("-x_max 50 -final_time 2.5 -init_h 1 -init_velocity x<25?-{0}:{0}", u)))[0];
    EXPECT_NEAR(std::ranges::min(h) / std::pow(1 - u / 2 / std::sqrt(g), 2), 1, 0.15) << u;
  }
}

constexpr auto hillside =
    "-model_manning 0.03 -x_max 100 -cells 100 -coef_bed -0.02*x -bc_left reflect -final_time "
    "1500 ";

TEST_P(Water, RainRunsOffADrySlope) {
  const Table U = solve(with(std::string(hillside) + "-init_h 0 -forcing_h 0.05/3600"));
  for (int i = 8; i < 100; ++i) ASSERT_NEAR(U[1][i] / (0.05 / 3600 * (i + 0.5)), 1, 0.02) << i;
}

TEST_P(Water, ASinkTakesOnlyTheWaterThatIsThere) {
  const std::string pond =
      with("-coef_bed x -init_level 0.5 -bc reflect -cells 100 -forcing_h -0.01 -final_time ");
  const Table U = solve(pond + "20");
  for (int i = 0; i < 100; ++i)
    ASSERT_NEAR(U[0][i], std::max(0.3 - (i + 0.5) / 100, 0.0), 2e-3) << i;
  EXPECT_EQ(solve(pond + "60")[0], std::vector(100, 0.0));
}

TEST(Film, DrawsAWarningInUnitsWhereItMatters) {
  const auto closing_warnings = [](const std::string& film) {
    Case run("-model shallow-water -init_h 1e-6*(x<0.5) -max_steps 3 " + film);
    testing::internal::CaptureStderr();
    run.run().solver.finish();
    return testing::internal::GetCapturedStderr();
  };
  EXPECT_THAT(closing_warnings(""), testing::HasSubstr("-model_film 1e-16"));
  EXPECT_THAT(closing_warnings("-model_film 1e-16"), testing::IsEmpty());
}

TEST(VacuumThreshold, MustNameAParameter) {
  ModelType type = Case("-problem dam-break").solver.settings().model.type;
  type.vacuum_threshold = "flim";
  EXPECT_THAT([&] { check_names(type); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("`vacuum_threshold`")));
}

TEST_P(Water, FrictionInClosedFormIsThatOfSnes) {
  const std::string wave = with(
      "-model_manning 0.5 -bc periodic -cells 16 -init_h 1+0.1*sin(2*pi*x) -init_q cos(2*pi*x) "
      "-max_steps 3");
  EXPECT_LT(largest_difference(solve(wave), solve(wave + " -source_solver snes")), 1e-10);
}

TEST_P(Water, WallsKeepTheMassAndMirrorsTheSymmetry) {
  Case run(
      with("-x_min -1 -cells 128 -coef_bed 0.8*x^2+0.3*(abs(x)>0.5) -init_level abs(x)<0.2?2:0.4 "
           "-model_manning 0.02 -bc reflect -final_time 1"));
  const auto mass = [](const Table& U) { return std::accumulate(U[0].begin(), U[0].end(), 0.0); };
  const double before = mass(run.state());
  const Table end = run.run().state();
  EXPECT_NEAR(mass(end) / before, 1, 1e-14);
  Table mirrored = end;
  for (auto& field : mirrored) std::ranges::reverse(field);
  for (double& q : mirrored[1]) q = -q;
  EXPECT_LT(largest_difference(end, mirrored), 1e-9);
}

TEST_P(Water, HasFullOrderOverASmoothBedForEveryEpsilon) {
  for (const char* epsilon : {"inf", "1", "1e-2", "1e-8"}) {
    EXPECT_GT(self_convergence_order(
                  with(fmt::format(
                      "-bc periodic -coef_bed 0.2*sin(pi*x)^2 -init_h 5+0.3*cos(2*pi*x) -init_q "
                      "5+sin(2*pi*x) -forcing_q 1/epsilon -model_manning 0.5 -final_time 0.02 "
                      "-epsilon {}",
                      epsilon)),
                  100),
              0.9 * order())
        << epsilon;
  }
  EXPECT_GT(self_convergence_order(
                with("-bc reflect -coef_bed 0.3*cos(pi*x) -init_level 2+0.05*cos(2*pi*x) "
                     "-final_time 0.3"),
                50),
            0.97 * order());
}

}  // namespace
}  // namespace catmood::test
