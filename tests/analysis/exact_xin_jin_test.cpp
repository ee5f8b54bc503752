#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <complex>
#include <limits>
#include <numbers>
#include <random>

#include "exact/exact_solution.hpp"
#include "exact/xin_jin/scaled_bessel.hpp"
#include "exact/xin_jin/xin_jin_fourier.hpp"
#include "exact/xin_jin/xin_jin_green.hpp"

// NOLINTBEGIN(bugprone-unchecked-optional-access): value() throws, which fails the test
namespace catmood {
namespace {

using Complex = std::complex<double>;
using Pair = std::array<double, 2>;
using PairData = std::function<Pair(double)>;
using Ends = ExactProblem::Ends;

using std::numbers::pi;
constexpr double no_source = std::numeric_limits<double>::infinity();

ExactProblem linear(const PairData& data, double a, double epsilon, double time,
                    Ends ends = Ends::periodic) {
  const auto initial = [data](double x, std::span<double> state) {
    std::ranges::copy(data(x), state.begin());
  };
  return {"xin-jin", {{"a", a}, {"b", 0}}, epsilon, 0, 1, 400, ends, initial, time};
}

PairData solve(const ExactProblem& problem) {
  return [solution = find_exact_solution(problem).value()](double x) {
    Pair state{};
    solution.state(x, state);
    return state;
  };
}

// The points avoid every front in these tests.
void expect_close(const PairData& actual, const PairData& expected, double tolerance) {
  for (double x = 0.00371; x < 1; x += 0.0193) {
    ASSERT_NEAR(actual(x)[0], expected(x)[0], tolerance) << "u at " << x;
    ASSERT_NEAR(actual(x)[1], expected(x)[1], tolerance) << "v at " << x;
  }
}

Pair wave(double x) { return {std::exp(std::sin(2 * pi * x)), 0.3 + std::cos(4 * pi * x)}; }
Pair box_pair(double x) {
  x -= std::floor(x);
  return x > 0.25 && x < 0.5 ? Pair{2, -0.4} : Pair{1, 0.2};
}

void expect_solves_the_equations(const PairData& data, double a, double epsilon, double time) {
  const double h = 1e-5;
  const PairData now = solve(linear(data, a, epsilon, time));
  const PairData before = solve(linear(data, a, epsilon, time - h));
  const PairData after = solve(linear(data, a, epsilon, time + h));
  const auto derivatives = [&](double x) {
    return Pair{(after(x)[0] - before(x)[0] + now(x + h)[1] - now(x - h)[1]) / (2 * h),
                (after(x)[1] - before(x)[1] + now(x + h)[0] - now(x - h)[0]) / (2 * h)};
  };
  const auto source = [&](double x) { return Pair{0, (a * now(x)[0] - now(x)[1]) / epsilon}; };
  expect_close(derivatives, source, 1e-6);
}

TEST(ExactXinJin, SolvesTheEquations) {
  for (const double a : {-1.0, 0.0, 0.7, 1.0}) {
    for (const double epsilon : {0.02, 1.0, 30.0}) {
      SCOPED_TRACE(testing::Message() << "a " << a << ", epsilon " << epsilon);
      expect_solves_the_equations(wave, a, epsilon, 0.35);
      expect_solves_the_equations(box_pair, a, epsilon, 3.1);
    }
  }
  expect_solves_the_equations(wave, 1.2, 0.5, 0.35);
}

TEST(ExactXinJin, StartsFromTheData) {
  for (const PairData data : {wave, box_pair})
    expect_close(solve(linear(data, 0.7, 1, 1e-13)), data, 1e-11);
}

TEST(ExactXinJin, TendsToAdvectionInEquilibrium) {
  for (const PairData data : {wave, box_pair}) {
    for (const double a : {-1.0, 0.7, 1.0}) {
      const auto advected = [&](double x) {
        const double u = data(x - a * 1.3)[0];
        return Pair{u, a * u};
      };
      for (const double epsilon : {1e-14, 1e-30, 1e-320, 0.0}) {
        expect_close(solve(linear(data, a, epsilon, 1.3)), advected, 1e-10);
      }
    }
  }
}

TEST(ExactXinJin, TendsToTheWaveEquationWithoutSource) {
  for (const PairData data : {wave, box_pair}) {
    const auto dalembert = [&](double x) {
      const double right = (data(x - 1.3)[0] + data(x - 1.3)[1]) / 2;
      const double left = (data(x + 1.3)[0] - data(x + 1.3)[1]) / 2;
      return Pair{right + left, right - left};
    };
    for (const double epsilon : {1e14, 1e300, no_source}) {
      expect_close(solve(linear(data, 0.7, epsilon, 1.3)), dalembert, 1e-12);
    }
    auto nonlinear = linear(data, 3, no_source, 1.3);
    nonlinear.parameters["b"] = 1;
    expect_close(solve(nonlinear), dalembert, 1e-12);
  }
}

TEST(ExactXinJin, ModeIsCriticallyDampedAtTheDoubleEigenvalue) {
  const double k = 2;
  const double time = 0.8;
  for (const double detuning : {0.0, 2e-16, -2e-16, 1e-14}) {
    const auto [u, v] = evolve_xin_jin_mode({1.0, 0.0}, k, 0, (1 + detuning) / (2 * k), time);
    EXPECT_LT(std::abs(u - (1 + k * time) * std::exp(-k * time)), 1e-14);
    EXPECT_LT(std::abs(v - Complex(0, -k * time) * std::exp(-k * time)), 1e-14);
  }
}

PairData fourier_sum_of_box(double a, double epsilon, double time, int modes) {
  FourierSeries series{0, 2 * pi, {}};
  for (int index = 0; index <= modes; ++index) {
    const Complex ik(0, 2 * pi * index);
    const Complex shape =
        index == 0 ? 0.25 : 2.0 * (std::exp(-ik / 4.0) - std::exp(-ik / 2.0)) / ik;
    const double mean = index == 0 ? 1 : 0;
    series.modes.push_back({index, evolve_xin_jin_mode({mean + shape, 0.2 * mean - 0.6 * shape},
                                                       ik.imag(), a, epsilon, time)});
  }
  return [series](double x) {
    Pair state{};
    series(x, state);
    return state;
  };
}

// The fronts have decayed in these cases, so the sum has no Gibbs error.
TEST(ExactXinJin, BoxMatchesALongFourierSum) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> unit;
  for (int trial = 0; trial < 30; ++trial) {
    const double a = 1.9 * unit(random) - 0.95;
    const double epsilon = std::pow(10, -5 * unit(random));
    const double time = 60 * epsilon / (1 - std::abs(a)) + 2 * unit(random);
    expect_close(solve(linear(box_pair, a, epsilon, time)),
                 fourier_sum_of_box(a, epsilon, time, 4000), 1e-10);
  }
}

// Transforming the tabulated Green's function tests it while its fronts are still alive.
TEST(ExactXinJin, GreensFunctionTransformsToTheModeSolution) {
  for (const double a : {-1.0, -0.3, 0.7, 0.999, 1.0}) {
    for (const double epsilon : {1e-3, 0.02, 0.3, 10.0}) {
      const double time = 0.9;
      const double k = 3;
      const XinJinGreen green(a, epsilon, time);
      const auto phase = [&](double x) { return std::polar(1.0, -k * x); };
      const int points = 4000;
      const double step = (green.upper() - green.lower()) / points;
      // By parts, with Simpson's rule, for the data (u, v) = (1, 0).
      Complex u = (green.right_atom() * phase(time) + green.left_atom() * phase(-time)) / 2.0;
      for (const double entry : green.total()) u += entry / 2 * phase(a * time + green.upper());
      for (int i = 0; i <= points; ++i) {
        const double offset = green.lower() + i * step;
        const double weight = (i % points == 0 ? 1 : 2 + 2 * (i % 2)) * step / 3;
        const Complex factor = Complex(0, k * weight / 2) * phase(a * time + offset);
        for (const double entry : green.cumulative(offset)) u += entry * factor;
      }
      EXPECT_LT(std::abs(u - evolve_xin_jin_mode({1.0, 0.0}, k, a, epsilon, time)[0]), 1e-10)
          << "a " << a << ", epsilon " << epsilon;
    }
  }
}

TEST(ExactXinJin, ConservesUAndRelaxesTheMeanOfV) {
  const double a = 0.7;
  const double epsilon = 0.5;
  const double time = 1.35;
  const PairData solution = solve(linear(box_pair, a, epsilon, time));
  const int cells = 20000;  // puts every front on a face
  Pair mean{};
  for (int i = 0; i < cells; ++i) {
    for (const int field : {0, 1}) mean[field] += solution((i + 0.5) / cells)[field] / cells;
  }
  EXPECT_NEAR(mean[0], 1.25, 1e-10);
  EXPECT_NEAR(mean[1], a * 1.25 + (0.05 - a * 1.25) * std::exp(-time / epsilon), 1e-10);
}

TEST(ExactXinJin, OutflowMatchesALongPeriodicDomain) {
  const auto step = [](double x) { return x < 0.4 ? Pair{1, 0} : Pair{-2, 0.5}; };
  for (const double epsilon : {0.0, 1e-4, 0.1, no_source}) {
    auto wide = linear(step, 0.7, epsilon, 0.3);
    wide.x_min = -3;
    wide.x_max = 4;
    expect_close(solve(linear(step, 0.7, epsilon, 0.3, Ends::outflow)), solve(wide), 1e-12);
  }
}

TEST(ExactXinJin, ScaledBesselMatchesItsIntegral) {
  for (const double z : {0.1, 5.0, 21.9, 22.0, 900.0}) {
    for (const int n : {0, 1}) {
      double integral = 0;
      for (int i = 0; i < 500; ++i) {
        const double angle = pi * (i + 0.5) / 500;
        integral += std::exp(z * (std::cos(angle) - 1)) * std::cos(n * angle) / 500;
      }
      EXPECT_NEAR(scaled_bessel_i(n, z) * std::pow(z / 2, n) / integral, 1, 1e-13);
    }
  }
}

}  // namespace
}  // namespace catmood
// NOLINTEND(bugprone-unchecked-optional-access)
