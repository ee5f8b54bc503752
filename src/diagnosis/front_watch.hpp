#pragma once

#include <cstdint>
#include <vector>

#include "grid/domain.hpp"
#include "runtime/console.hpp"

namespace catmood {

/// Warns of a reaction front that is too stiff for its grid.
///
/// Every scheme smears a jump over a few cells. If the source drives those mixed states apart
/// faster than a wave crosses a cell, the grid sets the speed of the front, and not the equations.
/// A plain relaxation drives no states apart.
class FrontWatch {
 public:
  FrontWatch(const Domain& domain, const ModelType& type, const Equations& equations);

  /// Collective. Looks at the present state if it is time to, until it has warned once.
  void after_step(std::int64_t step, double time, bool last, Console& console);
  /// The Damköhler number of a face: the growth rate of R/ε, times the time in which a wave crosses
  /// a cell.
  [[nodiscard]] double stiffness_right_of(Index cell, double epsilon);

 private:
  [[nodiscard]] double growth_at_sample(Where at);

  const Domain& domain_;
  const Equations& equations_;
  std::size_t conserved_;
  bool done_;
  std::int64_t next_step_ = 0;
  std::vector<double> left_;
  std::vector<double> right_;
  std::vector<double> sample_;
  std::vector<double> R_;
};

}  // namespace catmood
