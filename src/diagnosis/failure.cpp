#include "diagnosis/diagnosis.hpp"
#include "surveys/samples.hpp"

namespace catmood {
namespace {

/// Remedies for oscillations, among those that the run does not use already.
std::string gentler_methods(const MethodSettings& method) {
  if (method.scheme != Scheme::cat2_ua) return "-scheme cat2-ua, or a lower -cfl";
  return method.mood == Mood::sharp ? "-scheme first-order, to tell" : "-mood sharp";
}

}  // namespace

// Every test below has the same outcome on all ranks, so all return at the same one.
std::string Diagnosis::likely_cause(const Attempt& attempt, double dt) const {
  const auto rate_is_negative = [&](Index cell, StateView state) {
    return !(equations_.relaxation_rates(state, domain_.where(cell)).fastest >= 0);
  };
  const auto blows_up = [&](Index cell, StateView state) {
    const Where at = domain_.where(cell);
    return attempt.report.invalid_cell == cell && equations_.growth_rate(state, at) > 0 &&
           !after_relaxing(equations_, state, domain_.stiffness(cell), dt, at);
  };
  if (type_.has_rate && !first_cell_where(rate_is_negative).empty())
    return "the model's `rate` is negative. A source that grows needs `relaxation`.";
  if (settings_.time.cfl > 1)
    return fmt::format("-cfl {} is above the stability limit of 1. Lower it.", settings_.time.cfl);
  // Before the subcharacteristic condition, which this scheme's oscillations can break.
  if (!stiff_and_unrelaxed(dt).empty())
    return "cat2-trap does not relax stiff data that are out of equilibrium. Use -scheme cat2-ua.";
  if (!first_cell_where(blows_up).empty())
    return "the source grows without bound there, so the equations have no solution beyond this "
           "time. Change the data, the parameters or -epsilon.";
  if (!unrealizable_start_.empty() && !unrealizable_cell().empty()) {
    return fmt::format("the initial data are not physical at {}: {}. Change the data.",
                       unrealizable_start_, type_.unrealizable);
  }
  const bool violated = !subcharacteristic_violation().empty();
  if (violated && started_stable_)
    return "the solution has broken the subcharacteristic condition, perhaps by oscillating. Try " +
           gentler_methods(settings_.method) + ".";
  if (violated)
    return "the subcharacteristic condition is violated, so the problem itself is unstable. Change "
           "the data or the parameters.";
  const WaveFaults waves = wave_faults();
  if (!waves.not_hyperbolic.empty()) return waves.not_hyperbolic + " Change the data or the model.";
  if (!waves.speeds_too_slow.empty()) return waves.speeds_too_slow + " Widen them.";
  if (!singular_source(dt).empty())
    return "the Jacobian of the relaxation is singular, so that this -epsilon leaves the relaxed "
           "fields undetermined. Use a larger one.";
  const std::string diverged =
      domain_.comm().first_text(attempt.snes_failure != nullptr ? attempt.snes_failure : "");
  if (!diverged.empty())
    return fmt::format("SNES diverged on the source ({}). Check the SNES options, or lower -cfl.",
                       diverged);
  if (settings_.method.mood == Mood::off && facts_of(settings_.method.scheme).has_mood)
    return "-mood off has let oscillations grow. Use -mood sharp.";
  if (type_.has_product && settings_.model.forcing.empty())
    return "at a strong jump the products drive the state out of the admissible ones, however "
           "short the step. Spread the jump over a few cells, or use a form with fewer products.";
  if (!settings_.model.forcing.empty() || !type_.sourced.empty())
    return "the source or the forcing drives the state out of the admissible ones, or too fast for "
           "the step. Check them, or lower -cfl.";
  return "the state is at the edge of the admissible ones (a vacuum, say), or too large for a "
         "double. Lower -cfl, or check the data.";
}

std::string Diagnosis::explain_failure(const Attempt& attempt, double dt) const {
  const std::string place = first_cell_where(
      [&](Index cell, StateView /*state*/) { return attempt.report.invalid_cell == cell; });
  return fmt::format("It fails at {}.\nLikely cause: {}", place, likely_cause(attempt, dt));
}

}  // namespace catmood
