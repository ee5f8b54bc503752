#include "solver/solver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "solver/data_defaults.hpp"
#include "solver/field_scales.hpp"
#include "solver/initial_layer.hpp"
#include "solver/initial_state.hpp"
#include "solver/tile_integrator.hpp"
#include "solver/ts_integrator.hpp"
#include "support/memory.hpp"

namespace catmood {
namespace {

/// A step may grow by this part of itself, where the alternative is a sliver of a step after it.
constexpr double stretch = 1e-9;
/// The clock rounds at each step. Up to here that adds up to 1e-13 of the time at most, and Δt is
/// used as it is. Later steps are as long as the clock says, so that the state keeps up with it.
constexpr std::int64_t steps_before_drift = 1024;
/// Between the states of a gas shock lie waves up to 1.3 times as fast, which do no harm. Above
/// this CFL number, a run that cannot shorten its step is told.
constexpr double harmful_cfl = 1.5;
/// The counts that each rank keeps for its own cells.
constexpr std::array shared_counts{&Ledger::flagged_cells, &Ledger::limited_cells,
                                   &Ledger::substepped_cells, &Ledger::snes_solves};

Settings within_memory(const Comm& comm, Settings settings) {
  require_memory(comm, Solver::memory_bytes(settings) / comm.size());
  return settings;
}

/// Neumaier's summation: a million equal fluxes would otherwise round the same way each time.
void add_compensated(double term, double& sum, double& lost) {
  const double next = sum + term;
  lost += std::abs(sum) >= std::abs(term) ? (sum - next) + term : (term - next) + sum;
  sum = next;
}

}  // namespace

Solver::Solver(const Comm& comm, Settings settings, Console& console, Profile& profile)
    : settings_(within_memory(comm, std::move(settings))),
      console_(console),
      profile_(profile),
      equations_(settings_.model.type.make(settings_.model.parameters)),
      domain_(comm, settings_, profile),
      diagnosis_(domain_, settings_, *equations_),
      fronts_(domain_, settings_.model.type, *equations_),
      boundary_(load_state()),
      boundary_states_(2 * domain_.fields()) {
  resolve_mood_scales(domain_, *equations_, boundary_, settings_);
  if (settings_.method.scheme == Scheme::petsc_ts) {
    integrator_ =
        std::make_unique<TsIntegrator>(domain_, settings_, *equations_, boundary_, profile);
  } else {
    integrator_ =
        std::make_unique<TileIntegrator>(domain_, settings_, *equations_, boundary_, profile);
  }
  max_speed_ = comm.reduced(
      equations_->survey(domain_.patch().current, domain_.patch().cells).max_speed, MPI_MAX);
  diagnosis_.check_model_claims();
  const bool has_ended = time() >= settings_.time.final_time || step() >= settings_.time.max_steps;
  if (const auto problem = obstacle(); problem && !(has_ended && settings_.restart))
    throw InputError(*problem);
  if (settings_.model.type.relaxed > 0) integrator_->check_step(full_dt());
  if (!has_ended) warn_of_waves_between_cells();
  diagnosis_.warn_about_method(full_dt(), console);
  diagnosis_.warn_about_start(time(), console);
}

double Solver::memory_bytes(const Settings& settings) {
  const bool ts = settings.method.scheme == Scheme::petsc_ts;
  const double a_cell =
      Domain::bytes_a_cell(settings) + (ts ? TsIntegrator::bytes_a_cell(settings.model.type) : 0);
  return a_cell * static_cast<double>(settings.grid.cells);
}

BoundaryData Solver::load_state() {
  local_ = load_initial_state(domain_, settings_, *equations_, console_);
  for (const auto count : shared_counts) {
    if (!domain_.comm().is_root()) local_.*count = 0;
  }
  const std::size_t a_side = local_.end_transport.size() / 2;
  for (std::size_t i = 0; i < 2 * a_side; ++i) {
    if (!owns_end(i / a_side)) local_.end_transport[i] = 0;
  }
  resolve_data_defaults(domain_, *equations_, settings_, console_);
  return {settings_, *equations_};
}

double Solver::full_dt() const {
  const double dt =
      settings_.time.dt.value_or(settings_.time.cfl * domain_.grid().dx() / max_speed_);
  return local_.suggested_dt > 0 ? std::min(dt, local_.suggested_dt) : dt;
}

std::optional<std::string> Solver::obstacle() {
  // Inflow can be faster than anything inside.
  if (!boundary_.evaluate(time(), boundary_states_)) return boundary_.complaint();
  max_speed_ = std::max(max_speed_, boundary_.speed(boundary_states_));
  if (max_speed_ == 0) heeds_waves_between_cells(settings_.time.dt.value_or(never));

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
  if (horizon + full_dt() == horizon) {
    return fmt::format(
        "at t = {:.9g} the time step, {:.3g}, is too small to reach the end. The largest speed is "
        "{:.6g}.",
        time(), full_dt(), max_speed_);
  }
  if (full_dt() == never && settings_.time.final_time == never)
    return "all speeds are zero, so -cfl sets no step. Give -dt.";
  return std::nullopt;
}

double Solver::dt_for_inflow(double until) {
  double dt = full_dt();
  if (!boundary_.varies() || settings_.time.dt || settings_.model.type.constant_speeds) return dt;
  const double reach = std::max(settings_.time.cfl, 1.0) * domain_.grid().dx() * (1 + stretch);
  const auto outruns = [&](double span) {
    // Uneven parts, so that periodic data cannot vanish at them all.
    return std::ranges::any_of(std::array{0.13, 0.29, 0.47, 0.61, 0.83, 1.0}, [&](double part) {
      return boundary_.evaluate(time() + part * span, boundary_states_) &&
             boundary_.speed(boundary_states_) * span > reach;
    });
  };
  for (double span = std::min(dt, until - time()); time() + span / 2 > time() && outruns(span);)
    dt = span /= 2;
  return dt;
}

bool Solver::outruns(double speed_between, double dt) const {
  const double limit = settings_.time.dt ? harmful_cfl : std::max(settings_.time.cfl, 1.0);
  // The step that lands on an output time may be a little longer than planned.
  return speed_between > max_speed_ && speed_between * dt > 1.001 * limit * domain_.grid().dx();
}

bool Solver::heeds_waves_between_cells(double dt) {
  if (settings_.method.mood != Mood::sharp || settings_.model.type.constant_speeds ||
      !boundary_.evaluate(time(), boundary_states_))
    return false;
  const double speed =
      speed_between_cells(domain_, *equations_, boundary_states_, settings_.method.scales());
  if (!outruns(speed, dt)) return false;
  max_speed_ = speed;
  return true;
}

void Solver::warn_of_waves_between_cells() {
  if (settings_.method.mood == Mood::sharp || settings_.model.type.constant_speeds) return;
  const double speed =
      speed_between_cells(domain_, *equations_, boundary_states_, scales_of_state(domain_));
  const double dt = std::min(full_dt(), settings_.time.final_time - time());
  const double dx = domain_.grid().dx();
  if (speed * dt <= harmful_cfl * std::max(settings_.time.cfl, 1.0) * dx) return;
  console_.warn(
      "between",
      fmt::format("between two cells of the initial state lies a wave of speed {:.6g}, "
                  "too fast for the step, so the result may be wrong.\nUse a CAT scheme "
                  "with -mood sharp, which shortens its step for such waves, or -dt {:.3g}.",
                  speed, 0.9 * dx / speed));
}

Steps Solver::plan(double until, std::int64_t most_steps) {
  const auto most = static_cast<std::size_t>(
      std::min<std::int64_t>(most_steps, step() < careful_until_ ? 1 : domain_.steps_at_once()));
  const double usual_dt = dt_for_inflow(until);
  Steps steps;
  steps.times[0] = time();
  for (; steps.count < most && steps.times[steps.count] < until; ++steps.count) {
    const double start = steps.times[steps.count];
    const double dt = std::min(usual_dt, graded_dt(settings_, start, max_speed_));
    // Each step so far may have rounded the clock by half a unit in its last place.
    const std::int64_t number = step() + static_cast<std::int64_t>(steps.count);
    const double drift =
        static_cast<double>(number) * start * std::numeric_limits<double>::epsilon();
    const bool lands = start + dt + std::clamp(drift, stretch * dt, 1e-4 * dt) >= until;
    const double end = lands ? until : start + dt;
    steps.dt[steps.count] = lands || number >= steps_before_drift ? end - start : dt;
    steps.times[steps.count + 1] = end;
  }
  return steps;
}

Requests Solver::advance(double until, std::int64_t most_steps, Requests requests) {
  if (const auto problem = obstacle()) throw RunError(*problem);
  for (int retry = 0;;) {
    Steps steps = plan(until, most_steps);
    const Attempt attempt = integrator_->attempt(steps, step(), retry);
    local_.snes_solves += attempt.snes_solves;
    local_.redone_steps += attempt.rejected_steps;
    const Verdict verdict = agree(attempt, requests);
    if (verdict.valid && !outruns(verdict.speed_between, steps.dt[0])) {
      accept(steps, attempt, verdict);
      fronts_.after_step(step(), time(), time() >= until, console_);
      return verdict.requests;
    }
    if (steps.count > 1) {
      careful_until_ = step() + static_cast<std::int64_t>(steps.count);
    } else if (retry == 0 && heeds_waves_between_cells(steps.dt[0])) {
      if (const auto problem = obstacle()) throw RunError(*problem);
    } else if (retry++ < integrator_->most_retries()) {
      careful_until_ = std::max(careful_until_, step() + 1);
      if (integrator_->retry_counts(retry)) ++local_.redone_steps;
    } else {
      throw RunError(diagnosis_.explain_failure(attempt, time(), step(), steps.dt[0],
                                                integrator_->retry_description()));
    }
  }
}

Solver::Verdict Solver::agree(const Attempt& attempt, Requests requests) {
  const Profile::Scope timing(profile_, Phase::reduction);
  const auto flag = [](bool set) { return set ? 1.0 : 0.0; };
  std::array all{attempt.report.max_speed, flag(attempt.report.invalid_cell.has_value()),
                 flag(requests.stop), flag(requests.checkpoint), attempt.report.speed_between};
  domain_.comm().reduce(all, MPI_MAX);
  return {all[1] == 0, all[0], all[4], {all[2] > 0, all[3] > 0}};
}

void Solver::accept(const Steps& steps, const Attempt& attempt, const Verdict& verdict) {
  domain_.swap_states();
  max_speed_ = verdict.max_speed;
  local_.time = steps.times[steps.count];
  local_.step += static_cast<std::int64_t>(steps.count);
  const CellCounts& counts = attempt.report.counts;
  local_.flagged_cells += counts.flagged;
  local_.limited_cells += counts.flagged - counts.first_order;
  local_.substepped_cells += counts.substepped;
  local_.suggested_dt = attempt.suggested_dt;
  // Such a wave is likely to be there in the next step too, which would then be taken twice.
  if (!settings_.time.dt && outruns(verdict.speed_between, full_dt()))
    local_.suggested_dt = settings_.time.cfl * domain_.grid().dx() / verdict.speed_between;

  const std::size_t conserved = local_.initial_totals.size();
  for (std::size_t n = 0; n < steps.count; ++n) {
    for (std::size_t i = 0; i < 2 * conserved; ++i) {
      if (!owns_end(i / conserved)) continue;
      const double carried = steps.dt[n] * attempt.end_fluxes[2 * conserved * n + i];
      add_compensated(carried, local_.end_transport[2 * i], local_.end_transport[2 * i + 1]);
    }
  }
}

Ledger Solver::ledger() const {
  Ledger all = local_;
  for (const auto count : shared_counts)
    all.*count = domain_.comm().reduced(local_.*count, MPI_SUM);
  domain_.comm().reduce(all.end_transport, MPI_SUM);
  return all;
}

}  // namespace catmood
