#include "solver/step_size.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "surveys/field_scales.hpp"
#include "surveys/samples.hpp"

namespace catmood {
namespace {

/// Between the states of a gas shock lie waves up to 1.3 times as fast, which do no harm. Above
/// this CFL number, a run that cannot shorten its step is told.
constexpr double harmful_cfl = 1.5;

}  // namespace

StepSize::StepSize(Domain& domain, const Settings& settings, const Equations& equations,
                   BoundaryData& boundary, const Oscillation& oscillation)
    : domain_(domain),
      settings_(settings),
      equations_(equations),
      boundary_(boundary),
      oscillation_(oscillation),
      driven_(!settings.model.type.constant_speeds &&
              (settings.model.type.uses_places || settings.model.type.has_product ||
               !settings.model.forcing.empty())),
      boundary_states_(2 * domain.fields()),
      max_speed_(speed_in_cells(domain, equations, time())) {}

bool StepSize::exceeds_cfl(double speed, double dt, double factor) const {
  return speed > max_speed_ &&
         speed * dt > factor * std::max(settings_.time.cfl, 1.0) * domain_.grid().dx();
}

double StepSize::full() const {
  const double dt = settings_.time.dt.value_or(std::min(
      settings_.time.cfl * domain_.grid().dx() / max_speed_, oscillation_.stable_dt(max_speed_)));
  return limit_ > 0 ? std::min(dt, limit_) : dt;
}

double StepSize::foreseen(double until, bool first_step) {
  double dt = full();
  // Speeds that depend on t are sampled within the first step only. Each later step is at most
  // twice the last, so it cannot leap over a change.
  const bool looks_at_cells = first_step && settings_.model.type.uses_places;
  if (!(boundary_.varies() || looks_at_cells) || settings_.time.dt ||
      settings_.model.type.constant_speeds)
    return dt;
  const double reach = std::max(settings_.time.cfl, 1.0) * domain_.grid().dx() * (1 + stretch);
  const auto is_too_long = [&](double span) {
    // Uneven parts, so that periodic data cannot vanish at them all.
    return std::ranges::any_of(std::array{0.13, 0.29, 0.47, 0.61, 0.83, 1.0}, [&](double part) {
      const double then = time() + part * span;
      return (boundary_.evaluate(then, boundary_states_) &&
              boundary_.speed(boundary_states_) * span > reach) ||
             (looks_at_cells && speed_in_cells(domain_, equations_, then) * span > reach);
    });
  };
  for (double span = std::min(dt, until - time()); time() + span / 2 > time() && is_too_long(span);)
    dt = span /= 2;
  if (driven_ && dt < full()) limit_ = dt;
  return dt;
}

std::optional<std::string> StepSize::obstacle() {
  // Inflow can be faster than anything inside.
  if (!boundary_.evaluate(time(), boundary_states_)) return boundary_.complaint();
  max_speed_ = std::max(max_speed_, boundary_.speed(boundary_states_));
  if (max_speed_ == 0) adopt_speed_between_cells(settings_.time.dt.value_or(never));

  if (!std::isfinite(max_speed_))
    return fmt::format("at t = {:.9g} the model's wave speed is not a finite number in some cell",
                       time());
  const double limit = domain_.grid().dx() / max_speed_;
  if (settings_.time.dt && *settings_.time.dt > limit * (1 + stretch)) {
    return fmt::format(
        "-dt {} breaks the CFL limit at t = {:.9g}: the largest speed is {:.6g}, which allows "
        "{:.6g}.\nUse a smaller -dt, or -cfl.",
        *settings_.time.dt, time(), max_speed_, limit);
  }
  const double horizon =
      settings_.time.max_steps == most_steps ? settings_.time.final_time : time();
  if (horizon + full() == horizon) {
    return fmt::format(
        "at t = {:.9g} the time step, {:.3g}, is too small to reach the end. The largest speed is "
        "{:.6g}.",
        time(), full(), max_speed_);
  }
  if (full() == never && settings_.time.final_time == never)
    return "all speeds are zero, so -cfl sets no step. Give -dt.";
  return std::nullopt;
}

bool StepSize::outruns(double speed_between, double dt) const {
  // The step that lands on an output time may be a little longer than planned.
  return exceeds_cfl(speed_between, dt, 1.001 * (settings_.time.dt ? harmful_cfl : 1));
}

bool StepSize::adopt_speed_between_cells(double dt) {
  const ModelType& type = settings_.model.type;
  const bool sharp = settings_.method.mood == Mood::sharp;
  // Every method reports the waves that a bottleneck in a scalar law sends out.
  const bool reports = sharp || (type.uses_places && type.fields.size() == 1);
  if (!reports || type.constant_speeds || !boundary_.evaluate(time(), boundary_states_))
    return false;
  const double speed =
      speed_between_cells(domain_, equations_, boundary_, boundary_states_,
                          sharp ? settings_.method.scales() : scales_of_state(domain_));
  if (!outruns(speed, dt)) return false;
  max_speed_ = speed;
  return true;
}

void StepSize::warn_of_waves_between_cells(Console& console) {
  if (settings_.method.mood == Mood::sharp || settings_.model.type.constant_speeds) return;
  const double speed = speed_between_cells(domain_, equations_, boundary_, boundary_states_,
                                           scales_of_state(domain_));
  const double dt = std::min(full(), settings_.time.final_time - time());
  const double dx = domain_.grid().dx();
  if (!exceeds_cfl(speed, dt, harmful_cfl)) return;
  console.warn("between",
               "between two cells of the initial state lies a wave of speed {:.6g}, "
               "too fast for the step, so the result may be wrong.\nUse a CAT scheme "
               "with -mood sharp, which shortens its step for such waves, or -dt {:.3g}.",
               speed, 0.9 * dx / speed);
}

bool StepSize::adopt_new_speed(double new_speed, double dt) {
  if (!driven_ || !std::isfinite(new_speed) || !exceeds_cfl(new_speed, dt, harmful_cfl))
    return false;
  max_speed_ = new_speed;
  return true;
}

bool StepSize::halve(double dt) {
  const double usual = settings_.time.cfl * domain_.grid().dx() / max_speed_;
  const double least = usual < never ? usual / 64 : 1e-12 * settings_.time.final_time;
  if (!driven_ || settings_.time.dt || dt / 2 < std::min(least, 1e-3 * settings_.time.final_time))
    return false;
  limit_ = dt / 2;
  return true;
}

bool StepSize::source_may_act() const {
  const ModelSettings& model = settings_.model;
  if (!model.forcing.empty() || model.drives(0)) return true;
  // In a vacuum, a source of the other fields has nothing to act on.
  return !model.type.sourced.empty() && !(model.type.allows_vacuum && domain_.extremes(0).max == 0);
}

double StepSize::after_step(double new_speed, double speed_between, double suggested_dt,
                            Console& console) {
  const double last = full();
  set(new_speed, suggested_dt);
  if (settings_.time.dt) return limit_;
  if (driven_ && last < never) limit_ = 2 * last;
  // A fast wave between two cells is likely to be there in the next step too, which would then be
  // taken twice.
  if (outruns(speed_between, full()))
    limit_ = settings_.time.cfl * domain_.grid().dx() / speed_between;
  if (last == never && new_speed == 0 && source_may_act()) {
    console.warn("still",
                 "all speeds are zero, so one step has run to the next output time, and "
                 "the source or the forcing may not be resolved.\nGive -dt.");
  }
  return limit_;
}

}  // namespace catmood
