#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>

#include "common/runs.hpp"
#include "models/test_models.hpp"

namespace catmood::test {
namespace {

using GeneralSources = WithModels;

std::string wave(const std::string& model, const std::string& more) {
  return fmt::format("-model {} -bc periodic -init_u 1+sin(2*pi*x) -final_time 0.4 {}", model,
                     more);
}

TEST_F(GeneralSources, ConvergeAtSecondOrderFromDataOutOfEquilibrium) {
  for (const char* model : {"saturating", "coupled"}) {
    for (const char* scheme : {"cat2-ua", "cat2-tay", "cat2-trap"}) {
      for (const char* epsilon : {"1", "0.1"}) {
        const std::string options =
            wave(model, fmt::format("-init_v 0 -scheme {} -epsilon {}", scheme, epsilon));
        EXPECT_NEAR(self_convergence_order(options, 400), 2, 0.1) << options;
      }
    }
  }
}

TEST_F(GeneralSources, TheGradedStartGivesTheFullOrderForEveryEpsilon) {
  const std::string options = wave("saturating", "-init_v 0 -final_time 0.03");
  EXPECT_GT(uniform_order(options, 400), 1.9);
  EXPECT_GT(uniform_order(options + " -scheme cat4-ua", 80), 3.9);
  EXPECT_LT(uniform_order(options + " -initial_layer skip", 80), 1.5);
}

TEST_F(GeneralSources, TheGradedStartIsOnlyTakenWhereItIsNeeded) {
  const auto steps = [](const std::string& model, const char* more) {
    return Case(wave(model, fmt::format("-epsilon 1e-3 {}", more))).run().solver.step();
  };
  const std::int64_t plain = steps("saturating", "-init_v 0 -initial_layer skip");
  EXPECT_GT(steps("saturating", "-init_v 0"), plain);
  EXPECT_EQ(steps("saturating", ""), plain);
  EXPECT_EQ(steps("coupled", "-init_v 0"), plain);
  EXPECT_GT(steps("coupled", "-init_v 0 -initial_layer resolve"), plain);
  EXPECT_EQ(steps("saturating", "-init_v 0 -dt 0.004"), 100);
}

TEST_F(GeneralSources, TwoRelaxedFieldsHaveFourthOrderForEveryEpsilon) {
  EXPECT_GT(uniform_order(wave("coupled", "-init_v 0 -init_w 1 -scheme cat4-ua"), 50), 3.9);
}

TEST_F(GeneralSources, ConvergeToWhatPetscTsComputes) {
  for (const char* model : {"saturating", "coupled"}) {
    const auto gap = [&](int cells) {
      const std::string options =
          wave(model, fmt::format("-init_v 0 -epsilon 0.1 -cells {}", cells));
      return largest_difference(solve(options + " -mood off"),
                                solve(options + " -scheme petsc-ts"));
    };
    EXPECT_NEAR(std::log2(gap(200) / gap(400)), 2, 0.15) << model;
  }
}

TEST_F(GeneralSources, HaveTheRightStiffLimitAtSecondOrder) {
  for (const auto& [model, speed] : {std::pair{"saturating", 0.7}, {"coupled", 0.5}}) {
    for (const char* epsilon : {"0", "1e-14"}) {
      const auto error = [&, model = model, speed = speed](int cells) {
        const Table u = solve(wave(model, fmt::format("-epsilon {} -cells {}", epsilon, cells)));
        Table exact(1);
        for (int i = 0; i < cells; ++i)
          exact[0].push_back(1 + std::sin(2 * M_PI * ((i + 0.5) / cells - speed * 0.4)));
        return largest_difference(exact, u);
      };
      EXPECT_NEAR(std::log2(error(400) / error(800)), 2, 0.05) << model << " " << epsilon;
    }
  }
}

TEST_F(GeneralSources, TheTimeStepSolvesANonlinearOdeAtSecondOrder) {
  // v' = -v / sqrt(1 + v²) takes the time between the values of this function.
  const auto clock = [](double v) { return std::sqrt(1 + v * v) - std::asinh(1 / v); };
  const auto error = [&](int cells) {
    const double v = solve(fmt::format(
        "-model saturating -init_u 0 -init_v 2 -final_time 1 -cfl 1 -cells {}", cells))[1][0];
    return std::abs(clock(2) - clock(v) - 1);
  };
  EXPECT_NEAR(std::log2(error(100) / error(200)), 2, 0.02);
}

TEST_F(GeneralSources, AnIterateThatRunsAwayIsNoEquilibrium) {
  const Table state = Case("-model saturating -init_u 10*x -final_time 1").state();
  for (std::size_t i = 0; i < state[0].size(); ++i)
    EXPECT_NEAR(state[1][i], 0.7 * state[0][i], 1e-13);
}

TEST_F(GeneralSources, SubstepsTakeOverWhereNewtonFails) {
  const std::string options = wave("saturating", "-epsilon 1e-9 -cells 50 -max_steps 3 -init_v");
  Case far(options + " x<0.5?6:0.7*(1+sin(2*pi*x))");
  const Table state = far.run().state();
  EXPECT_GT(far.ledger().substepped_cells, 0);
  EXPECT_EQ(far.ledger().redone_steps, 0);
  for (std::size_t i = 0; i < 50; ++i) EXPECT_NEAR(state[1][i], 0.7 * state[0][i], 1e-6);
  EXPECT_EQ(Case(options + " 0.7*(1+sin(2*pi*x))").run().ledger().substepped_cells, 0);
}

TEST_F(GeneralSources, SnesAgreesWithNewton) {
  for (const std::string& problem :
       {std::string("-problem xin-jin-box -model_b 0.1 -model_a 0.2"),
        std::string("-problem broadwell-riemann-1"), std::string("-problem euler-heat-riemann"),
        wave("saturating", "-init_v 0.7*(0.8+sin(2*pi*x))"), wave("coupled", "-init_w 1")}) {
    for (const char* epsilon : {"1", "1e-3", "1e-14", "0"}) {
      for (const char* scheme : {"cat2-ua", "cat4-ua", "cat2-tay", "imex-rk2"}) {
        const std::string options = fmt::format("{} -cells 21 -max_steps 4 -epsilon {} -scheme {}",
                                                problem, epsilon, scheme);
        Case snes(options + " -source_solver snes");
        EXPECT_LE(largest_difference(solve(options), snes.run().state()), 1e-10) << options;
        EXPECT_GE(snes.ledger().snes_solves, 21 * 4) << options;
      }
    }
  }
}

TEST_F(GeneralSources, SnesAgreesWithNewtonOnTheTrapezoid) {
  for (const char* epsilon : {"1", "1e-3", "1e-14", "0"}) {
    const std::string options =
        fmt::format("-problem broadwell-smooth -cells 21 -scheme cat2-trap -epsilon {}", epsilon);
    EXPECT_LE(largest_difference(solve(options), solve(options + " -source_solver snes")), 1e-10)
        << options;
  }
}

TEST_F(GeneralSources, SnesDoesNotDependOnTheUnits) {
  const std::string options =
      "-model xin-jin -epsilon 1e-3 -cells 20 -max_steps 3 -init_v 0 -init_u 1e-24*sin(6*x)";
  EXPECT_LE(largest_difference(solve(options), solve(options + " -source_solver snes")), 1e-34);
}

TEST_F(GeneralSources, SnesHonoursItsOptions) {
  const std::string options = wave("saturating", "-init_v 0 -epsilon 1e-2 -cells 20 -max_steps 1");
  const Table tight = solve(options);
  EXPECT_GT(largest_difference(tight, solve(options + " -source_snes_rtol 0.9")), 1e-4);
  EXPECT_LE(largest_difference(
                tight, solve(options + " -source_snes_linesearch_type l2 -source_pc_type lu")),
            1e-10);
  EXPECT_THROW(solve(options + " -source_snes_max_it 0"), RunError);
}

}  // namespace
}  // namespace catmood::test
