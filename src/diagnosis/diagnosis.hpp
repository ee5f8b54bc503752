#pragma once

#include <string>

#include "grid/domain.hpp"
#include "runtime/console.hpp"
#include "settings/settings.hpp"
#include "solver/integrator.hpp"

namespace catmood {

/// Looks at the current state for signs of trouble. Every function is collective.
class Diagnosis {
 public:
  Diagnosis(const Domain& domain, const Settings& settings, const Equations& equations)
      : domain_(domain), settings_(settings), equations_(equations) {}

  /// Throws InputError if the state shows that `affine` or `constant_speeds` is not true.
  void check_model_claims() const;
  /// Throws InputError if the `product` is not linear in the slopes.
  void check_products() const;
  /// If the waves are not real, or faster than the model's `speeds`.
  void warn_about_waves(Console& console) const;
  void warn_about_method(double dt, Console& console) const;
  /// If the source that is taken explicitly is too fast for the step.
  void warn_about_source(double dt, Console& console) const;
  /// If a model that dries has a parameter `film`, and all its depths come near to that.
  void warn_about_film(Console& console) const;
  /// True if the subcharacteristic condition is violated.
  bool warn_about_state(double time, Console& console) const;
  /// The same for the first state. It remembers whether the problem was stable to begin with.
  void warn_about_start(double time, Console& console) {
    started_stable_ = !warn_about_state(time, console);
    unrealizable_start_ = unrealizable_cell();
  }
  /// The message for a step that cannot be made valid.
  [[nodiscard]] std::string explain_failure(const Attempt& attempt, double time, std::int64_t step,
                                            double dt, const std::string& retries) const;

 private:
  /// "x = ... (state)" of the leftmost cell that passes the test, or nothing.
  template <class Test>
  [[nodiscard]] std::string first_cell_where(Test test, Index stride = 1) const;
  [[nodiscard]] std::string subcharacteristic_violation() const;
  [[nodiscard]] std::string stiff_and_unrelaxed(double dt) const;
  [[nodiscard]] std::string blurred_effects(double dt) const;
  [[nodiscard]] std::string singular_source(double dt) const;
  [[nodiscard]] std::string unrealizable_cell() const;
  [[nodiscard]] bool source_runs_away(const Attempt& attempt, double dt) const;
  [[nodiscard]] std::string likely_cause(const Attempt& attempt, double dt) const;

  const Domain& domain_;
  const Settings& settings_;
  const Equations& equations_;
  bool started_stable_ = false;
  /// Where the first state was not realizable, if anywhere.
  std::string unrealizable_start_;
};

}  // namespace catmood
