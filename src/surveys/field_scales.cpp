#include "surveys/field_scales.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "solver/tile_integrator.hpp"
#include "surveys/samples.hpp"

namespace catmood {
namespace {

FieldScale larger(FieldScale a, FieldScale b) {
  return {std::max(a.range, b.range), std::max(a.size, b.size)};
}

/// Collective. The maximum of -U for each field, and then that of U.
std::vector<double> extremes_of_state(const Domain& domain) {
  std::vector<double> extremes(2 * domain.fields());
  for (std::size_t f = 0; f < domain.fields(); ++f) {
    const auto [low, high] = domain.extremes(f);
    extremes[f] = -low;
    extremes[domain.fields() + f] = high;
  }
  return extremes;
}

std::vector<FieldScale> scales_between(std::span<const double> extremes) {
  std::vector<FieldScale> scales(extremes.size() / 2);
  for (std::size_t f = 0; f < scales.size(); ++f) {
    const double below = extremes[f];
    const double above = extremes[scales.size() + f];
    if (below + above >= 0) scales[f] = {below + above, std::max(below, above)};
  }
  return scales;
}

/// Widens the extremes by the boundary data from t = 0 to `span`, as far as those are valid.
void include_inflow(const Domain& domain, BoundaryData& boundary, double span,
                    std::vector<double>& extremes) {
  std::vector<double> states(2 * domain.fields());
  // Irrational times, so that periodic data cannot vanish at them all.
  for (double part = 0; part < 1 && boundary.evaluate(part * span, states);
       part += std::numbers::sqrt2 / 100)
    boundary.widen(extremes, states);
}

/// Collective. How much of a change of each field gets into each other, as [to][from]: through the
/// flux, and through the source while a wave of that speed crosses the domain.
std::vector<double> couplings(const Domain& domain, const Equations& equations,
                              const ModelType& type, double speed) {
  const std::size_t fields = domain.fields();
  std::vector<double> largest(fields * fields);
  std::vector<double> A(fields * fields);
  std::vector<double> R_U(fields * fields);
  const auto take = [&](std::size_t entry, double value) {
    if (std::isfinite(value)) largest[entry] = std::max(largest[entry], std::abs(value));
  };
  sample_cells(domain, 256, [&](Index cell, std::span<const double> state) {
    equations.relaxation_jacobian(state, domain.where(cell),
                                  std::span(R_U).last(type.relaxed * fields));
    const auto transposed = [&](std::size_t entry) {
      return entry % fields * fields + entry / fields;
    };
    double rate_squared = 0;
    for (std::size_t i = 0; i < R_U.size(); ++i)
      rate_squared += std::abs(R_U[i] * R_U[transposed(i)]);
    const double span = std::min(domain.grid().crossing_length() / speed / domain.epsilon(cell),
                                 1 / std::sqrt(rate_squared));
    for (std::size_t i = 0; i < R_U.size(); ++i) take(i, R_U[i] * span);
    for (std::size_t axis = 0; axis < type.dimensions; ++axis) {
      equations.flux_jacobian(state, domain.where(cell), axis, A);
      const double weight = axis == 0 ? 1 : domain.grid().aspect();
      for (std::size_t i = 0; i < A.size(); ++i) take(i, weight * A[transposed(i)] / speed);
    }
  });
  domain.comm().reduce(largest, MPI_MAX);
  return largest;
}

/// A field that starts far smaller than what the others put into it, their rounding errors
/// included, takes that as its scale.
void pass_on(std::vector<FieldScale>& scales, std::span<const double> couplings) {
  const std::size_t fields = scales.size();
  for (std::size_t pass = 1; pass < fields; ++pass) {
    for (std::size_t i = 0; i < couplings.size(); ++i) {
      FieldScale& to = scales[i / fields];
      const FieldScale from = scales[i % fields];
      if (i / fields == i % fields) continue;
      if (to.range < 0.01 * couplings[i] * from.range) to.range = couplings[i] * from.range;
      if (to.size < 0.01 * couplings[i] * from.size) to.size = couplings[i] * from.size;
    }
  }
}

}  // namespace

std::vector<FieldScale> natural_scales(Domain& domain, const Equations& equations,
                                       BoundaryData& boundary, const Settings& settings) {
  const Patch& patch = domain.patch();
  std::vector<double> of_state = extremes_of_state(domain);
  include_inflow(domain, boundary, 0, of_state);
  std::vector<double> inflow(2 * domain.fields());
  // The solver reports boundary data that are bad.
  if (!boundary.evaluate(0, inflow)) std::ranges::fill(inflow, 0);
  const double speed = std::max(
      speed_in_cells(domain, equations, patch.time),
      settings.model.type.constant_speeds
          ? 0
          : speed_between_cells(domain, equations, boundary, inflow, scales_between(of_state)));
  const bool moves = speed > 0 && std::isfinite(speed);
  const double dt = settings.time.dt.value_or(moves ? settings.time.cfl * patch.dx / speed : 0);
  // Not up to -final_time, which a restart may change.
  if (moves) include_inflow(domain, boundary, domain.grid().crossing_length() / speed, of_state);
  std::vector<FieldScale> scales = scales_between(of_state);

  Method method = method_of(settings);
  method.last_resort = {};
  method.expects_growth = false;
  std::vector<double> extremes = equations.relaxed_extremes(patch, method, dt);
  domain.comm().reduce(extremes, MPI_MAX);
  const auto of_Q = scales_between(std::span(extremes).first(2 * scales.size()));
  auto of_flux = scales_between(std::span(extremes).subspan(2 * scales.size(), 2 * scales.size()));
  // In two dimensions these are of the other flux.
  const auto of_last = scales_between(std::span(extremes).last(2 * scales.size()));
  std::ranges::transform(of_flux, of_last, of_flux.begin(), larger);
  for (std::size_t f = 0; f < scales.size(); ++f) {
    FieldScale& scale = scales[f];
    if (moves) scale = larger(scale, {of_flux[f].range / speed, of_flux[f].size / speed});
    // A field that starts at zero, with no flux, is measured once it has relaxed.
    if (scale.size == 0) scale = of_Q[f];
    if (!(scale.range > 1e-12 * scale.size)) scale.range = 0;
  }
  const std::vector<FieldScale> own = scales;
  if (moves && !settings.model.type.large)
    pass_on(scales, couplings(domain, equations, settings.model.type, speed));
  for (std::size_t f = 0; f < scales.size(); ++f) {
    if (own[f].range == 0) scales[f].range = std::max(scales[f].range, own[f].size);
  }
  // One scale for a whole distribution, or its nearly empty tails would be flagged.
  const auto distribution = std::span(scales).last(equations.velocities().size());
  std::ranges::fill(distribution, std::accumulate(distribution.begin(), distribution.end(),
                                                  FieldScale{}, larger));
  return scales;
}

std::vector<FieldScale> scales_of_state(const Domain& domain) {
  return scales_between(extremes_of_state(domain));
}

double speed_between_cells(Domain& domain, const Equations& equations, BoundaryData& boundary,
                           std::span<const double> boundary_states,
                           std::span<const FieldScale> scales) {
  boundary.fill_halo(domain);
  return domain.comm().reduced(equations.speed_between(domain.patch(), boundary_states, scales),
                               MPI_MAX);
}

void resolve_mood_scales(Domain& domain, const Equations& equations, BoundaryData& boundary,
                         Settings& settings) {
  MethodSettings& method = settings.method;
  if (method.mood != Mood::sharp || (!method.ranges.empty() && !method.sizes.empty())) return;
  const auto scales = natural_scales(domain, equations, boundary, settings);
  const auto complete = [&](std::vector<double>& list, double FieldScale::* part,
                            const char* name) {
    for (std::size_t f = list.size(); f < scales.size(); ++f) list.push_back(scales[f].*part + 0.0);
    settings.resolved[name] = list_value(list);
  };
  complete(method.ranges, &FieldScale::range, "mood_scales");
  complete(method.sizes, &FieldScale::size, "mood_sizes");
}

}  // namespace catmood
