#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "common/runs.hpp"

namespace catmood::test {
namespace {

TEST(Cat4Ua, WorstErrorOverEpsilonOnLinearXinJin) {
  // From an independent NumPy implementation.
  for (const auto& [cells, expected] :
       {std::pair{100, 8.033e-7}, {200, 5.024e-8}, {400, 3.140e-9}}) {
    double worst = 0;
    for (const char* start : {"", "-init_v 0"}) {
      for (int power = 0; power <= 14; ++power) {
        Case run(fmt::format("-problem xin-jin-smooth -scheme cat4-ua {} -cells {} -epsilon 1e-{}",
                             start, cells, power));
        worst = std::max(worst, run.run().l1_error());
      }
    }
    EXPECT_NEAR(worst / expected, 1, 5e-4) << cells;
  }
}

TEST(Cat4Ua, IsOfFourthOrderInEveryFieldForEveryEpsilon) {
  const std::string heat =
      "-model euler-heat -bc periodic -init_rho 1+0.2*sin(2*pi*x) -init_velocity 0.3 ";
  const std::string wall = "-bc reflect -init_rho 1+0.2*cos(pi*x) -init_velocity 0.1*sin(pi*x) ";
  for (const std::string& wave :
       {std::string("-problem xin-jin-smooth -model_a 0.2 -model_b 0.2 -init_v 0"),
        std::string("-problem broadwell-smooth"),
        std::string("-problem broadwell-smooth -init_z 1"), heat, heat + "-init_temperature 1.3",
        "-model broadwell -init_z 0.7 " + wall,
        "-model euler-heat -init_temperature 1.3 " + wall}) {
    EXPECT_GT(uniform_order(wave + " -scheme cat4-ua -final_time 0.2", 100), 3.9) << wave;
  }
}

TEST(Cat4Ua, KeepsItsOrderWhereEpsilonVaries) {
  for (const char* epsilon : {"0.1+0.09*sin(2*pi*x)", "10^(-4+4*cos(2*pi*x))"}) {
    const std::string options = fmt::format(
        "-problem broadwell-smooth -final_time 0.3 -scheme cat4-ua -epsilon {}", epsilon);
    EXPECT_GT(self_convergence_order(options, 400), 3.8) << epsilon;
  }
}

TEST(Cat4Ua, ReachesRounding) {
  for (const char* epsilon : {"1", "1e-4", "0"}) {
    Case run(fmt::format(
        "-problem xin-jin-smooth -scheme cat4-ua -final_time 0.25 -cells 3200 -epsilon {}",
        epsilon));
    EXPECT_LT(run.run().l1_error(), 1e-12) << epsilon;
  }
}

}  // namespace
}  // namespace catmood::test
