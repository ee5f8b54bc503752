#pragma once

#include <optional>
#include <string>
#include <vector>

#include "boundaries/boundary_data.hpp"
#include "diagnosis/oscillation.hpp"

namespace catmood {

/// A step may grow by this part of itself, where the alternative is a sliver of a step after it.
constexpr double stretch = 1e-9;

/// How long a step may be. The speeds in the cells set it, but faster waves can come from the ends,
/// lie between two cells, or arise within the step.
class StepSize {
 public:
  /// Collective. The domain has its state.
  StepSize(Domain& domain, const Settings& settings, const Equations& equations,
           BoundaryData& boundary, const Oscillation& oscillation);

  [[nodiscard]] double max_speed() const { return max_speed_; }
  /// The largest speed, and an upper limit on the next step. A `limit` of 0 is none.
  void set(double max_speed, double limit) {
    max_speed_ = max_speed;
    limit_ = limit;
  }
  /// The step that the present state allows.
  [[nodiscard]] double full() const;
  /// Collective. The same, or less if waves would break the CFL limit later within that step.
  [[nodiscard]] double foreseen(double until, bool first_step);
  /// Collective. Why no step can be taken from the present state, or nothing.
  [[nodiscard]] std::optional<std::string> obstacle();
  /// The ends' states, as of the last obstacle().
  [[nodiscard]] std::span<const double> boundary_states() const { return boundary_states_; }

  /// Whether a wave between two cells, of that speed, breaks the CFL limit in a step of `dt`.
  [[nodiscard]] bool outruns(double speed_between, double dt) const;
  /// Collective. If some wave between two cells outruns that step, takes its speed as the largest
  /// and returns true.
  bool adopt_speed_between_cells(double dt);
  /// Collective. Warns of such a wave in the first state, under a method that does not look for
  /// them.
  void warn_of_waves_between_cells(Console& console);
  /// If a step of `dt` has itself made waves far too fast for it, takes their speed as the largest
  /// and returns true.
  bool adopt_new_speed(double new_speed, double dt);
  /// A step of `dt` has failed. If a source or a forcing may have sped the flow up within it, the
  /// next try is half as long. False once that is far below what the speeds allow.
  bool halve(double dt);
  /// Takes the speeds that a step has found, and returns the limit on the next one, or 0.
  double after_step(double new_speed, double speed_between, double suggested_dt, Console& console);

 private:
  [[nodiscard]] double time() const { return domain_.patch().time; }
  /// Whether a wave is faster than those in the cells, and exceeds the CFL limit by that factor.
  [[nodiscard]] bool exceeds_cfl(double speed, double dt, double factor) const;
  /// Collective. Whether a forcing or the source S can change the present state.
  [[nodiscard]] bool source_may_act() const;

  Domain& domain_;
  const Settings& settings_;
  const Equations& equations_;
  BoundaryData& boundary_;
  const Oscillation& oscillation_;
  /// Whether the speeds can grow by a source, a forcing or the time alone, or a product can
  /// carry a cell out of the admissible states.
  bool driven_;
  std::vector<double> boundary_states_;
  double max_speed_;
  double limit_ = 0;
};

}  // namespace catmood
