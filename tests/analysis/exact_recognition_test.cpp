#include <gtest/gtest.h>

#include <cmath>
#include <limits>
#include <numbers>
#include <utility>
#include <vector>

#include "exact/exact_solution.hpp"

// NOLINTBEGIN(bugprone-unchecked-optional-access): value() throws, which fails the test
namespace catmood {
namespace {

using Values = std::vector<double>;
using Data = std::function<Values(double)>;
using Ends = ExactProblem::Ends;

using std::numbers::pi;
constexpr double infinity = std::numeric_limits<double>::infinity();

ExactProblem make(std::string model, const Data& data, double epsilon, double time, Ends ends) {
  const auto initial = [data](double x, std::span<double> state) {
    std::ranges::copy(data(x), state.begin());
  };
  const std::map<std::string, double> defaults{
      {"a", 0.7}, {"b", 0}, {"gamma", 1.4}, {"cv", 1}, {"t0", 1}};
  return {std::move(model), defaults, epsilon, 0, 1, 400, ends, initial, time};
}

Data jump(const Values& left, const Values& right, double position = 0.5) {
  return [=](double x) { return x <= position ? left : right; };
}
Values gas(double rho, double u, double p) { return {rho, rho * u, p / 0.4 + rho * u * u / 2}; }

ExactProblem euler(const Data& data, double time) {
  return make("euler", data, 1, time, Ends::outflow);
}
ExactProblem sod(double time) { return euler(jump(gas(1, 0, 1), gas(0.125, 0, 0.1)), time); }
ExactProblem heat(const Values& left, const Values& right, double time, double t0 = 1) {
  auto problem = make("euler-heat", jump(left, right), 1e-8, time, Ends::outflow);
  problem.parameters["t0"] = t0;
  return problem;
}
ExactProblem burgers(double left, double right) {
  const Data data = jump({left, left * left / 2}, {right, right * right / 2}, 0);
  auto problem = make("xin-jin", data, 1e-8, 1, Ends::outflow);
  problem.parameters = {{"a", 0}, {"b", 1}};
  problem.x_min = -1;
  return problem;
}
ExactProblem linear(const std::function<double(double)>& u, double time = 1,
                    Ends ends = Ends::periodic) {
  return make("xin-jin", [u](double x) { return Values{u(x), 0}; }, 1, time, ends);
}
double sine(double x) { return 1 + std::sin(2 * pi * x); }
double box(double x) { return x > 0.25 && x < 0.5 ? 2 : 1; }

template <class Member, class Value>
ExactProblem with(ExactProblem problem, Member member, Value value) {
  problem.*member = value;
  return problem;
}
ExactProblem with_parameter(ExactProblem problem, const std::string& name, double value) {
  problem.parameters[name] = value;
  return problem;
}

bool applies(const ExactProblem& problem) { return find_exact_solution(problem).has_value(); }
Values evaluate(const std::function<void(double, std::span<double>)>& function, double x) {
  Values state(3);
  function(x, state);
  return state;
}
Values solve(const ExactProblem& problem, double x) {
  return evaluate(find_exact_solution(problem).value().state, x);
}

TEST(ExactRecognition, AcceptsTheStandardRiemannProblems) {
  for (const auto& problem : {sod(0.2), euler(jump(gas(1, -2, 0.4), gas(1, 2, 0.4)), 0.15),
                              euler(jump(gas(1, 0, 1000), gas(1, 0, 0.01)), 0.012),
                              euler(jump(gas(1, 0, 0.04), gas(1e-3, 0, 4e-11), 0.33), 0.6)}) {
    EXPECT_TRUE(applies(problem)) << problem.time;
  }
  for (const auto& problem :
       {heat({1, 0, 1}, {0.2, 0, 1}, 0.3), heat({1, 0, 1}, {0.2, 0, 0.2}, 0.03, 100),
        heat({1, 0, 1000}, {0.2, 0, 0.2}, 0.3), burgers(-0.5, 0.5), burgers(0.8, -0.6)}) {
    for (const int cells : {400, 100'000}) {
      const auto solution = find_exact_solution(with(problem, &ExactProblem::cells, cells));
      EXPECT_NE(solution.value().description.find("limit epsilon -> 0"), std::string::npos);
    }
    const auto fine = with(problem, &ExactProblem::cells, 100'000'000);
    EXPECT_FALSE(applies(fine));
    EXPECT_TRUE(applies(with(fine, &ExactProblem::epsilon, 0)));
    EXPECT_FALSE(applies(with(problem, &ExactProblem::epsilon, 1e-3)));
    EXPECT_FALSE(applies(with(problem, &ExactProblem::time, 1e-8)));
  }
}

TEST(ExactRecognition, ReturnsConservedFieldsInEquilibrium) {
  const Values star = solve(sod(0.2), 0.6);
  const Values known = gas(0.42632, 0.92745, 0.30313);
  for (const int field : {0, 1, 2}) EXPECT_NEAR(star[field], known[field], 1e-5);
  const auto no_source = with(sod(0.2), &ExactProblem::epsilon, infinity);
  EXPECT_EQ(solve(with(no_source, &ExactProblem::model, "euler-heat"), 0.6), star);

  // The fan is sonic at the initial jump, with c^2 = 0.4 cv t0 = 2.4.
  const Values sonic = solve(with_parameter(heat({1, 0, 1}, {0.01, 0, 1}, 0.05, 3), "cv", 2), 0.5);
  EXPECT_NEAR(sonic[0], std::exp(-1), 1e-14);
  EXPECT_NEAR(sonic[1] / sonic[0], std::sqrt(2.4), 1e-14);
  EXPECT_NEAR(sonic[2] / sonic[0], 6 + 1.2, 1e-13);

  const Values fan = solve(burgers(-0.5, 0.5), 0.3);
  EXPECT_NEAR(fan[0], 0.3, 1e-15);
  EXPECT_NEAR(fan[1], 0.045, 1e-15);
}

TEST(ExactRecognition, UnitsDoNotMatter) {
  for (const double mass : {1e-24, 1e24}) {
    for (const double speed : {1.0, 1e-12, 1e8}) {
      const double pressure = mass * speed * speed;
      const auto scaled =
          euler(jump(gas(mass, 0, pressure), gas(mass / 8, 0, pressure / 10)), 0.2 / speed);
      for (const double x : {0.1, 0.4, 0.6, 0.8}) {
        EXPECT_NEAR(solve(scaled, x)[2] / pressure, solve(sod(0.2), x)[2], 1e-13);
      }
    }
    const auto wave = linear([=](double x) { return mass * sine(x); });
    EXPECT_NEAR(solve(wave, 0.3)[0] / mass, solve(linear(sine), 0.3)[0], 1e-14);
  }
}

TEST(ExactRecognition, TimeZeroGivesUnrelaxedJumpsToTheLastBit) {
  const auto sign = [](double x) { return double(x > 0.25) - double(x < 0.25); };
  for (auto problem : {sod(0), heat({1, 0, 1000}, {0.2, 0, 1}, 0), burgers(0.8, -0.6), linear(box),
                       linear(sign)}) {
    problem.time = problem.epsilon = 0;
    const auto solution = find_exact_solution(problem).value();
    for (const double edge : {0.0, 0.25, 0.5}) {
      for (const double x : {std::nextafter(edge, -1), edge, std::nextafter(edge, 1)}) {
        EXPECT_EQ(evaluate(solution.state, x), evaluate(problem.initial, x)) << x;
      }
    }
  }
}

TEST(ExactRecognition, TimeZeroGivesUnrelaxedSmoothData) {
  for (const auto& u : std::vector<std::function<double(double)>>{
           sine, [](double x) { return std::sin(2000 * pi * x); },
           [](double x) { return std::exp(-1e5 * (x - 0.4) * (x - 0.4)); },
           [](double x) { return std::exp(-100 * (x - 0.5) * (x - 0.5)); }}) {
    const auto solution =
        find_exact_solution(with(linear(u, 0), &ExactProblem::epsilon, 0)).value();
    for (double x = 0; x < 1; x += 0.00137) {
      ASSERT_NEAR(evaluate(solution.state, x)[0], u(x), 1e-11);
      ASSERT_EQ(evaluate(solution.state, x)[1], 0);
    }
  }
}

TEST(ExactRecognition, IgnoresIsolatedPoints) {
  const auto data = [](double x) {
    if (x == 0 || x == 0.5) return Values(3, std::nan(""));
    return x < 0.5 ? gas(1, 0, 1) : gas(0.125, 0, 0.1);
  };
  EXPECT_EQ(solve(euler(data, 0.2), 0.4), solve(sod(0.2), 0.4));
}

TEST(ExactRecognition, DeclinesDataThatDoNotFit) {
  EXPECT_FALSE(applies(linear([](double x) { return std::sin(5 * x); })));
  EXPECT_FALSE(applies(linear([](double x) { return std::abs(x - 0.5); })));
  EXPECT_FALSE(applies(linear([](double x) { return x * (1 - x); })));
  EXPECT_FALSE(applies(linear([](double x) { return sine(x) + 1e-6 * box(x); })));
  EXPECT_FALSE(applies(linear([](double x) { return std::tanh(1e7 * (x - 0.3)); })));
  EXPECT_FALSE(applies(linear([](double x) { return sine(8193 * x) + sine(x) * 1e3; })));
  EXPECT_FALSE(applies(linear([](double x) { return std::sqrt(x - 0.5); })));
  EXPECT_FALSE(applies(linear([](double x) { return x < 0.5 ? 1 : infinity; })));
  EXPECT_FALSE(applies(euler([](double x) { return gas(box(x), 0, 1); }, 0.01)));
  EXPECT_FALSE(applies(euler([](double x) { return gas(1 + x, 0, 1); }, 0.01)));
  EXPECT_FALSE(applies(euler(jump(gas(1, 0, 1), gas(1, 0, -1)), 0.01)));
  EXPECT_FALSE(applies(burgers(1.2, -1.2)));
}

TEST(ExactRecognition, DeclinesWavesAtTheEnds) {
  EXPECT_TRUE(applies(sod(0.285)));  // the shock's speed is 1.7522
  EXPECT_FALSE(applies(sod(0.286)));
  EXPECT_FALSE(applies(euler(jump(gas(1, -9, 1), gas(0.5, -9, 0.5)), 1)));
  EXPECT_TRUE(applies(euler(jump(gas(1, 0.1, 1), gas(0.3, 0.1, 1)), 4)));  // a lone contact
  EXPECT_FALSE(applies(heat({1, 0, 1}, {0.2, 0, 1}, 0.6)));
  EXPECT_FALSE(applies(with(burgers(-0.5, 0.5), &ExactProblem::time, 2.01)));
  EXPECT_TRUE(applies(linear(box, 0.24, Ends::outflow)));
  const auto late = linear(box, 0.26, Ends::outflow);
  EXPECT_FALSE(applies(late));
  EXPECT_TRUE(applies(with(late, &ExactProblem::epsilon, 1e-4)));  // the fast front has decayed
}

TEST(ExactRecognition, DeclinesALimitThatTheGridCanTellApart) {
  EXPECT_TRUE(applies(with(burgers(0.8, -0.6), &ExactProblem::epsilon, 1e-5)));
  EXPECT_FALSE(applies(with(burgers(0.01, 0), &ExactProblem::epsilon, 1e-5)));
  const auto hot = with(heat({1, 0, 1000}, {0.2, 0, 0.2}, 0.3), &ExactProblem::cells, 100'000);
  EXPECT_NE(find_exact_solution(hot).value().description.find("0.79 cells"), std::string::npos);
  EXPECT_FALSE(applies(with(hot, &ExactProblem::cells, 200'000)));
}

TEST(ExactRecognition, DeclinesOtherModelsAndParametersWithoutSampling) {
  for (auto problem :
       {with(sod(0.2), &ExactProblem::model, "broadwell"),
        with(sod(0.2), &ExactProblem::model, "euler-heat"),
        with(sod(0.2), &ExactProblem::ends, Ends::periodic), with_parameter(sod(0.2), "gamma", 1),
        heat({1, 0, 1}, {0.2, 0, 1}, 0.3, 0), linear(sine, 1, Ends::other), linear(sine, -1),
        with_parameter(linear(sine), "b", 0.1), with_parameter(linear(sine, 100), "a", 1.5),
        with(with_parameter(linear(sine), "b", 0.1), &ExactProblem::epsilon, 0),
        with_parameter(linear(sine), "a", std::nan(""))}) {
    problem.initial = [](double, std::span<double>) { throw std::logic_error("sampled"); };
    EXPECT_FALSE(applies(problem));
  }
  EXPECT_FALSE(applies(linear(sine, 0.1, Ends::outflow)));
  EXPECT_FALSE(applies(with_parameter(linear(box), "a", 1.1)));
}

}  // namespace
}  // namespace catmood
// NOLINTEND(bugprone-unchecked-optional-access)
