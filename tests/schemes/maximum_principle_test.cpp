#include "catmood/mood/maximum_principle.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <random>

#include "catmood/core/subnormals.hpp"

namespace catmood::test {
namespace {

TEST(MaximumPrinciple, TheCheapTestPassesNoCellThatTheFullOneFlags) {
  const FlushSubnormals flush;
  std::mt19937 engine(3);
  const auto uniform = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(engine);
  };
  const auto one_of = [&](auto choices) { return choices[engine() % choices.size()]; };
  int passed = 0;
  int flagged = 0;
  for (int trial = 0; trial < 50000; ++trial) {
    const double scale = std::pow(10, one_of(std::array{-305, -160, -150, -20, 0, 150, 160, 300}));
    const double eps1 = scale * one_of(std::array{0.0, 1e-4, 1.0});
    const MaximumPrinciple<Scalar, 1> detector({Mood::paper, {eps1}, 0, {}, 0});
    const double centre = scale * uniform(-1, 1);
    const double spread = scale * one_of(std::array{0.0, 1e-9, 1e-4, 1.0});
    std::array cells{centre + spread * uniform(-1, 1), centre, centre + spread * uniform(-1, 1)};
    const double margin = eps1 * one_of(std::array{0.0, 0.9, 1 - 1e-15, 1 + 1e-15, 1.001, 2.0}) +
                          scale * one_of(std::array{0.0, 1e-16, 1e-9, -1e-9});
    const State<Scalar, 1> candidate{trial % 2 == 0 ? std::max(cells[0], cells[2]) + margin
                                                    : std::min(cells[0], cells[2]) - margin};

    const Fields old{&cells[1], 0};
    const bool surely = all(detector.surely_holds({true}, candidate, old, {}));
    const bool holds = all(detector.holds({true}, candidate, old, old, {}));
    ASSERT_TRUE(holds || !surely) << "trial " << trial;
    passed += surely ? 1 : 0;
    flagged += holds ? 0 : 1;
  }
  EXPECT_GT(passed, 2000);
  EXPECT_GT(flagged, 2000);
}

}  // namespace
}  // namespace catmood::test
