#include <algorithm>
#include <cmath>

#include "diagnosis/diagnosis.hpp"
#include "numerics/linear_algebra.hpp"
#include "surveys/samples.hpp"
#include "text/text.hpp"

namespace catmood {

std::string Diagnosis::subcharacteristic_violation() const {
  return first_cell_where([&](Index cell, StateView state) {
    return domain_.stiffness(cell).w > 0 &&
           !equations_.subcharacteristic(state, domain_.where(cell));
  });
}

std::string Diagnosis::unrealizable_cell() const {
  if (type_.unrealizable.empty()) return {};
  return first_cell_where([&](Index cell, StateView state) {
    return !equations_.realizable(state, domain_.where(cell));
  });
}

/// The trapezoidal rule does not damp a stiff deviation from equilibrium.
std::string Diagnosis::stiff_and_unrelaxed(double dt) const {
  if (settings_.method.scheme != Scheme::cat2_trap) return {};
  std::vector<double> R(type_.relaxed);
  return first_cell_where([&](Index cell, StateView state) {
    equations_.relaxation(state, domain_.where(cell), R);
    const auto jacobian = relaxed_block(equations_, type_, state, domain_.where(cell));
    const auto [e, w] = domain_.stiffness(cell);
    for (std::size_t i = 0; i < R.size(); ++i) {
      const double rate = std::abs(jacobian[i * (R.size() + 1)]);
      if (dt * w * rate > 10 * e && std::abs(R[i]) > 1e-3 * rate * max_norm(state)) return true;
    }
    return false;
  });
}

/// Where ∂R/∂r has more zero eigenvalues than the Exchange and its rows of zeros explain, and the
/// step is so stiff that rounding errors swamp those modes.
std::string Diagnosis::singular_source(double dt) const {
  if (!type_.has_several_rates()) return {};
  const std::size_t K = type_.relaxed;
  const std::vector<std::size_t>& rates = equations_.exchange().rates;
  Eigensystem modes(K);
  const auto is_singular = [&](Index cell, StateView state) {
    const auto jacobian = relaxed_block(equations_, type_, state, domain_.where(cell));
    modes.find(jacobian);
    const auto empty_rows = std::ranges::count_if(
        rates, [&](std::size_t row) { return max_norm({&jacobian[row * K], K}) == 0; });
    const auto regular = std::ranges::count_if(
        modes.values(), [&](auto value) { return std::abs(value) > 1e-15 * modes.radius(); });
    return dt * modes.radius() > 1e5 * domain_.epsilon(cell) &&
           regular + empty_rows < std::ssize(rates);
  };
  return first_cell_where(is_singular, affordable(32, K));
}

/// Without `effects`, what each rate of an exchange does is read off the Jacobian. That fails for a
/// slow rate beside a far faster one.
std::string Diagnosis::disparate_rates(double dt) const {
  const Exchange& exchange = equations_.exchange();
  if (exchange.varying.empty() || exchange.rates.size() < 2 || type_.has_effects) return {};
  const auto are_disparate = [&](Index cell, StateView state) {
    const auto [slowest, fastest] = equations_.relaxation_rates(state, domain_.where(cell));
    return fastest > 1e5 * slowest && dt * slowest > 1e-3 * domain_.epsilon(cell);
  };
  return first_cell_where(are_disparate, usual_samples);
}

void Diagnosis::warn_about_start(double dt, Console& console) {
  if (const std::string place = disparate_rates(dt); !place.empty()) {
    console.warn("effects",
                 "the rates of the relaxation differ by more than 1e5, as at {}, and their effects "
                 "depend on the state.\nThe run may crawl or fail. Give the model `effects`, or "
                 "bring its rates closer together.",
                 place);
  }
  if (const std::string place = singular_source(dt); !place.empty()) {
    console.warn("singular",
                 "the relaxation has a neutral mode that catmood cannot separate, as at {}.\nAt "
                 "this -epsilon rounding errors may spoil it. Compare with a larger one.",
                 place);
  }
  if (settings_.time.cfl > 1) {
    console.warn(
        "cfl",
        "-cfl {} is above 1, where the schemes can be unstable. Use a CFL number of 1 or less.",
        settings_.time.cfl);
  }
  if (const std::string place = stiff_and_unrelaxed(dt); !place.empty()) {
    console.warn("trap",
                 "cat2-trap does not relax stiff data that are out of equilibrium, as at {}.\nUse "
                 "-scheme cat2-ua.",
                 place);
  }
  warn_about_waves(console);
  started_stable_ = !warn_about_state(domain_.patch().time, console);
  unrealizable_start_ = unrealizable_cell();
}

void Diagnosis::warn_about_source(double dt, Console& console) const {
  if (type_.sourced.empty()) return;
  const auto is_too_fast = [&](Index cell, StateView state) {
    return dt * equations_.source_rate(state, domain_.where(cell)) > 1;
  };
  const std::string place = first_cell_where(is_too_fast, usual_samples);
  if (place.empty()) return;
  console.warn("source",
               "at t = {:.6g} the model's `source` is too fast for the step, at {}, so the result "
               "may be wrong.\nUse more cells or a lower -cfl, or move the stiff part into "
               "`relaxation`.",
               domain_.patch().time, place);
}

void Diagnosis::warn_about_vacuum_threshold(Console& console) const {
  const auto which = find_name(names_of(type_.parameters), type_.vacuum_threshold);
  if (!which) return;
  const double threshold = settings_.model.parameters[*which];
  const double largest = domain_.extremes(0).max;
  if (!(largest > 0 && largest < 1e6 * threshold && threshold == type_.parameters[*which].value))
    return;
  console.warn("threshold",
               "{} is at most {:.3g}, so the default threshold of {:.3g}, below which the model "
               "takes it for none, may affect the result.\nIn these units use -model_{} {:.0e}.",
               type_.fields[0], largest, threshold, lower_case(type_.vacuum_threshold),
               1e-10 * largest);
}

bool Diagnosis::warn_about_state(double time, Console& console) const {
  const std::string place = subcharacteristic_violation();
  if (place.empty()) return false;
  console.warn("subcharacteristic",
               "the subcharacteristic condition is violated at t = {:.6g}, {}.\nThe problem itself "
               "is then unstable as epsilon goes to 0: change the data or the -model_* "
               "parameters.\nModel {}: {}.",
               time, place, type_.name, type_.description);
  return true;
}

}  // namespace catmood
