#include "surveys/initial_layer.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "surveys/samples.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

/// Each costs the solution of a stiff ODE.
constexpr Index most_samples = 2048;

/// The slowest and the fastest rate of R on a cell's way to its equilibrium.
class RelaxationPath {
 public:
  RelaxationPath(const ModelType& type, const Equations& equations)
      : equations_(equations),
        conserved_(type.conserved()),
        no_change_(type.fields.size()),
        end_(type.fields.size()),
        R_(type.relaxed) {}

  /// False if the state is in equilibrium already.
  bool trace(std::span<const double> state, Where at) {
    const Equations::Rates at_start = equations_.relaxation_rates(state, at);
    rates = at_start;
    if (!equations_.follow({state, no_change_, {0, 1}, 1, at}, end_)) return true;
    rates = equations_.relaxation_rates(end_, at);
    rates.fastest = std::max(rates.fastest, at_start.fastest);

    equations_.relaxation(state, at, R_);
    double gap = 0;
    double push = 0;
    double size = 0;
    for (std::size_t i = 0; i < R_.size(); ++i) {
      gap = std::max(gap, std::abs(end_[conserved_ + i] - state[conserved_ + i]));
      size = std::max({size, std::abs(end_[conserved_ + i]), std::abs(state[conserved_ + i])});
      push = std::max(push, std::abs(R_[i]));
    }
    if (gap <= 1e-8 * size) return false;
    // The Jacobian says little of the first part of the way: friction has none at rest.
    rates = {std::min(rates.slowest, push / gap), std::max(rates.fastest, push / gap)};
    return true;
  }

  Equations::Rates rates{};

 private:
  const Equations& equations_;
  std::size_t conserved_;
  std::vector<double> no_change_;
  std::vector<double> end_;
  std::vector<double> R_;
};

double resolution(const Settings& settings) { return 2 / static_cast<double>(settings.grid.cells); }

/// A layer that is over sooner does far less harm than the grid.
double thinnest_layer(const Settings& settings, double max_speed) {
  return 1e-4 * (settings.grid.length() / max_speed) *
         std::pow(resolution(settings), facts_of(settings.method.scheme).order);
}

}  // namespace

void resolve_initial_layer(const Domain& domain, const Equations& equations, Settings& settings) {
  MethodSettings& method = settings.method;
  const bool always = method.initial_layer == InitialLayer::resolve;
  const bool if_needed = method.initial_layer == InitialLayer::automatic &&
                         !settings.model.type.affine && !settings.time.dt;
  if (settings.restart || method.layer_times || !(always || if_needed)) return;

  RelaxationPath path(settings.model.type, equations);
  // The shortest time, negated, and the longest.
  std::array times{-never, 0.0};
  sample_cells(domain, most_samples, [&](Index cell, std::span<const double> state) {
    const auto [e, w] = domain.stiffness(cell);
    if (e == 0 || w == 0) return;
    // An oscillation that is hardly damped has no equilibrium to be traced to.
    if (method.frequency > 10 * equations.relaxation_rates(state, domain.where(cell)).fastest)
      return;
    if (!(path.trace(state, domain.where(cell)) || always) || !(path.rates.fastest > 0)) return;
    times = {std::max(times[0], -e / w / path.rates.fastest),
             std::max(times[1], e / w / path.rates.slowest)};
  });
  domain.comm().reduce(times, MPI_MAX);
  if (!(times[1] > 0) || times[0] == -never) return;
  method.layer_times = {-times[0], times[1]};
  settings.resolved["initial_layer_times"] = list_value({-times[0], times[1]});
}

/// A layer of relaxation time τ allows Δt = min((2 / cells) (T / τ)^(1/p), 1/2) τ exp(t / ((p + 1)
/// τ)), where p is the order and T the time that the fastest wave takes for the domain.
double graded_dt(const Settings& settings, double time, double max_speed, bool effects_vary) {
  const double p = facts_of(settings.method.scheme).order;
  if (!settings.method.layer_times || p == 1 || !(max_speed > 0)) return never;
  const double crossing = settings.grid.length() / max_speed;
  const double shortest =
      std::max((*settings.method.layer_times)[0], thinnest_layer(settings, max_speed));
  const double longest = (*settings.method.layer_times)[1];
  if (shortest > longest) return never;
  // Of all τ between the two, this one allows the least.
  const double tau = std::clamp(time * p / (p * p - 1), shortest, longest);
  // An error on the way to equilibrium then stays for good, however short that way is.
  const double leeway = std::min(std::pow(crossing / tau, 1 / p), effects_vary ? 8 : never);
  return std::min(resolution(settings) * leeway, 0.5) * tau * std::exp(time / ((p + 1) * tau));
}

void cross_thin_layers(const Domain& domain, const Equations& equations, const Settings& settings,
                       double max_speed) {
  if (settings.method.initial_layer == InitialLayer::skip || !(max_speed > 0)) return;
  const double span = 20 * thinnest_layer(settings, max_speed);
  std::vector<double> state(domain.fields());
  std::vector<double> end(state.size());
  const std::vector<double> no_change(state.size());
  for (Index cell = 0; cell < domain.patch().cells; ++cell) {
    domain.get(cell, state);
    const Where at = domain.where(cell);
    if (span * equations.relaxation_rates(state, at).fastest > domain.epsilon(cell) &&
        equations.follow({state, no_change, domain.stiffness(cell), span, at}, end) &&
        equations.valid(end, at))
      domain.set(cell, end);
  }
}

}  // namespace catmood
