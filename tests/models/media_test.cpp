#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "common/runs.hpp"
#include "models/test_models.hpp"

namespace catmood::test {
namespace {

using Media = WithModels;
constexpr std::array schemes{"cat2-ua", "cat4-ua", "first-order"};

/// A formula with random values between 1 and `contrast`, in layers of up to `thickest` of 48
/// cells.
std::string random_layers(std::mt19937 widths, std::mt19937& values, int thickest,
                          double contrast) {
  std::uniform_real_distribution<double> exponent(0, 1);
  std::string formula = "(0";
  for (int begin = 0, end = 0; begin < 48; begin = end) {
    end += std::uniform_int_distribution(1, thickest)(widths);
    formula +=
        fmt::format("+(x>{}&&x<{})*{:.5g}", begin, end, std::pow(contrast, exponent(values)));
  }
  return formula + ")";
}

/// Over the first. energy(state, coefficients) is that of a cell.
template <class Energy>
double largest_energy(const std::string& options, int steps, Energy energy) {
  Case run(options + " -x_max 48 -cells 48 -bc periodic -max_steps 1000000");
  const auto total = [&] {
    const Patch& patch = run.solver.domain().patch();
    double sum = 0;
    for (Index i = 0; i < 48; ++i)
      sum += energy(patch.current.from(i), patch.places.from_field(1).from(i));
    return sum;
  };
  const double first = total();
  double largest = first;
  while (run.solver.step() < steps) {
    run.solver.advance(never, 1);
    largest = std::max(largest, total());
  }
  return largest / first;
}

TEST_F(Media, RandomLayersNeverFeedAWave) {
  std::mt19937 random(5);  // NOLINT(cert-msc51-cpp): the same cases each time
  const auto elastic = [](Fields U, Fields a) {
    return a[1][0] * U[0][0] * U[0][0] + U[1][0] * U[1][0] / a[0][0];
  };
  const auto water = [](Fields U, Fields bed) {
    return 9.81 * std::pow(U[0][0] + bed[0][0], 2) + U[1][0] * U[1][0] / U[0][0];
  };
  for (const char* scheme : schemes) {
    for (const double contrast : {1.02, 1.25, 4.0, 1e4}) {
      for (const int thickest : {1, 4, 16}) {
        const std::mt19937 widths(random());
        const std::string first = random_layers(widths, random, thickest, contrast);
        const std::string second = random_layers(widths, random, thickest, contrast);
        SCOPED_TRACE(fmt::format("{}, {} cells, a contrast of {}", scheme, thickest, contrast));
        EXPECT_LT(largest_energy(fmt::format("-model layers -scheme {} -coef_rho {} -coef_modulus "
                                             "{} -init_stress sin(pi*x/24) -init_m 0",
                                             scheme, first, second),
                                 1500, elastic),
                  1.001);
        EXPECT_LT(
            largest_energy(
                fmt::format(
                    "-model shallow-water -scheme {} -coef_bed -{} -init_level 1e-6*sin(pi*x/24)",
                    scheme, first),
                1500, water),
            1.001);
      }
    }
  }
}

TEST_F(Media, AUniformFluxStays) {
  for (const char* scheme : schemes) {
    for (const char* medium : {"(x<0.5?1:4)", "(x<0.5?1+x:4-x^2)", "(2+sin(2*pi*x))"}) {
      for (const char* ends : {"reflect -init_velocity 0", "outflow -init_velocity 0.3",
                               "characteristic -init_velocity 0.3"}) {
        const std::string options = fmt::format(
            "-model layers -model_beta 0.1 -scheme {0} -coef_rho {1} -coef_modulus {1}^2 "
            "-init_stress 1 -bc {2} -max_steps 100 -cells 100",
            scheme, medium, ends);
        Case run(options);
        const Table start = run.state();
        EXPECT_LT(largest_difference(start, run.run().state()), 1e-12) << options;
      }
    }
  }
}

/// The impedance goes from 1 to 4, so 0.6 of the stress comes back and 1.6 goes on.
TEST_F(Media, APulseCrossesAnInterfaceAtSecondOrder) {
  const auto pulse = [](double x) { return std::exp(-std::pow((x - 0.25) / 0.05, 2)); };
  for (const char* scheme : {"cat2-ua", "cat4-ua"}) {
    for (const double speed : {1.0, 0.5}) {
      const auto error = [&](int cells) {
        const std::vector<double> strain =
            solve(fmt::format("-model layers -coef_rho x<0.5?1:{} -coef_modulus x<0.5?1:{} "
                              "-init_strain exp(-((x-0.25)/0.05)^2) -init_m "
                              "-exp(-((x-0.25)/0.05)^2) -final_time 0.5 -scheme {} -cells {}",
                              4 / speed, 4 * speed, scheme, cells))[0];
        double sum = 0;
        for (int i = 0; i < cells; ++i) {
          const double x = (i + 0.5) / cells;
          sum += std::abs(strain[i] - (x < 0.5 ? 0.6 * pulse(0.5 - x)
                                               : 0.4 / speed * pulse((x - 0.5) / speed)));
        }
        return sum / cells;
      };
      EXPECT_GT(std::log2(error(1600) / error(3200)), 1.8) << scheme << " " << speed;
    }
  }
}

TEST_F(Media, StegotonsNeedOnlySixCellsALayer) {
  const auto momentum = [](int cells_a_layer) {
    const std::vector<double> m =
        solve(fmt::format("-model layers -model_beta 0.3 -x_max 80 -cells {} -bc_left reflect "
                          "-final_time 50 -coef_rho x-floor(x)<0.5?1:4 -coef_modulus "
                          "x-floor(x)<0.5?1:4 -init_stress 2*exp(-(x/5)^2) -init_m 0",
                          160 * cells_a_layer))[1];
    std::vector<double> means(960);
    for (std::size_t i = 0; i < m.size(); ++i)
      means[i * 6 / cells_a_layer] += m[i] * 6 / cells_a_layer;
    return means;
  };
  const std::vector<double> fine = momentum(24);
  EXPECT_LT(largest_difference({momentum(6)}, {fine}), -0.05 * std::ranges::min(fine));
}

TEST_F(Media, ABottleneckPassesTheLesserOfDemandAndSupply) {
  std::mt19937 random(2);  // NOLINT(cert-msc51-cpp): the same cases each time
  std::uniform_int_distribution tenths(0, 10);
  std::uniform_int_distribution count(1, 3);
  for (int n = 0; n < 90; ++n) {
    const int shape = n / 3 % 3;
    const bool triangle = shape == 1;
    // The states of two bells can be ordered only if they have one range.
    const std::array lanes{shape == 2 ? 1 : count(random), shape == 2 ? 1 : count(random)};
    const std::array limit{count(random), count(random) - (n % 5 == 0 ? 1 : 0)};
    const std::array fill{tenths(random) / 10.0, tenths(random) / 10.0};
    // Without a bottleneck the start costs more than 1% on this grid.
    if (lanes[0] == lanes[1] && limit[0] == limit[1]) continue;
    const std::string options = fmt::format(
        "-model road -model_shape {} -scheme {} -x_min -1 -final_time 0.25 -coef_lanes "
        "x<0?{}:{} -coef_limit x<0?{}:{} -init_rho x<0?{}:{}",
        shape, schemes[n % 3], lanes[0], lanes[1], limit[0], limit[1], lanes[0] * fill[0],
        lanes[1] * fill[1]);
    const auto flux = [&](std::size_t side, double part) {
      const double parabola = part * (1 - part);
      const std::array shapes{parabola, std::min(part, (1 - part) / 3), 4 * parabola * parabola};
      return lanes[side] * limit[side] * shapes[shape];
    };
    const double critical = triangle ? 0.25 : 0.5;
    const double passing =
        std::min(flux(0, std::min(fill[0], critical)), flux(1, std::max(fill[1], critical)));
    const std::vector<double> rho = solve(options)[0];
    const double gained =
        std::accumulate(rho.begin() + 100, rho.end(), 0.0) / 100 - lanes[1] * fill[1];
    EXPECT_NEAR(gained / 0.25 + flux(1, fill[1]), passing, 0.01 * passing + 1e-3) << options;
    // Ripples behind a shock may be as large as the detector lets pass.
    for (std::size_t i = 0; i < rho.size(); ++i)
      ASSERT_NEAR(rho[i] / lanes[i / 100], 0.5, 0.5 + 1e-4) << options;
  }
}

/// Its normal depth is 1, and the bed falls by up to ten of those in a cell.
TEST_F(Media, AUsersRiverKeepsItsUniformFlowAndTendsToIt) {
  for (const char* scheme : schemes) {
    for (const char* length : {"1e2", "1e4", "2e5"}) {
      const std::string river = fmt::format(
          "-model channel -scheme {} -x_max {} -cells 20 -coef_bed -0.001*x -bc_left "
          "characteristic -bc_left_q 1 -init_q 1",
          scheme, length);
      const Table uniform(2, std::vector(20, 1.0));
      EXPECT_LT(largest_difference(solve(river + " -init_h 1 -max_steps 200"), uniform), 1e-10)
          << river;
      if (length != std::string("1e2"))
        EXPECT_LT(largest_difference(solve(river + " -init_h 1.3 -max_steps 700"), uniform), 1e-6)
            << river;
    }
  }
}

}  // namespace
}  // namespace catmood::test
