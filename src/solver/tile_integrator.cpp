#include "solver/tile_integrator.hpp"

namespace catmood {
namespace {

Method method_of(const Settings& settings) {
  const MethodSettings& chosen = settings.method;
  Method method;
  method.scheme = chosen.scheme;
  method.mood = {chosen.mood, std::vector<std::optional<double>>(settings.model.type.fields.size()),
                 chosen.eps2};
  for (std::size_t i = 0; i < chosen.watched_fields.size(); ++i)
    method.mood.eps1[chosen.watched_fields[i]] = chosen.eps1[i];
  method.fallback = chosen.fallback;
  if (settings.model.epsilon_formula.empty())
    method.stiffness = stiffness_of(settings.model.epsilon);
  method.bypass_newton = chosen.snes_everywhere;
  return method;
}

}  // namespace

TileIntegrator::TileIntegrator(Domain& domain, const Settings& settings, const Equations& equations,
                               BoundaryData& boundary, Profile& profile)
    : domain_(domain),
      boundary_(boundary),
      profile_(profile),
      scheme_(settings.method.scheme),
      boundary_states_(std::size_t{4} * max_steps_at_once * domain.fields()),
      end_fluxes_(std::size_t{2} * max_steps_at_once * settings.model.type.conserved()) {
  Method method = method_of(settings);
  const ModelType& type = settings.model.type;
  if ((type.relaxed > 0 && (method.bypass_newton || !type.affine)) ||
      !settings.method.petsc_options.empty()) {
    method.cell_solver = &snes_.emplace(domain.comm(), std::max<std::size_t>(type.relaxed, 1),
                                        settings.method.petsc_options, profile);
  }
  stepper_ = equations.stepper(method);
  method.scheme = Scheme::first_order;
  first_order_ = equations.stepper(method);
}

Attempt TileIntegrator::attempt(Steps& steps, std::int64_t /*step_number*/, int retry) {
  evaluate_boundaries(steps, scheme_ == Scheme::imex_rk2 && retry == 0);
  if (retry == 0) domain_.fill_halo(domain_.patch().current);

  const Profile::Scope timing(profile_, Phase::advance);
  Stepper& stepper = retry == 0 ? *stepper_ : *first_order_;
  const std::int64_t earlier_solves = snes_ ? snes_->solves() : 0;
  Attempt attempt;
  attempt.report = stepper.advance(
      domain_.patch(), {std::span(steps.dt).first(steps.count), boundary_states_, end_fluxes_});
  attempt.end_fluxes = end_fluxes_;
  if (snes_) {
    attempt.snes_solves = snes_->solves() - earlier_solves;
    attempt.snes_failure = snes_->take_failure();
  }
  return attempt;
}

/// Ends the steps before the first one whose data are bad, so that the run gets that far.
void TileIntegrator::evaluate_boundaries(Steps& steps, bool with_stage) {
  const std::size_t size = 2 * domain_.fields();
  for (std::size_t n = 0; n < steps.count; ++n) {
    const auto states = std::span(boundary_states_).subspan(2 * n * size, 2 * size);
    const double stage_time = steps.times[n] + steps.dt[n] / (2 * imex_gamma);
    // The stage lies past the end of the step, where the data of a last step need not exist.
    if (boundary_.evaluate(steps.times[n], states.first(size)) &&
        (!with_stage || boundary_.evaluate(stage_time, states.last(size)) ||
         boundary_.evaluate(steps.times[n + 1], states.last(size))))
      continue;
    if (n == 0) throw RunError(boundary_.complaint());
    steps.count = n;
  }
}

}  // namespace catmood
