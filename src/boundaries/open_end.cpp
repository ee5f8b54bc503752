#include "boundaries/open_end.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "catmood/stepping/extrapolation.hpp"
#include "models/names.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

/// A vacuum has no waves, so Newton's method starts from this much of the first field.
constexpr double near_vacuum = 1e-30;
/// Enough to follow a wave from there to ordinary values, in short steps.
constexpr int most_iterations = 2000;
/// A wave that leaves at less than this part of the fastest speed is still sonic.
constexpr double barely = 1e-6;

}  // namespace

OpenEnd::OpenEnd(const ModelType& type, const Equations& equations, std::size_t side,
                 std::vector<std::size_t> variables)
    : type_(type),
      equations_(equations),
      inwards_(side == 0 ? 1 : -1),
      variables_(std::move(variables)),
      waves_(equations, type.fields.size(), inwards_),
      builder_(type, equations, variables_, StateBuilder::Others::kept),
      inside_(type.fields.size()) {}

void OpenEnd::observe(std::span<const double> cells, Where at) {
  const std::size_t n = inside_.size();
  waves_.find(cells.first(n), at);
  for (std::size_t f = 0; f < n; ++f) {
    inside_[f] =
        value_at_end({cells[f], cells[n + f], cells[2 * n + f], cells[3 * n + f]}) - cells[f];
  }
  waves_.keep_leaving(inside_);
  for (std::size_t f = 0; f < n; ++f) inside_[f] += cells[f];
  if (!equations_.valid(inside_, at)) std::ranges::copy(cells.first(n), inside_.begin());
}

OpenEnd::Fit OpenEnd::impose(std::span<const double> values, Where at, std::span<double> state) {
  std::ranges::copy(inside_, state.begin());
  if (values.empty()) return Fit::met;
  if (values.size() < state.size()) {
    if (const Fit fit = impose_on_waves(values, at, state); fit != Fit::none) return fit;
  }
  // Some data do not fit the waves, such as a velocity with a pressure.
  std::ranges::copy(inside_, state.begin());
  return builder_.build(values, at, state) ? Fit::met : Fit::none;
}

/// Newton's method on the strengths of the waves. A strong wave is followed in short steps, since
/// its direction turns on the way. It can be followed only as long as it enters.
OpenEnd::Fit OpenEnd::impose_on_waves(std::span<const double> values, Where at,
                                      std::span<double> state) const {
  EndWaves waves = waves_;
  const bool vacuum = type_.allows_vacuum && state[0] < near_vacuum;
  if (vacuum) {
    std::ranges::fill(state, 0);
    state[0] = near_vacuum;
    waves.find(state, at);
  }
  const std::size_t slowest = values.size() - 1;
  const bool can_enter = !vacuum && waves.speed(slowest) > 0;
  std::vector<double> change(state.size());
  std::vector<double> trial(state.size());
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    if (!newton_step(waves, values, at, state, change)) return Fit::none;
    const double speed = equations_.speed(state, at);
    const double part = short_step(state, change, at, trial);
    if (part == 0) return Fit::none;
    if (part == 1 && waves.is_negligible(change, trial)) {
      std::ranges::copy(trial, state.begin());
      if (vacuum && iteration == 0) state[0] = inside_[0];
      return Fit::met;
    }
    const double before = waves.speed(slowest);
    if (part < 1 || before < speed / 2) waves.find(trial, at);
    if (waves.speed(slowest) < std::min(before, 0.0) - barely * speed) {
      std::ranges::copy(can_enter ? sonic_point(slowest, at, state, trial) : inside_,
                        state.begin());
      return Fit::choked;
    }
    std::ranges::copy(trial, state.begin());
  }
  return Fit::none;
}

/// Halves a change until the state `after` it is valid, and its speed within a tenth of the old
/// one. Returns the part of the change that is left.
double OpenEnd::short_step(std::span<const double> state, std::span<const double> change, Where at,
                           std::span<double> after) const {
  const double speed = equations_.speed(state, at);
  const auto is_short = [&](double part) {
    for (std::size_t f = 0; f < after.size(); ++f) after[f] = state[f] + part * change[f];
    return equations_.valid(after, at) &&
           (speed == 0 || std::abs(equations_.speed(after, at) - speed) <= 0.1 * speed);
  };
  double part = 1;
  while (part > 0 && !is_short(part)) part /= 2;
  return part;
}

/// The state between these two in which that wave stands still.
std::vector<double> OpenEnd::sonic_point(std::size_t wave, Where at,
                                         std::span<const double> entering,
                                         std::vector<double> beyond) const {
  EndWaves waves = waves_;
  std::vector before(entering.begin(), entering.end());
  std::vector<double> middle(before.size());
  for (int halving = 0; halving < 20; ++halving) {
    for (std::size_t f = 0; f < middle.size(); ++f) middle[f] = (before[f] + beyond[f]) / 2;
    waves.find(middle, at);
    (waves.speed(wave) > 0 ? before : beyond) = middle;
  }
  return before;
}

bool OpenEnd::newton_step(const EndWaves& waves, std::span<const double> values, Where at,
                          std::span<const double> state, std::span<double> change) const {
  const std::size_t count = values.size();
  const std::size_t n = state.size();
  std::vector<double> jacobian(count * count);
  std::vector<double> strengths(count);
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t variable = variables_[i];
    strengths[i] =
        values[i] - (variable < n ? state[variable] : equations_.quantity(variable - n, state, at));
    for (std::size_t wave = 0; wave < count; ++wave) {
      const auto along = waves.direction(wave);
      jacobian[wave * count + i] = variable < n
                                       ? along[variable]
                                       : equations_.quantity_slope(variable - n, state, at, along);
    }
  }
  if (!solve_dense(jacobian, strengths)) return false;
  std::ranges::fill(change, 0);
  for (std::size_t wave = 0; wave < count; ++wave) {
    for (std::size_t f = 0; f < n; ++f) change[f] += strengths[wave] * waves.direction(wave)[f];
  }
  return true;
}

std::string OpenEnd::misfit(std::span<const double> state, Where at) const {
  if (variables_.empty() || equations_.speed(state, at) == 0) return {};
  EndWaves waves(equations_, state.size(), inwards_);
  waves.find(state, at);
  const bool too_few = variables_.size() < waves.entering();
  if (!too_few && variables_.size() <= waves.not_leaving()) return {};
  return fmt::format("too {} data ({}) for the {} wave(s) that enter there.\n{}",
                     too_few ? "few" : "many", joined(names_of(type_, variables_)),
                     waves.entering(),
                     too_few ? "The data are imposed, and the slower waves carry in what is there "
                               "already. Give one value for each wave."
                             : "The flow cannot take them all, so they may not hold.");
}

}  // namespace catmood
