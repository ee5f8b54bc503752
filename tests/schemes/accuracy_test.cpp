#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "common/runs.hpp"

// The expected figures come from the same NumPy implementation as tests/data/reference_states.txt.

namespace catmood::test {
namespace {

double error_of(const std::string& options) { return Case(options).run().l1_error(); }

/// Equal when rounded to that many digits.
void expect_digits(double value, double expected, int digits) {
  EXPECT_EQ(fmt::format("{:.{}e}", value, digits - 1),
            fmt::format("{:.{}e}", expected, digits - 1));
}

double worst_over_epsilon(const std::string& options, int cells) {
  double worst = 0;
  for (int power = 0; power <= 14; ++power) {
    worst =
        std::max(worst, error_of(fmt::format("-problem xin-jin-smooth {} -cells {} -epsilon 1e-{}",
                                             options, cells, power)));
  }
  return worst;
}

TEST(Accuracy, WorstErrorOverEpsilonOnLinearXinJin) {
  struct Row {
    std::string options;
    double error;
    double order;
  };
  for (const Row& row :
       {Row{"-scheme cat2-ua", 1.736e-5, 2.00}, Row{"-scheme cat2-ua -init_v 0", 1.736e-5, 2.00},
        Row{"-scheme cat2-tay -mood off", 3.816e-5, 1.81},
        Row{"-scheme cat2-tay -mood off -init_v 0", 1.592e-3, 1.02},
        Row{"-scheme cat2-trap -mood off", 1.736e-5, 2.00},
        Row{"-scheme cat2-trap -mood off -init_v 0", 8.481e-4, 1.01},
        Row{"-scheme imex-rk2 -init_v 0", 2.559e-3, 1.14}}) {
    SCOPED_TRACE(row.options);
    const double error = worst_over_epsilon(row.options, 800);
    expect_digits(error, row.error, 4);
    expect_digits(std::log2(worst_over_epsilon(row.options, 400) / error), row.order, 3);
  }
}

// Apart from the table above: minmod at CFL 0.9 amplifies rounding errors, so much that a change in
// the last bit of these data moves the third digit of the error.
TEST(Accuracy, WorstErrorOfImexRk2FromEquilibrium) {
  const double error = worst_over_epsilon("-scheme imex-rk2", 800);
  EXPECT_NEAR(error, 4.719e-4, 0.02e-4);
  EXPECT_NEAR(std::log2(worst_over_epsilon("-scheme imex-rk2", 400) / error), 1.80, 0.02);
}

TEST(Accuracy, WideBoundsLeaveAGrowingExtremumAlone) {
  const std::string options =
      "-problem xin-jin-smooth -init_v 0 -final_time 0.8 -cells 1600 -scheme cat2-tay -mood_eps1 "
      "1e-4";
  Case paper(options + " -mood paper");
  Case wide(options + " -mood wide");
  expect_digits(paper.run().l1_error(), 1.6e-4, 2);
  expect_digits(wide.run().l1_error(), 9.6e-7, 2);
  expect_digits(static_cast<double>(paper.ledger().flagged_cells) /
                    static_cast<double>(1600 * paper.ledger().step),
                0.48, 2);
  EXPECT_EQ(wide.ledger().flagged_cells, 0);
}

TEST(Accuracy, RiemannProblems) {
  struct Row {
    std::string options;
    double ua_wide;
    double tay_paper;
  };
  const std::string heat = "-model euler-heat -epsilon 1e-8 -init_rho x<=0.5?1:0.2 -init_m 0";
  const std::string burgers =
      "-model xin-jin -epsilon 1e-8 -model_a 0 -model_b 1 -x_min -1 -final_time 1";
  for (const Row& row :
       {Row{"-problem sod", 1.74e-3, 2.62e-3},
        Row{"-model euler -init_rho 1 -init_velocity x<=0.5?-2:2 -init_pressure 0.4 -final_time "
            "0.15",
            3.52e-3, 3.08e-3},
        Row{"-model euler -init_rho 1 -init_m 0 -init_pressure x<=0.5?1000:0.01 -final_time 0.012",
            4.64e-2, 5.25e-2},
        Row{"-model euler -init_rho x<=0.33?1:1e-3 -init_m 0 -init_pressure x<=0.33?0.04:4e-11 "
            "-final_time 0.6",
            1.38e-3, 2.27e-3},
        Row{"-problem euler-heat-riemann", 1.11e-3, 1.47e-3},
        Row{heat + " -init_energy x<=0.5?1:0.2 -model_t0 100 -final_time 0.03", 1.05e-3, 1.96e-3},
        Row{heat + " -init_energy x<=0.5?1000:0.2 -final_time 0.3", 1.04e-3, 9.83e-2},
        Row{burgers + " -init_u x<=0?-0.5:0.5", 1.86e-3, 2.50e-1},
        Row{burgers + " -init_u x<=0?0.8:-0.6", 1.61e-3, 2.29e-3}}) {
    SCOPED_TRACE(row.options);
    expect_digits(error_of(row.options + " -cells 400 -mood wide"), row.ua_wide, 3);
    expect_digits(error_of(row.options + " -cells 400 -scheme cat2-tay -mood paper"), row.tay_paper,
                  3);
  }
}

TEST(Accuracy, Cat2UaIsSecondOrderForEveryEpsilonOnNonlinearWaves) {
  for (const char* wave : {"-problem broadwell-smooth -init_z 1 -final_time 0.3",
                           "-model euler-heat -bc periodic -init_rho 1+0.2*sin(2*pi*x) "
                           "-init_velocity 0.3 -init_temperature 1.3 -final_time 0.3"}) {
    for (const char* epsilon : {"inf", "1", "0.1", "1e-8", "0"}) {
      EXPECT_NEAR(self_convergence_order(fmt::format("{} -epsilon {}", wave, epsilon), 400), 2,
                  0.05)
          << wave << " " << epsilon;
    }
  }
}

/// From the kinetic regime, through every scale, to the fluid one and back.
const std::string spanning =
    "-problem broadwell-smooth -final_time 0.3 -epsilon 10^(-4+4*cos(2*pi*x))";

TEST(VaryingEpsilon, KeepsSecondOrder) {
  for (const int cells : {400, 3200})
    EXPECT_NEAR(self_convergence_order(spanning, cells), 2, 0.1) << cells;
}

TEST(VaryingEpsilon, ConvergesToWhatPetscTsComputes) {
  const auto gap = [](int cells) {
    const std::string options = fmt::format("{} -cells {}", spanning, cells);
    return largest_difference({solve(options)[0]}, solve(options + " -scheme petsc-ts"));
  };
  EXPECT_NEAR(std::log2(gap(400) / gap(800)), 2, 0.3);
}

TEST(VaryingEpsilon, AFormulaThatIsConstantGivesTheSameBits) {
  for (const char* scheme :
       {"cat2-ua", "cat4-ua", "cat2-tay", "cat2-trap", "imex-rk2", "first-order"}) {
    const std::string options =
        fmt::format("-problem broadwell-riemann-1 -scheme {} -epsilon ", scheme);
    EXPECT_EQ(solve(options + "0.02"), solve(options + "0.02+0*x")) << scheme;
  }
}

TEST(VaryingEpsilon, EachCellRelaxesAtItsOwnRate) {
  const Table state = solve(
      "-model xin-jin -model_a 0 -init_u 0 -init_v 1 -final_time 0.05 -epsilon "
      "x<0.3?0:(x<0.7?0.1:inf)");
  EXPECT_NEAR(state[1][10], 0, 1e-15);
  EXPECT_NEAR(state[1][100], std::exp(-0.5), 2e-4);
  EXPECT_EQ(state[1][190], 1);
}

}  // namespace
}  // namespace catmood::test
