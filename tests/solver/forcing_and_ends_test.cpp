#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/files.hpp"
#include "common/runs.hpp"

namespace catmood::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

double exact_error(const std::string& options, int cells) {
  return Case(fmt::format("{} -cells {}", options, cells)).run().l1_error();
}

class FullOrder : public testing::TestWithParam<std::pair<const char*, double>> {};
INSTANTIATE_TEST_SUITE_P(Schemes, FullOrder,
                         testing::Values(std::pair{"cat2-ua", 1.9}, std::pair{"cat4-ua", 3.85}));

/// Far from equilibrium, so the forcing is as large as 1 / ε.
TEST_P(FullOrder, WithAManufacturedSolutionForEveryEpsilon) {
  const auto worst = [&](int cells) {
    double error = 0;
    for (const double epsilon : {1.0, 1e-1, 1e-2, 3e-3, 1e-3, 1e-4, 1e-8}) {
      error = std::max(
          error, exact_error(fmt::format("-model xin-jin -model_a 0.5 -bc periodic -final_time 0.2 "
                                         "-exact_u sin(2*pi*(x-t)) -exact_v cos(2*pi*(x-t)) "
                                         "-forcing_u -2*pi*(cos(2*pi*(x-t))+sin(2*pi*(x-t))) "
                                         "-forcing_v "
                                         "2*pi*(sin(2*pi*(x-t))+cos(2*pi*(x-t)))-(0.5*sin(2*pi*(x-"
                                         "t))-cos(2*pi*(x-t)))/epsilon "
                                         "-scheme {} -epsilon {}",
                                         GetParam().first, epsilon),
                             cells));
    }
    return error;
  };
  EXPECT_GT(std::log2(worst(80) / worst(160)), GetParam().second);
}

TEST_P(FullOrder, AtInflowsAndOutflows) {
  const std::string entropy_wave =
      "-model euler -exact_rho 1+0.2*sin(2*pi*(x-t)) -exact_velocity 1 -exact_pressure 1 "
      "-final_time 1.5 "
      "-bc_left_rho 1-0.2*sin(2*pi*t) -bc_left_velocity 1 -bc_right characteristic "
      "-bc_right_pressure 1 ";
  for (const char* more :
       {"-bc_left characteristic", "-bc_left dirichlet -bc_left_pressure 1 -cfl 0.5"}) {
    const std::string options =
        fmt::format("{} {} -scheme {}", entropy_wave, more, GetParam().first);
    EXPECT_GT(std::log2(exact_error(options, 50) / exact_error(options, 100)), GetParam().second)
        << more;
  }
}

TEST(Forcing, ShortensTheStepWhenItStartsAFlow) {
  // Rain on dry land: at first nothing moves, and so nothing limits the step.
  const std::string rain =
      "-model shallow-water -init_h 0 -forcing_h exp(-100*(x-0.5)^2) -final_time 0.4";
  EXPECT_LT(largest_difference(solve(rain), solve(rain + " -dt 2e-4")), 2e-3);
}

TEST(Forcing, IsRefusedByNameOrExplained) {
  for (const char* scheme : {"cat2-tay", "cat2-trap", "imex-rk2", "petsc-ts"}) {
    EXPECT_THAT([&] { solve(fmt::format("-problem sod -forcing_m 1 -scheme {}", scheme)); },
                ThrowsMessage<InputError>(AllOf(HasSubstr(scheme), HasSubstr("-forcing_*"))));
    EXPECT_THAT([&] { solve(fmt::format("-problem dam-break -scheme {}", scheme)); },
                ThrowsMessage<InputError>(AllOf(HasSubstr(scheme), HasSubstr("coefficients"))));
  }
  EXPECT_THAT([] { solve("-problem sod -forcing_pressure 1"); },
              ThrowsMessage<InputError>(HasSubstr("-forcing_energy")));
  EXPECT_THAT([] { solve("-problem sod -forcing_m sqrt(0.1-t)"); },
              ThrowsMessage<RunError>(AllOf(HasSubstr("-forcing_m is"), HasSubstr("t = 0.10"))));
  EXPECT_THAT([] { solve("-problem dam-break -coef_bed log(x-1)"); },
              ThrowsMessage<InputError>(AllOf(HasSubstr("-coef_bed is"), HasSubstr("finite"))));
  EXPECT_THAT([] { solve("-problem dam-break -coef_bad 1"); },
              ThrowsMessage<InputError>(HasSubstr("Did you mean -coef_bed?")));
}

constexpr auto still_gas =
    "-model euler -init_rho 1.4 -init_velocity 0 -init_pressure 1 -final_time 0.5 ";

TEST(CharacteristicEnd, GivesAVelocityOrAPressureAlone) {
  const Table pushed =
      solve(std::string(still_gas) + "-bc_left characteristic -bc_left_velocity 0.1");
  const Table drawn =
      solve(std::string(still_gas) + "-bc_right characteristic -bc_right_pressure 0.8");
  for (const std::size_t cell : {0, 40}) {
    EXPECT_NEAR(pushed[1][cell] / pushed[0][cell], 0.1, 1e-4);
    // The velocity at the tail of a simple wave.
    EXPECT_NEAR(drawn[1][199 - cell] / drawn[0][199 - cell], 5 * (1 - std::pow(0.8, 1.0 / 7)),
                2e-4);
  }
}

TEST(CharacteristicEnd, PoursADischargeOntoDryOrShallowGround) {
  for (const double depth : {0.0, 1e-20, 1e-6, 1e-3}) {
    const Table state = solve(fmt::format(
        "-model shallow-water -init_h {} -bc_left characteristic -bc_left_q 0.1 -final_time 0.2",
        depth));
    const double volume = std::accumulate(state[0].begin(), state[0].end(), 0.0) / 200 - depth;
    // To within half of what the first cell holds.
    EXPECT_NEAR(volume, 0.1 * 0.2, state[0][0] / 200 / 2) << depth;
    EXPECT_NEAR(state[1][0], 0.1, 1e-3) << depth;
  }
}

/// The flood lasts 600 s, and a step on such ground could take hours.
TEST(CharacteristicEnd, LetsInTheIntegralOfItsTable) {
  const ScratchFile table("flash.csv",
                          "t,q\n0,0\n3600,0\n3900,1\n4000,1\n4000,0.5\n4200,0\n20000,0\n");
  for (const char* scheme : {"cat2-ua", "cat4-ua", "first-order"}) {
    for (const double depth : {0.0, 1e-4, 2.0}) {
      const std::vector<double> h = solve(fmt::format(
          "-model shallow-water -model_manning 0.03 -x_max 2e4 -cells 100 -init_h {} -scheme {} "
          "-bc_left characteristic -bc_left_file {} -bc_right reflect -final_time 2e4",
          depth, scheme, table.path))[0];
      EXPECT_NEAR(200 * (std::accumulate(h.begin(), h.end(), 0.0) - 100 * depth), 300, 1e-8)
          << scheme << " " << depth;
    }
  }
}

TEST(CharacteristicEnd, GivesWhatItCanAndSaysSoOnce) {
  const std::string pump =
      "-model shallow-water -x_max 100 -cells 100 -init_h 1 -bc_left reflect -bc_right "
      "characteristic -bc_right_q 0.5 -final_time 250";
  const Table U = solve(pump);
  EXPECT_LT(std::ranges::max(U[0]), 0.15);
  // The flow is critical at a free outfall.
  EXPECT_NEAR(U[1].back() / std::sqrt(9.81 * std::pow(U[0].back(), 3)), 1, 0.1);
  const std::string warnings = warnings_of(pump);
  EXPECT_THAT(warnings, HasSubstr("right end cannot get its q = 0.5"));
  EXPECT_EQ(warnings.find("warning"), warnings.rfind("warning"));
}

TEST(CharacteristicEnd, FallsDryAndIsWettedAgain) {
  const std::string tide =
      "-model shallow-water -model_manning 0.02 -x_max 1000 -cells 50 -coef_bed -1+0.003*x "
      "-init_level 0 -bc_left characteristic -bc_left_level 1.5*sin(2*pi*t/43200) -bc_right "
      "reflect -final_time ";
  EXPECT_LT(std::ranges::max(solve(tide + "36000")[0]), 1e-3);
  const std::vector<double> h = solve(tide + "54000")[0];
  for (int i = 0; i < 38; ++i) EXPECT_NEAR(h[i] - 1 + 0.06 * (i + 0.5), 1.5, 5e-3) << i;
}

TEST(CharacteristicEnd, TakesAVacuumFromDataThatAskForLessThanNothing) {
  const std::string end =
      "-model shallow-water -init_h 1 -cells 50 -final_time 0.1 -bc_left characteristic ";
  const Table vacuum = solve(end + "-bc_left_h 0 -bc_left_q 0");
  EXPECT_LT(vacuum[0][0], 0.6);
  EXPECT_EQ(solve(end + "-bc_left_level -1 -bc_left_velocity 2"), vacuum);
}

/// Lengths are 2^-20 of what they were, and times 2^10 or 2^-30.
TEST(CharacteristicEnd, DoesNotDependOnTheUnits) {
  const auto depths = [](double length, double time) {
    Table h{solve(
        fmt::format("-model shallow-water -model_g {0} -model_film {1}*1e-10 -x_max {1} -init_h "
                    "{1} -bc characteristic -bc_left_velocity 0.5*{1}/{2} -final_time 0.2*{2}",
                    9.81 * length / (time * time), length, time))[0]};
    for (double& value : h[0]) value /= length;
    return h;
  };
  for (const double time : {0x1p10, 0x1p-30})
    EXPECT_LT(largest_difference(depths(1, 1), depths(0x1p-20, time)), 1e-11);
}

TEST(Forcing, ThatIsSteadyOrUniformIsTheSameAsAnyOther) {
  for (const char* scheme : {"cat2-ua", "cat4-ua", "first-order"}) {
    const std::string wave = fmt::format(
        "-problem xin-jin-smooth -cells 600 -final_time 0.05 -scheme {} -forcing_v 0.5 -forcing_u ",
        scheme);
    for (const std::string forcing : {"0.3", "sin(2*pi*x)", "cos(9*t)"})
      EXPECT_LT(largest_difference(solve(wave + forcing), solve(wave + forcing + "+0*x*t")), 1e-14)
          << scheme << " " << forcing;
  }
}

TEST(CharacteristicEnd, LetsWavesLeave) {
  const std::string pulse =
      "-model shallow-water -init_h 1+0.01*exp(-100*(x-0.5)^2) -bc characteristic "
      "-final_time 0.6";
  const Table after = solve(pulse);
  for (const double h : after[0]) EXPECT_NEAR(h, 1, 1e-6);
  EXPECT_THAT(warnings_of(pulse), IsEmpty());
}

TEST(CharacteristicEnd, SaysWhenTheDataDoNotFitTheFlow) {
  const std::string river = "-model shallow-water -init_h 1 -final_time 0.1 -bc characteristic ";
  EXPECT_THAT(warnings_of(river + "-init_q 1 -bc_left_q 1 -bc_right_h 1"), IsEmpty());
  EXPECT_THAT(warnings_of(river + "-init_q 5 -bc_left_q 5"),
              HasSubstr("left end has too few data (q) for the 2"));
  EXPECT_THAT(warnings_of(river + "-init_q 5 -bc_right_h 1"),
              HasSubstr("right end has too many data (h) for the 0"));
  EXPECT_THAT(warnings_of(river + "-bc_left_q 1 -bc_left_h 1"),
              HasSubstr("too many data (h, q) for the 1"));
  EXPECT_THAT(warnings_of(std::string(still_gas) + "-bc_left dirichlet -bc_left_velocity 0.1"),
              HasSubstr("-bc_left characteristic"));
}

}  // namespace
}  // namespace catmood::test
