#pragma once

#include <vector>

#include "catmood/binding/equations.hpp"
#include "grid/domain.hpp"
#include "numerics/linear_algebra.hpp"
#include "runtime/console.hpp"
#include "settings/settings.hpp"

namespace catmood {

/// Limits the step for a stiff source that oscillates, as rotation or a plasma does, and warns
/// where the steps do not follow it. Every function that is not const is collective.
class Oscillation {
 public:
  /// Collective. The domain has its state. Records the frequency among the resolved options.
  Oscillation(const Domain& domain, const Equations& equations, Settings& settings);

  [[nodiscard]] bool exists() const { return frequency_ > 0; }
  /// The longest step at which the oscillation adds no energy to a wave of that speed.
  [[nodiscard]] double stable_dt(double speed) const;
  /// Warns if the present state oscillates too fast for a step of `dt`.
  void check_step(double dt, double speed, Console& console);
  /// Warns if the data hold an oscillation that steps of `usual_dt` will not follow. The last step
  /// took `dt`, and the domain's `next` is the state before it.
  void check_data(double dt, double usual_dt, std::span<const FieldScale> scales, Console& console);

 private:
  /// The largest imaginary part of an eigenvalue of ∂R/∂r in so many cells.
  [[nodiscard]] double frequency_in(Index samples);
  [[nodiscard]] double stable_dt(double speed, double frequency) const;
  void find_modes(Eigensystem& modes, Index cell, std::span<const double> state);

  const Domain& domain_;
  const Equations& equations_;
  const Settings& settings_;
  bool possible_;
  std::vector<double> rows_;
  std::vector<double> columns_;
  Eigensystem modes_;
  /// The frequency at ε = 1.
  double frequency_ = 0;
  double least_epsilon_ = never;
};

}  // namespace catmood
