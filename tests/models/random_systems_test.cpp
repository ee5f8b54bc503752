#include <fmt/format.h>

#include <cmath>
#include <cstdlib>
#include <numbers>

#include "models/random_system.hpp"
#include "models/test_models.hpp"

namespace catmood::test {
namespace {

class RandomSystems : public WithModels {
 protected:
  /// CATMOOD_RANDOM_SYSTEMS asks for more than the quick sample.
  template <class Check>
  static void for_each_system(Check check) {
    const char* const wanted = std::getenv("CATMOOD_RANDOM_SYSTEMS");
    const unsigned long count = wanted != nullptr ? std::stoul(wanted) : 24;
    for (unsigned n = 0; n < count; ++n) {
      // The sample ends in a rotation that is fatal to a first-order flux of Q.
      const unsigned seed = wanted == nullptr && n == count - 1 ? 153 : n;
      const auto [fields, relaxed] = linear_sizes[seed % linear_sizes.size()];
      RandomSystem system(seed, fields, relaxed);
      SCOPED_TRACE(system.description);
      // Rough data rightly draw warnings.
      testing::internal::CaptureStderr();
      EXPECT_NO_THROW(check(system));
      testing::internal::GetCapturedStderr();
    }
  }
};

TEST_F(RandomSystems, KeepTheirInvariantsAndGainNoEnergy) {
  for_each_system([](RandomSystem& system) {
    const std::string options = system.options() + system.rough_data() + " -cells 48 -final_time 9";
    for (const char* method : {" -scheme cat2-ua", " -scheme cat4-ua", " -scheme cat2-ua -mood off",
                               " -scheme cat4-ua -mood off", " -scheme first-order"}) {
      Case run(options + method);
      const double energy = system.energy(run.state());
      const auto invariants = system.invariants(run.state());
      double most = 0;
      while (run.solver.step() < 300) {
        run.solver.advance(9, 1 + run.solver.step() / 4);
        most = std::max(most, system.energy(run.state()));
      }
      EXPECT_LE(most / energy, 1 + 1e-12) << method;
      const auto kept = system.invariants(run.state());
      long double defect = 0;
      for (std::size_t f = 0; f < kept.size(); ++f) defect += std::abs(kept[f] - invariants[f]);
      EXPECT_LE(defect, 1e-13) << method;
      EXPECT_EQ(run.ledger().redone_steps, 0) << method;
    }
  });
}

TEST_F(RandomSystems, ReachTheOrderOfTheirScheme) {
  for_each_system([](RandomSystem& system) {
    const auto start = system.wave();
    const auto end = system.evolved(start, 0.5);
    const std::string options = system.options() + system.wave_data(start) + " -final_time 0.5";
    for (const auto& [order, cells] : {std::pair{2, 64}, {2, 256}, {4, 48}, {4, 144}}) {
      Case run(fmt::format("{} -scheme cat{}-ua -cells {}", options, order, cells));
      // One constant for all systems and every ε.
      const double bound = (order == 2 ? 2 : 0.3) * std::pow(2 * std::numbers::pi / cells, order);
      EXPECT_LE(system.error(run.run().state(), end), bound)
          << "order " << order << " on " << cells << ", flagged " << run.ledger().flagged_cells;
    }
  });
}

}  // namespace
}  // namespace catmood::test
