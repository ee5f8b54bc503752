#pragma once

#include <cstdint>
#include <functional>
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
  /// Collective. The ε at which the grid would resolve the fronts that are too stiff; 0 if none is.
  [[nodiscard]] double resolving_epsilon();

 private:
  /// Collective. Calls visit(cell, stiffness_between()) where a relaxed field jumps to the next
  /// cell. A row has so many `ghosts` after it.
  void visit_fronts(Index ghosts, const std::function<void(Index, double)>& visit);
  /// The Damköhler number of a face at ε = 1: the growth rate of R, times the time in which a wave
  /// crosses a cell.
  [[nodiscard]] double stiffness_between(Index cell, Index other, std::size_t axis);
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
