#pragma once

#include <string>
#include <vector>

#include "grid/domain.hpp"
#include "models/names.hpp"
#include "runtime/console.hpp"
#include "settings/settings.hpp"
#include "solver/integrator.hpp"

namespace catmood {

/// Looks at the current state for signs of trouble. Every public function is collective.
class Diagnosis {
 public:
  Diagnosis(const Domain& domain, const Settings& settings, const Equations& equations)
      : domain_(domain), settings_(settings), type_(settings.model.type), equations_(equations) {}

  /// Throws InputError if the state contradicts `constant_speeds`, `affine` or `rate`, or shows
  /// that `product` is not linear in the slopes.
  void check_model_claims() const;

  /// Warns of a method or data that do not suit each other, and remembers whether the first state
  /// was sound, so that a later failure is blamed on the right cause.
  void warn_about_start(double dt, Console& console);
  /// If the waves are not real, or faster than the model's `speeds`.
  void warn_about_waves(Console& console) const;
  /// If the explicit source S is too fast for the step.
  void warn_about_source(double dt, Console& console) const;
  /// If the default of the model's `vacuum_threshold` is not negligible in the user's units.
  void warn_about_vacuum_threshold(Console& console) const;
  /// If the subcharacteristic condition is violated, and then returns true.
  bool warn_about_state(double time, Console& console) const;

  /// Where a step has failed, and the likely cause.
  [[nodiscard]] std::string explain_failure(const Attempt& attempt, double dt) const;

 private:
  using StateView = std::span<const double>;
  /// Sentences that describe the first fault of each kind; empty if there is none.
  struct WaveFaults {
    std::string not_hyperbolic;
    std::string speeds_too_slow;
  };

  /// "x = ... (state)" of the leftmost cell for which test(cell, state) holds, or nothing. A costly
  /// test is tried on about so many `samples` of each rank's cells.
  template <class Test>
  [[nodiscard]] std::string first_cell_where(Test test, Index samples = most_steps) const {
    std::vector<double> state(domain_.fields());
    std::string found;
    const Index cells = domain_.patch().cells;
    for (Index cell = 0; cell < cells && found.empty(); cell += 1 + cells / samples) {
      domain_.get(cell, state);
      if (test(cell, state))
        found = fmt::format("{} ({})", domain_.place(cell), state_text(type_, state));
    }
    return domain_.comm().first_text(found);
  }
  // These five return such a place.
  [[nodiscard]] std::string subcharacteristic_violation() const;
  [[nodiscard]] std::string unrealizable_cell() const;
  [[nodiscard]] std::string stiff_and_unrelaxed(double dt) const;
  [[nodiscard]] std::string singular_source(double dt) const;
  [[nodiscard]] std::string disparate_rates(double dt) const;

  void check_products() const;
  [[nodiscard]] WaveFaults wave_faults() const;
  [[nodiscard]] std::string likely_cause(const Attempt& attempt, double dt) const;

  static constexpr Index usual_samples = 256;
  const Domain& domain_;
  const Settings& settings_;
  const ModelType& type_;
  const Equations& equations_;
  bool started_stable_ = false;
  /// Where the first state was not realizable, if anywhere.
  std::string unrealizable_start_;
};

}  // namespace catmood
