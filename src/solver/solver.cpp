#include "solver/solver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "initial/initial_state.hpp"
#include "petsc_solvers/ts_integrator.hpp"
#include "runtime/memory.hpp"
#include "solver/plan_domain.hpp"
#include "solver/tile_integrator.hpp"
#include "surveys/data_defaults.hpp"
#include "surveys/exchange_survey.hpp"
#include "surveys/field_scales.hpp"
#include "surveys/initial_layer.hpp"

namespace catmood {
namespace {

/// The clock rounds at each step. Up to here that adds up to 1e-13 of the time at most, and Δt is
/// used as it is. Later steps are as long as the clock says, so that the state keeps up with it.
constexpr std::int64_t steps_before_drift = 1024;
constexpr std::int64_t steps_between_looks = 256;
/// Cell updates between two checks of the waves, whose eigenvalues then take 1% of the time.
constexpr double updates_between_looks_at_waves = 3e7;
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

Solver::Solver(const Comm& comm, Settings settings, Console& console, Timings& timings)
    : settings_(within_memory(comm, std::move(settings))),
      console_(console),
      timings_(timings),
      equations_(make_equations(settings_)),
      domain_(comm, plan_domain(settings_), timings),
      diagnosis_(domain_, settings_, *equations_),
      fronts_(domain_, settings_.model.type, *equations_),
      oscillation_(load_state()),
      boundary_(resolve_defaults()),
      size_(domain_, settings_, *equations_, boundary_, oscillation_) {
  size_.set(size_.max_speed(), local_.suggested_dt);
  resolve_mood_scales(domain_, *equations_, boundary_, settings_);
  if (settings_.method.scheme == Scheme::petsc_ts) {
    integrator_ =
        std::make_unique<TsIntegrator>(domain_, settings_, *equations_, boundary_, timings);
  } else {
    integrator_ =
        std::make_unique<TileIntegrator>(domain_, settings_, *equations_, boundary_, timings);
  }
  diagnosis_.check_model_claims();
  const bool has_ended = time() >= settings_.time.final_time || step() >= settings_.time.max_steps;
  if (const auto problem = size_.obstacle(); problem && !(has_ended && settings_.restart))
    throw InputError(*problem);
  if (settings_.model.type.relaxed > 0) integrator_->check_step(full_dt());
  if (!has_ended) size_.warn_of_waves_between_cells(console);
  diagnosis_.warn_about_start(full_dt(), console);
}

double Solver::memory_bytes(const Settings& settings) {
  const bool ts = settings.method.scheme == Scheme::petsc_ts;
  const double a_cell = Domain::bytes_a_cell(plan_domain(settings)) +
                        ForcingData::bytes_a_cell(settings) +
                        (ts ? TsIntegrator::bytes_a_cell(settings.model.type) : 0);
  return a_cell * static_cast<double>(settings.grid.count());
}

Oscillation Solver::load_state() {
  local_ = load_initial_state(domain_, settings_, *equations_, console_);
  for (const auto count : shared_counts) {
    if (!domain_.comm().is_root()) local_.*count = 0;
  }
  const std::size_t a_side = local_.end_transport.size() / 2;
  for (std::size_t i = 0; i < 2 * a_side; ++i) {
    if (!owns_end(i / a_side)) local_.end_transport[i] = 0;
  }
  resolve_varying_effects(domain_, *equations_, settings_);
  return {domain_, *equations_, settings_};
}

BoundaryData Solver::resolve_defaults() {
  resolve_data_defaults(domain_, *equations_, settings_, console_);
  return {domain_, settings_, *equations_};
}

Steps Solver::plan(double until, std::int64_t most_steps) {
  const auto most = static_cast<std::size_t>(
      std::min<std::int64_t>(most_steps, step() < careful_until_ ? 1 : domain_.steps_at_once()));
  const double usual_dt = size_.foreseen(std::min(until, boundary_.next_row(time())), step() == 0);
  Steps steps;
  steps.times[0] = time();
  for (; steps.count < most && steps.times[steps.count] < until; ++steps.count) {
    const double start = steps.times[steps.count];
    const double dt =
        std::min(usual_dt, graded_dt(settings_, start, size_.max_speed(), effects_vary()));
    // Each step so far may have rounded the clock by half a unit in its last place.
    const std::int64_t number = step() + static_cast<std::int64_t>(steps.count);
    const double drift =
        static_cast<double>(number) * start * std::numeric_limits<double>::epsilon();
    const double goal = std::min(until, boundary_.next_row(start));
    const bool lands = start + dt + std::clamp(drift, stretch * dt, 1e-4 * dt) >= goal;
    const double end = lands ? goal : start + dt;
    steps.dt[steps.count] = lands || number >= steps_before_drift ? end - start : dt;
    steps.times[steps.count + 1] = end;
  }
  return steps;
}

Requests Solver::advance(double until, std::int64_t most_steps, Requests requests) {
  if (step() == 0 && (oscillation_.exists() || effects_vary())) return start(until, requests);
  return take_steps(until, most_steps, requests);
}

Requests Solver::start(double until, Requests requests) {
  if (effects_vary()) cross_thin_layers(domain_, *equations_, settings_, size_.max_speed());
  if (!oscillation_.exists()) return take_steps(until, 1, requests);
  // A field that is flat at first is measured by what it may come to.
  std::vector<FieldScale> scales = natural_scales(domain_, *equations_, boundary_, settings_);
  const std::vector<FieldScale> initial = scales_of_state(domain_);
  for (std::size_t f = 0; f < scales.size(); ++f) {
    if (initial[f].range > 1e-9 * scales[f].range) scales[f] = initial[f];
  }
  requests = take_steps(until, 1, requests);
  oscillation_.check_data(time(), std::max(time(), full_dt()), scales, console_);
  return requests;
}

Requests Solver::take_steps(double until, std::int64_t most_steps, Requests requests) {
  const auto require_possible_step = [&] {
    if (const auto problem = size_.obstacle()) throw RunError(*problem);
  };
  require_possible_step();
  boundary_.check_choking(console_);
  look_for_trouble(until);
  for (int retry = 0;;) {
    Steps steps = plan(until, most_steps);
    const Attempt attempt = integrator_->attempt(steps, step(), retry);
    local_.snes_solves += attempt.snes_solves;
    local_.redone_steps += attempt.rejected_steps;
    const Verdict verdict = agree(attempt, requests);
    if (verdict.valid && size_.adopt_new_speed(verdict.max_speed, steps.dt[0])) {
      require_possible_step();
      retry = 0;
      continue;
    }
    if (verdict.valid && !size_.outruns(verdict.speed_between, steps.dt[0])) {
      accept(steps, attempt, verdict);
      fronts_.after_step(step(), time(), time() >= until, console_);
      return verdict.requests;
    }
    if (steps.count > 1) {
      careful_until_ = step() + static_cast<std::int64_t>(steps.count);
    } else if (retry == 0 && size_.adopt_speed_between_cells(steps.dt[0])) {
      require_possible_step();
    } else if (retry++ < integrator_->most_retries()) {
      careful_until_ = std::max(careful_until_, step() + 1);
      if (integrator_->retry_counts(retry)) ++local_.redone_steps;
    } else if (size_.halve(steps.dt[0])) {
      retry = 0;
    } else {
      throw RunError(fmt::format("step {} from t = {:.9g} finds no admissible state, {}.\n{}",
                                 step() + 1, time(), integrator_->retry_description(),
                                 diagnosis_.explain_failure(attempt, steps.dt[0])));
    }
  }
}

void Solver::look_for_trouble(double until) {
  if (step() < next_look_) return;
  next_look_ = step() + std::clamp<std::int64_t>(step(), 1, steps_between_looks);
  boundary_.check_counts(size_.boundary_states(), console_);
  diagnosis_.warn_about_source(std::min(full_dt(), until - time()), console_);
  const double updates = static_cast<double>(step() - last_look_at_waves_) *
                         static_cast<double>(settings_.grid.count());
  if (updates > (settings_.model.type.has_product ? 0.05 : 1) * updates_between_looks_at_waves) {
    last_look_at_waves_ = step();
    diagnosis_.warn_about_waves(console_);
  }
  oscillation_.check_step(std::min(full_dt(), until - time()), size_.max_speed(), console_);
}

Solver::Verdict Solver::agree(const Attempt& attempt, Requests requests) {
  const Timings::Scope timing(timings_, Phase::reduction);
  const auto flag = [](bool set) { return set ? 1.0 : 0.0; };
  std::array all{attempt.report.max_speed, flag(attempt.report.invalid_cell.has_value()),
                 flag(requests.stop), flag(requests.checkpoint), attempt.report.speed_between};
  domain_.comm().reduce(all, MPI_MAX);
  return {all[1] == 0, all[0], all[4], {all[2] > 0, all[3] > 0}};
}

void Solver::accept(const Steps& steps, const Attempt& attempt, const Verdict& verdict) {
  domain_.swap_states();
  local_.time = steps.times[steps.count];
  domain_.set_time(local_.time);
  boundary_.observe();
  local_.step += static_cast<std::int64_t>(steps.count);
  const CellCounts& counts = attempt.report.counts;
  local_.flagged_cells += counts.flagged;
  local_.limited_cells += counts.flagged - counts.first_order;
  local_.substepped_cells += counts.substepped;
  local_.suggested_dt =
      size_.after_step(verdict.max_speed, verdict.speed_between, attempt.suggested_dt, console_);

  const std::size_t kept = tracked_fields();
  const std::size_t tracked = settings_.model.type.tracked();
  for (std::size_t n = 0; n < steps.count; ++n) {
    for (std::size_t i = 0; i < 2 * kept; ++i) {
      if (!owns_end(i / kept)) continue;
      const double carried =
          steps.dt[n] * attempt.end_fluxes[(2 * n + i / kept) * tracked + i % kept];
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
