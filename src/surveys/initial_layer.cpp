#include "surveys/initial_layer.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "numerics/linear_algebra.hpp"
#include "surveys/samples.hpp"

namespace catmood {
namespace {

/// Each sampled cell costs the solution of a stiff ODE.
constexpr Index most_samples = 2048;

struct RelaxationPath {
  /// The slowest and the fastest rate of R on a state's way to its equilibrium.
  Equations::Rates rates;
  bool starts_in_equilibrium;
};

RelaxationPath path_from(std::span<const double> state, Where at, const ModelType& type,
                         const Equations& equations) {
  const Equations::Rates at_start = equations.relaxation_rates(state, at);
  const auto end = after_relaxing(equations, state, {0, 1}, 1, at);
  if (!end) return {at_start, false};
  Equations::Rates rates = equations.relaxation_rates(*end, at);
  rates.fastest = std::max(rates.fastest, at_start.fastest);
  double gap = 0;
  double size = 0;
  for (std::size_t f = type.conserved(); f < state.size(); ++f) {
    gap = std::max(gap, std::abs((*end)[f] - state[f]));
    size = std::max({size, std::abs((*end)[f]), std::abs(state[f])});
  }
  if (gap <= 1e-8 * size) return {rates, true};
  // The Jacobian may miss the start of the way, as that of friction vanishes at rest.
  std::vector<double> R(type.relaxed);
  equations.relaxation(state, at, R);
  const double secant = max_norm(R) / gap;
  return {{std::min(rates.slowest, secant), std::max(rates.fastest, secant)}, false};
}

double resolution(const Settings& settings) {
  return 2 / static_cast<double>(settings.grid.resolution());
}

/// A layer that is over sooner does far less harm than the grid.
double thinnest_layer(const Settings& settings, double max_speed) {
  return 1e-4 * (settings.grid.crossing_length() / max_speed) *
         std::pow(resolution(settings), facts_of(settings.method.scheme).order);
}

}  // namespace

void resolve_initial_layer(const Domain& domain, const Equations& equations, Settings& settings) {
  MethodSettings& method = settings.method;
  const bool always = method.initial_layer == InitialLayer::resolve;
  const bool if_needed = method.initial_layer == InitialLayer::automatic &&
                         !settings.model.type.affine && !settings.time.dt;
  if (settings.restart || method.layer_times || !(always || if_needed)) return;

  // The shortest time, negated, and the longest.
  std::array times{-never, 0.0};
  sample_cells(domain, most_samples, [&](Index cell, std::span<const double> state) {
    const auto [e, w] = domain.stiffness(cell);
    if (e == 0 || w == 0) return;
    // An oscillation that is hardly damped has no equilibrium to be traced to.
    if (method.frequency > 10 * equations.relaxation_rates(state, domain.where(cell)).fastest)
      return;
    const auto [rates, balanced] =
        path_from(state, domain.where(cell), settings.model.type, equations);
    if ((balanced && !always) || !(rates.fastest > 0)) return;
    times = {std::max(times[0], -e / w / rates.fastest), std::max(times[1], e / w / rates.slowest)};
  });
  domain.comm().reduce(times, MPI_MAX);
  if (!(times[1] > 0) || times[0] == -never) return;
  method.layer_times = {-times[0], times[1]};
  settings.resolved["initial_layer_times"] = list_value({-times[0], times[1]});
}

/// On n cells, a scheme of order p keeps that order in a layer of relaxation time τ with
///
///     Δt = min((2 / n) (T / τ)^(1/p), 1/2) τ exp(t / ((p + 1) τ))
///
/// where T is the time that the fastest wave takes for the domain.
double graded_dt(const Settings& settings, double time, double max_speed, bool effects_vary) {
  const double p = facts_of(settings.method.scheme).order;
  if (!settings.method.layer_times || p == 1 || !(max_speed > 0)) return never;
  const double crossing = settings.grid.crossing_length() / max_speed;
  const double shortest =
      std::max((*settings.method.layer_times)[0], thinnest_layer(settings, max_speed));
  const double longest = (*settings.method.layer_times)[1];
  if (shortest > longest) return never;
  // Of all τ between the two, this one allows the least.
  const double tau = std::clamp(time * p / (p * p - 1), shortest, longest);
  // Where effects vary, the equilibrium depends on the way to it, so even a thin layer counts.
  const double leeway = std::min(std::pow(crossing / tau, 1 / p), effects_vary ? 8 : never);
  return std::min(resolution(settings) * leeway, 0.5) * tau * std::exp(time / ((p + 1) * tau));
}

void cross_thin_layers(const Domain& domain, const Equations& equations, const Settings& settings,
                       double max_speed) {
  if (settings.method.initial_layer == InitialLayer::skip || !(max_speed > 0)) return;
  const double span = 20 * thinnest_layer(settings, max_speed);
  std::vector<double> state(domain.fields());
  for (Index cell = 0; cell < domain.patch().cells; ++cell) {
    domain.get(cell, state);
    const Where at = domain.where(cell);
    if (!(span * equations.relaxation_rates(state, at).fastest > domain.epsilon(cell))) continue;
    const auto end = after_relaxing(equations, state, domain.stiffness(cell), span, at);
    if (end && equations.valid(*end, at)) domain.set(cell, *end);
  }
}

}  // namespace catmood
