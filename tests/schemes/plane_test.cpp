#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <random>

#include "common/runs.hpp"

namespace catmood::test {
namespace {

using Field = std::vector<double>;

double mean_difference(const Field& a, const Field& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0, std::plus{},
                            [](double p, double q) { return std::abs(p - q); }) /
         static_cast<double>(a.size());
}

Field transposed(const Field& u, std::size_t columns) {
  Field turned(u.size());
  for (std::size_t i = 0; i < u.size(); ++i)
    turned[i % columns * (u.size() / columns) + i / columns] = u[i];
  return turned;
}

class PlanarScheme : public testing::TestWithParam<const char*> {
 protected:
  static std::string with_scheme(const std::string& options) {
    return options + " -scheme " + GetParam();
  }
};
INSTANTIATE_TEST_SUITE_P(Each, PlanarScheme, testing::Values("cat2-ua", "cat4-ua", "first-order"));

TEST_P(PlanarScheme, DataThatDoNotDependOnYGiveOneDimension) {
  const std::string wave = with_scheme(
      "-bc periodic -mood off -cells 150 -dt 1e-3 -final_time 0.02 "
      "-init_rho 2+sin(2*pi*x) -init_pressure 2+cos(2*pi*x)");
  const Table line = solve(wave + " -model euler -init_velocity 0.5");
  const Table plane = solve(wave + " -model euler-2d -init_velocity_x 0.5 -init_my 0 -cells_y 5");
  for (std::size_t i = 0; i < plane[0].size(); ++i) {
    ASSERT_NEAR(plane[0][i], line[0][i % 150], 1e-13);
    ASSERT_EQ(plane[2][i], 0);
  }
}

TEST_P(PlanarScheme, ConservesAcrossTilesAndEveryKindOfSide) {
  std::mt19937 chance(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): the same in every run
  const std::array kinds{"outflow", "reflect", "dirichlet"};
  for (int draw = 0; draw < 6; ++draw) {
    std::string options = with_scheme(fmt::format(
        "{} -cells {} -cells_y {} -max_steps 12",
        draw % 2 == 0 ? "-problem four-shocks"
                      : "-model xin-jin-2d -model_bx 0.3 -epsilon 1e-3 -init_u sin(9*x)>y",
        4 + chance() % 130, 4 + chance() % 80));
    for (const std::string& side : side_names)
      options += fmt::format(" -bc_{} {}", side, kinds[chance() % kinds.size()]);
    for (const auto& [name, defect] : Case(options).run().defects())
      EXPECT_LT(defect, 1e-14) << name << " in " << options;
  }
}

TEST_P(PlanarScheme, WallsHoldASourceThatHasADirection) {
  const Table end = solve(with_scheme(
      "-model xin-jin-2d -bc reflect -init_u 1 -epsilon 0.01 -cells 20 -final_time 0.3"));
  EXPECT_NEAR(std::reduce(end[0].begin(), end[0].end()), 400, 1e-11);
  EXPECT_GT(end[0].back(), 2);
}

TEST_P(PlanarScheme, MirroredDataStaySoBitForBit) {
  const Table end = solve(with_scheme(
      "-model euler-2d -x_min -64 -x_max 64 -y_min -20 -y_max 20 -cells 128 -cells_y 80 -bc "
      "reflect "
      "-init_rho abs(x)+2*abs(y)<30?0.2:1 -init_mx 0 -init_my 0 -init_pressure x^2+y^2<200?9:0.1 "
      "-max_steps 60"));
  for (std::size_t i = 0; i < end[0].size(); ++i) {
    const std::size_t in_x = i / 128 * 128 + 127 - i % 128;
    const std::size_t in_y = (79 - i / 128) * 128 + i % 128;
    for (std::size_t f = 0; f < 4; ++f) {
      ASSERT_EQ(end[f][i], (f == 1 ? -1 : 1) * end[f][in_x]);
      ASSERT_EQ(end[f][i], (f == 2 ? -1 : 1) * end[f][in_y]);
    }
  }
}

TEST_P(PlanarScheme, TreatsXAndYAlike) {
  const auto run = [](const char* x, const char* y, const char* grid) {
    return solve(with_scheme(fmt::format(
        "-model euler-2d -bc dirichlet -init_rho {0}+2*{1}<1.1?1:0.3 -init_velocity_{0} 0.4 "
        "-init_velocity_{1} {0} -init_pressure {0}*{1}<0.2?1:0.5 -max_steps 20 {2}",
        x, y, grid)));
  };
  const Table first = run("x", "y", "-cells 30 -cells_y 17 -bc_top reflect");
  const Table second = run("y", "x", "-cells 17 -cells_y 30 -bc_right reflect");
  EXPECT_LT(largest_difference({transposed(first[0], 30), transposed(first[1], 30)},
                               {second[0], second[2]}),
            1e-11);
}

TEST(Plane, TheWorstErrorOverEpsilonFallsAtTheOrderOfTheScheme) {
  for (const char* wave :
       {"-problem xin-jin-2d-smooth -init_u sin(2*pi*(x+y))",
        "-model xin-jin-2d -bc periodic -init_u sin(2*pi*(x+y))", "-problem broadwell-2d-smooth",
        "-model broadwell-2d -bc periodic -init_rho 1+0.3*sin(2*pi*(x+y)) -init_mx 0.2 -init_my "
        "0.1"}) {
    const std::string options = std::string(wave) + " -final_time 0.1125 -mood off";
    EXPECT_GT(uniform_order(options, 32), 1.9) << wave;
    EXPECT_GT(uniform_order(options + " -scheme cat4-ua", 16), 3.8) << wave;
  }
}

TEST(Plane, DataInXYAndTKeepTheOrder) {
  std::string wave = "-model euler-2d -bc dirichlet -final_time 0.2";
  for (const char* prefix : {"exact", "bc_left", "bc_right", "bc_bottom", "bc_top"})
    wave += fmt::format(
        " -{0}_rho 2+sin(3*x+2*y-13*t) -{0}_velocity_x 3 -{0}_velocity_y 2 -{0}_pressure 1",
        prefix);
  for (const auto& [scheme, order] :
       {std::pair{"cat2-ua -mood off", 1.9}, {"cat4-ua -mood off", 3.6}, {"cat4-ua", 3.6}}) {
    const auto error = [&, name = scheme](int cells) {
      return Case(fmt::format("{} -scheme {} -cells {}", wave, name, cells)).run().l1_error();
    };
    EXPECT_GT(std::log2(error(24) / error(48)), order) << scheme;
  }
}

TEST(Plane, TheVortexIsNotFlagged) {
  Case vortex("-problem vortex -cells 128 -final_time 1 -scheme cat4-ua");
  EXPECT_LT(vortex.run().l1_error() / 256, 1e-5);
  EXPECT_EQ(vortex.ledger().flagged_cells, 0);
}

TEST(Plane, ADiscKeepsItsShapeAndItsBounds) {
  Case disc(
      "-model euler-2d -bc periodic -cells 100 -init_rho (x-0.5)^2+(y-0.5)^2<1/16?2:1 "
      "-init_velocity_x 2 -init_velocity_y 1 -init_pressure 1 -final_time 1");
  const Field start = disc.state()[0];
  const Field end = disc.run().state()[0];
  EXPECT_LT(mean_difference(start, end), 1.4e-2);
  EXPECT_GT(std::ranges::min(end), 0.99);
  EXPECT_LT(std::ranges::max(end), 2.01);
}

TEST(Plane, ASlipLineStands) {
  Case layers(
      "-model euler-2d -cells 40 -init_rho y<0.3?1:4 -init_velocity_x y<0.3?-1:1 -init_my 0 "
      "-init_pressure 1 -final_time 1");
  const Table start = layers.state();
  EXPECT_LT(largest_difference(start, layers.run().state()), 1e-12);
}

/// With this energy the shock is at r = 1 when t = 1.
TEST(Plane, SedovsBlastIsRound) {
  constexpr std::size_t cells = 48;
  const Field rho = solve(
      "-model euler-2d -bc reflect -cells 48 -x_max 1.2 -y_max 1.2 -init_rho 1 -init_mx 0 "
      "-init_my 0 -init_energy max(x,y)<0.025?0.244816/0.025^2:1e-9 -final_time 1")[0];
  for (std::size_t i = 0; i < rho.size(); ++i) {
    const auto [row, column] = std::div(static_cast<int>(i), int{cells});
    const double r = 0.025 * std::hypot(column + 0.5, row + 0.5);
    if (std::abs(r - 0.96) < 0.025) ASSERT_GT(rho[i], 2.5) << column << ", " << row;
    if (r > 1.04) ASSERT_LT(rho[i], 1.1) << column << ", " << row;
  }
}

/// Quirk's test: noise ahead of a Mach 6 shock.
TEST(Plane, AShockAlongTheGridGrowsNoCarbuncle) {
  const Field rho = transposed(
      solve(
          "-model euler-2d -cells 300 -x_max 300 -y_max 12 -bc reflect -bc_left dirichlet "
          "-init_rho x<10?7.375:1.4*(1+1e-3*sin(1e3*x*y)) -init_velocity_x x<10?4.861:0 -init_my 0 "
          "-init_pressure x<10?41.83:1 -final_time 45")[0],
      300);
  for (auto column = rho.begin(); column != rho.end(); column += 12) {
    const auto [low, high] = std::minmax_element(column, column + 12);
    ASSERT_LT(*high - *low, 0.01 * 7.375);
  }
}

/// The limit is Burgers' equation along (0.6, 0.3), whose shock from 1 to 0 has half that velocity.
TEST(Plane, AStiffShockHasTheSpeedOfTheEquilibriumAtAnyAngle) {
  for (const char* scheme : {"cat2-ua", "cat4-ua"}) {
    for (const double angle : {0.0, 0.3, std::numbers::pi / 4, 1.3, std::numbers::pi / 2}) {
      const std::string u = fmt::format("(x-0.4-0.3*t)*cos({0})+(y-0.4-0.15*t)*sin({0})<0", angle);
      Case shock(fmt::format(
          "-model xin-jin-2d -model_ax 0 -model_ay 0 -model_bx 0.6 -model_by 0.3 -epsilon 1e-9 "
          "-cells 40 -final_time 0.5 -exact_u {0} -bc_left dirichlet -bc_left_u {0} "
          "-bc_bottom dirichlet -bc_bottom_u {0} -scheme {1}",
          u, scheme));
      EXPECT_LT(shock.run().l1_error(), 0.7 / 40) << scheme << " at " << angle;
      EXPECT_LT(std::ranges::max(shock.state()[0]), 1.05) << scheme << " at " << angle;
    }
  }
}

}  // namespace
}  // namespace catmood::test
