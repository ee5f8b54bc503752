#include "solver/tile_integrator.hpp"

#include <utility>

#include "catmood/relaxation/radau_table.hpp"
#include "models/names.hpp"
#include "numerics/exact_sum.hpp"

namespace catmood {

Method method_of(const Settings& settings) {
  const MethodSettings& chosen = settings.method;
  Method method;
  method.scheme = chosen.scheme;
  method.mood.kind = chosen.mood;
  method.mood.eps1.resize(settings.model.type.fields.size());
  for (std::size_t i = 0; i < chosen.watched_fields.size(); ++i)
    method.mood.eps1[chosen.watched_fields[i]] = chosen.eps1[i];
  method.mood.eps2 = chosen.eps2;
  method.mood.scales = chosen.scales();
  method.mood.cells = settings.grid.resolution();
  if (settings.grid.is_planar()) {
    // Curved fronts shed more noise, and flagging it gains no accuracy.
    method.mood.front_tolerance *= 20;
    method.mood.overshoot_tolerance *= 30;
  }
  for (std::size_t axis = 0; axis < 2 && settings.grid.is_planar(); ++axis) {
    for (std::size_t f = 0; f < settings.model.type.fields.size(); ++f) {
      if (is_sealed_by_walls(settings.model.type, f, axis)) method.sealed_fields[axis].push_back(f);
    }
  }
  // A slight overshoot of a volume fraction can make a liquid's pressure negative.
  method.mood.bounded = settings.model.type.advected;
  method.fallback = chosen.fallback;
  if (!settings.model.epsilon_varies()) method.stiffness = stiffness_of(settings.model.epsilon);
  method.last_resort.takes_every_lane = chosen.snes_everywhere;
  method.oscillates = chosen.frequency.value_or(0) > 0;
  method.forced = !settings.model.forcing.empty();
  return method;
}

TileIntegrator::TileIntegrator(Domain& domain, const Settings& settings, const Equations& equations,
                               BoundaryData& boundary, Timings& timings)
    : domain_(domain),
      boundary_(boundary),
      timings_(timings),
      boundary_states_(std::size_t{4} * max_steps_at_once * domain.fields()),
      end_fluxes_(std::size_t{2} * max_steps_at_once * settings.model.type.tracked()) {
  Method method = method_of(settings);
  const ModelType& type = settings.model.type;
  if (method.forced) forcing_.emplace(domain, settings);
  if ((type.relaxed > 0 && (settings.method.snes_everywhere || !type.affine)) ||
      !settings.method.petsc_options.empty()) {
    std::vector sizes{std::max<std::size_t>(type.relaxed, 1)};
    if (facts_of(method.scheme).nodes > 1 || method.forced)
      sizes.push_back(radau::c.size() * sizes[0]);
    method.last_resort.solver =
        &snes_.emplace(domain.comm(), sizes, settings.method.petsc_options, timings);
  }
  const auto add_rung = [&] { ladder_.push_back({method.scheme, equations.stepper(method)}); };
  add_rung();
  method.expects_growth = true;
  if (type.affine && type.relaxed > 0 && !type.has_rate) add_rung();
  if (method.scheme != Scheme::first_order) {
    method.scheme = Scheme::first_order;
    method.mood.kind = Mood::off;
    add_rung();
  }
}

Attempt TileIntegrator::attempt(Steps& steps, std::int64_t /*step_number*/, int retry) {
  const Rung& rung = ladder_[static_cast<std::size_t>(retry)];
  evaluate_boundaries(steps, rung.scheme);
  if (retry == 0) boundary_.fill_halo(domain_);

  std::optional<Timings::Scope> timing(std::in_place, timings_, Phase::advance);
  Attempt attempt;
  Patch patch = domain_.patch();
  if (forcing_) patch.forcing = forcing_->evaluate(steps.times[0], steps.dt[0]);
  const auto end_fluxes =
      std::span(end_fluxes_).first(end_fluxes_.size() / max_steps_at_once * steps.count);
  attempt.report = rung.stepper->advance(
      patch, {steps.times, std::span(steps.dt).first(steps.count), boundary_states_, end_fluxes});
  timing.reset();
  if (patch.plane != nullptr) sum_side_fluxes(*patch.plane, end_fluxes);
  attempt.end_fluxes = end_fluxes_;
  if (snes_) {
    attempt.snes_solves = std::exchange(snes_->solves, 0);
    attempt.snes_failure = std::exchange(snes_->failure, nullptr);
  }
  return attempt;
}

void TileIntegrator::sum_side_fluxes(const Plane& plane, std::span<double> sums) {
  if (domain_.periods()[0] > 0 && domain_.periods()[1] > 0) return;
  const std::size_t tracked = sums.size() / 2;
  digits_.clear();
  for (std::size_t n = 0; n < sums.size(); ++n) {
    ExactSum sum;
    for (const std::size_t side : {n / tracked, n / tracked + 2}) {
      const auto faces = static_cast<std::size_t>(plane.cells.along(1 - side / 2).size());
      if (plane.has_boundary(side)) sum.add({plane.side_fluxes[side][n % tracked], faces});
    }
    std::ranges::copy(sum.digits(), std::back_inserter(digits_));
  }
  const Timings::Scope timing(timings_, Phase::reduction);
  domain_.comm().reduce(digits_, MPI_SUM);
  for (std::size_t n = 0; n < sums.size(); ++n)
    sums[n] =
        domain_.grid().along(1).dx() * ExactSum::value_of(&digits_[n * ExactSum::digit_count]);
}

/// Ends the steps before the first one whose data are bad, so that the run gets that far.
void TileIntegrator::evaluate_boundaries(Steps& steps, Scheme scheme) {
  const auto& metered = domain_.patch().metered;
  const bool with_stage = scheme == Scheme::imex_rk2 || (metered[0] | metered[1]) != 0;
  const double stage = scheme == Scheme::imex_rk2 ? 1 / (2 * imex_gamma) : 0.5;
  const std::size_t size = 2 * domain_.fields();
  for (std::size_t n = 0; n < steps.count; ++n) {
    const auto states = std::span(boundary_states_).subspan(2 * n * size, 2 * size);
    const double stage_time = steps.times[n] + stage * steps.dt[n];
    // The stage of imex-rk2 lies past the end of the step, where the data of a last step need not
    // exist.
    if (boundary_.evaluate(steps.times[n], states.first(size)) &&
        (!with_stage || boundary_.evaluate(stage_time, states.last(size)) ||
         boundary_.evaluate(steps.times[n + 1], states.last(size))))
      continue;
    if (n == 0) throw RunError(boundary_.complaint());
    steps.count = n;
  }
}

}  // namespace catmood
