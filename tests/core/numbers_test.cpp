#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "catmood/core/dense.hpp"
#include "catmood/core/dual.hpp"
#include "catmood/core/subnormals.hpp"
#include "catmood/core/sweep.hpp"

namespace catmood {
namespace {

template <class T>
class Numbers : public testing::Test {
 protected:
  T random(double low, double high) {
    typename T::Lanes lanes;
    for (double& lane : lanes) lane = std::uniform_real_distribution(low, high)(engine_);
    return T::load(lanes.data());
  }

  /// The value against the C library's, and the slope against a central difference of it.
  template <class Ours, class Reference>
  void check(Ours ours, Reference reference, double low, double high) {
    for (int trial = 0; trial < 50; ++trial) {
      const T x = random(low, high);
      const Dual<T> dual = ours(Dual<T>(x, 2.0));
      for (int lane = 0; lane < T::width; ++lane) {
        const double at = x.lanes()[lane];
        const double value = reference(at);
        const double slope = 2 * (reference(at + 1e-6) - reference(at - 1e-6)) / 2e-6;
        EXPECT_NEAR(T(ours(x)).lanes()[lane], value, 1e-14 * std::abs(value)) << at;
        EXPECT_NEAR(dual.value.lanes()[lane], value, 1e-14 * std::abs(value)) << at;
        EXPECT_NEAR(dual.slope.lanes()[lane], slope, 1e-7 * (1 + std::abs(slope))) << at;
      }
    }
  }

 private:
  std::mt19937_64 engine_{2024};
};

using Widths = testing::Types<Scalar, Pack>;
TYPED_TEST_SUITE(Numbers, Widths);

TYPED_TEST(Numbers, ArithmeticAndItsDerivatives) {
  const auto rational = [](auto x) { return (3 - x) * x / (1 + x * x) - -x / 4 + 2 / x; };
  this->check(rational, rational, 0.5, 3);
}

TYPED_TEST(Numbers, ElementaryFunctionsAndTheirDerivatives) {
  this->check([](auto x) { return exp(x); }, [](double x) { return std::exp(x); }, -20, 5);
  this->check([](auto x) { return log(x); }, [](double x) { return std::log(x); }, 1.5, 50);
  this->check([](auto x) { return sqrt(x); }, [](double x) { return std::sqrt(x); }, 0.1, 50);
  this->check([](auto x) { return abs(x); }, [](double x) { return std::abs(x); }, -3, 3);
  this->check([](auto x) { return pow(x, 7.0 / 3); }, [](double x) { return std::pow(x, 7.0 / 3); },
              0.1, 9);
  this->check([](auto x) { return pow(x, 3); }, [](double x) { return x * x * x; }, -3, 3);
  this->check([](auto x) { return pow(x, x); }, [](double x) { return std::pow(x, x); }, 0.5, 3);
  this->check([](auto x) { return pow(2, x); }, [](double x) { return std::exp2(x); }, -3, 3);
}

TYPED_TEST(Numbers, BranchesAndTheirDerivatives) {
  this->check([](auto x) { return min(x * x, 2); }, [](double x) { return std::min(x * x, 2.0); },
              -3, 3);
  this->check([](auto x) { return max(0.5, x); }, [](double x) { return std::max(0.5, x); }, -3, 3);
  this->check([](auto x) { return select(x > 0 && !(x >= 2), x * x, -1); },
              [](double x) { return x > 0 && x < 2 ? x * x : -1; }, -3, 3);
}

TYPED_TEST(Numbers, PowersOfZeroHaveFiniteSlopes) {
  const Dual<TypeParam> zero(0.0, 1.0);
  EXPECT_TRUE(all(pow(zero, 2).value == 0 && pow(zero, 2).slope == 0));
  EXPECT_TRUE(all(pow(zero, 1).slope == 1));
  EXPECT_TRUE(all((zero * sqrt(zero * zero)).slope == 0));
}

TYPED_TEST(Numbers, NoLaneAffectsAnother) {
  using T = TypeParam;
  const auto function = [](T x) { return pow(x, 2) + exp(x) * log(abs(x)); };
  for (int trial = 0; trial < 100; ++trial) {
    const T x = this->random(-30, 30);
    for (int lane = 0; lane < T::width; ++lane) {
      EXPECT_EQ(function(x).lanes()[lane], function(x.lanes()[lane]).lanes()[0]);
    }
  }
}

TYPED_TEST(Numbers, FiniteMeansEveryField) {
  using U = State<TypeParam, 3>;
  EXPECT_TRUE(all(is_finite(U{1, -1e300, 0})));
  EXPECT_FALSE(any(is_finite(U{1, NAN, 0})));
  EXPECT_FALSE(any(is_finite(U{INFINITY, 0, -INFINITY})));
}

TYPED_TEST(Numbers, SolvePivotsEachLaneOnItsOwn) {
  using T = TypeParam;
  for (int trial = 0; trial < 200; ++trial) {
    const auto vector = [&](std::size_t) {
      return tabulate<3, T>([&](std::size_t) { return this->random(-1, 1); });
    };
    auto matrix = Matrix<T, 3>::from_columns(vector);
    matrix.columns[0][0] = 0;
    const State<T, 3> b = vector(0);
    const State<T, 3> x = solve(matrix, b);
    EXPECT_TRUE(all(largest_magnitude(matrix * x - b) <= 1e-14 * (1 + largest_magnitude(x))));
  }
}

TYPED_TEST(Numbers, ASweepHasEachCellLiveExactlyOnce) {
  using T = TypeParam;
  const FieldArrays visits(1, 20, 4);
  sweep<T>({-3, 14}, [count = visits.view()[0]](At<T> i) {
    i.store(count, i.load(count) + select(i.live(), 1, 0));
  });
  for (Index cell = -4; cell < 24; ++cell)
    EXPECT_EQ(visits.view()[0][cell], cell >= -3 && cell < 14 ? 1 : 0) << cell;
}

TEST(InverseCbrt, IsRightToRoundingAtAnyMagnitude) {
  for (int n = -3000; n <= 3000; ++n) {
    const double x = std::pow(1.1, n);
    const Dual<Pack> root = inverse_cbrt(Dual<Pack>(x, 1));
    ASSERT_NEAR(root.value.lanes().back() * std::cbrt(x), 1, 1e-15) << x;
    ASSERT_NEAR(root.slope.lanes().back() * std::cbrt(x) * x, -1.0 / 3, 1e-15) << x;
    ASSERT_EQ(inverse_cbrt(Scalar(x)).raw, root.value.lanes().front()) << x;
  }
}

TEST(MaxAbs, DropsEitherSign) {
  for (const double a : {-3.0, -0.5, 0.0, 2.0, HUGE_VAL}) {
    for (const double b : {-HUGE_VAL, -2.0, 0.0, 1.0})
      EXPECT_EQ(max_abs(Pack(a), Pack(b)).lanes().back(), std::max(std::abs(a), std::abs(b)));
  }
}

TEST(FieldArrays, AreAlignedAndNeverAPowerOfTwoApart) {
  for (Index cells = 4; cells <= Index{1} << 20; cells *= 2) {
    const FieldArrays arrays(3, cells, 4);
    EXPECT_EQ(reinterpret_cast<std::uintptr_t>(arrays.view()[1]) % 64, 0);
    EXPECT_NE(arrays.view().stride % 512, 0);
  }
}

#ifdef __SSE2__
TEST(FlushSubnormals, LastsOnlyAsLongAsItsScope) {
  const volatile double tiny = 1e-300;
  volatile double product = 1;
  {
    const FlushSubnormals flush;
    product = tiny * 1e-10;
  }
  EXPECT_EQ(product, 0);
  product = tiny * 1e-10;
  EXPECT_GT(product, 0);
}
#endif

}  // namespace
}  // namespace catmood
