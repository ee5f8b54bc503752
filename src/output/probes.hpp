#pragma once

#include <cstdint>
#include <vector>

#include "grid/domain.hpp"
#include "results/result_writer.hpp"
#include "settings/settings.hpp"

namespace catmood {

/// Samples the fields at fixed points, linearly between the nearest centres, and the conserved
/// totals. Each rank keeps its share until collect(), so sampling needs no communication.
class Probes {
 public:
  /// `first_sample` is the row of the result that the next sample goes to.
  Probes(const Domain& domain, const Settings& settings, std::int64_t first_sample);

  void sample(double time);
  [[nodiscard]] bool full() const { return times_.size() == capacity_; }
  /// Those collected and those waiting.
  [[nodiscard]] std::int64_t samples() const { return first_sample_ + std::ssize(times_); }
  /// Collective. Hands over the waiting samples.
  ProbeSamples collect();

 private:
  /// By axis.
  struct Point {
    std::array<std::array<Index, 2>, 2> cells{};
    std::array<double, 2> weights{};
  };

  const Domain& domain_;
  std::size_t conserved_;
  std::vector<Point> points_;
  std::size_t capacity_;
  std::int64_t first_sample_;
  std::vector<double> times_;
  /// [sample][field][point][4], zero for the cells of other ranks.
  std::vector<double> values_;
  /// [sample][conserved field][digit of an ExactSum]
  std::vector<std::int64_t> digits_;
};

}  // namespace catmood
