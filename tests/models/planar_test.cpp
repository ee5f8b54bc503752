#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "common/runs.hpp"
#include "models/test_models.hpp"

namespace catmood::test {
namespace {

using Planar = WithModels;
constexpr double pi = std::numbers::pi;

TEST_F(Planar, ASourceThatIsNotAffineKeepsTheOrder) {
  const std::string wave = "-model streams -bc periodic -init_u 1+0.3*sin(2*pi*(x+y)) ";
  for (const char* start : {"", "-init_v 0.2"}) {
    EXPECT_GT(uniform_order(wave + "-final_time 0.15 " + start, 24), 1.9) << start;
    EXPECT_GT(uniform_order(wave + "-final_time 0.05 -scheme cat4-ua " + start, 16), 3.7) << start;
  }
}

TEST_F(Planar, SnesGivesWhatNewtonDoes) {
  const std::string case_of =
      "-model streams -cells 8 -init_u x+y<1?2:1 -init_v 0 -epsilon 0.01 -max_steps 3";
  Case snes(case_of + " -source_solver snes");
  EXPECT_LT(largest_difference(snes.run().state(), solve(case_of)), 1e-8);
  EXPECT_GT(snes.ledger().snes_solves, 0);
}

/// A monotone scheme converges to the entropy solution. A wrong one has a compound wave of another
/// height, and stays far from it.
TEST_F(Planar, TheRotatingWaveFindsItsEntropySolution) {
  const auto wave = [](int cells, const char* more) {
    return solve(
        fmt::format("-model rotating-wave -x_min -2 -x_max 2 -y_min -2.5 -y_max 1.5 "
                    "-init_u x^2+y^2<1?3.5*pi:pi/4 -final_time 1 -cells {} {}",
                    cells, more))[0];
  };
  constexpr std::size_t cells = 81;
  const std::vector<double> u = wave(cells, "");
  const std::vector<double> fine = wave(3 * cells, "-scheme first-order -cfl 0.6");
  double error = 0;
  for (std::size_t i = 0; i < u.size(); ++i)
    error += std::abs(u[i] - fine[(i / cells * 3 + 1) * 3 * cells + i % cells * 3 + 1]);
  EXPECT_LT(error / (cells * cells), 0.15);
  EXPECT_GT(std::ranges::min(u), pi / 4 - 0.1);
  EXPECT_LT(std::ranges::max(u), 3.5 * pi + 0.1);
}

}  // namespace
}  // namespace catmood::test
