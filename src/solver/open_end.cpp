#include "solver/open_end.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "catmood/schemes/extrapolation.hpp"
#include "models/names.hpp"
#include "support/text.hpp"

namespace catmood {

OpenEnd::OpenEnd(const ModelType& type, const Equations& equations, std::size_t side,
                 std::vector<std::size_t> variables)
    : type_(type),
      equations_(equations),
      inwards_(side == 0 ? 1 : -1),
      variables_(std::move(variables)),
      waves_(equations, type.fields.size(), inwards_),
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

bool OpenEnd::impose(std::span<const double> values, Where at, std::span<double> state) const {
  std::ranges::copy(inside_, state.begin());
  if (values.empty() || (values.size() < state.size() && impose_on_waves(values, at, state)))
    return true;
  // Some data do not fit the waves, such as a velocity with a pressure.
  std::ranges::copy(inside_, state.begin());
  return impose_on_fields(values, at, state);
}

/// Newton's method on the strengths of the waves.
bool OpenEnd::impose_on_waves(std::span<const double> values, Where at,
                              std::span<double> state) const {
  const std::size_t count = values.size();
  const std::size_t n = state.size();
  std::vector<double> jacobian(count * count);
  std::vector<double> step(count);
  std::vector<double> trial(n);
  for (int iteration = 0; iteration < 50; ++iteration) {
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t variable = variables_[i];
      step[i] = values[i] -
                (variable < n ? state[variable] : equations_.quantity(variable - n, state, at));
      for (std::size_t wave = 0; wave < count; ++wave) {
        const auto along = waves_.direction(wave);
        jacobian[wave * count + i] =
            variable < n ? along[variable]
                         : equations_.quantity_slope(variable - n, state, at, along);
      }
    }
    if (!solve_dense(jacobian, step)) return false;
    double part = 2;
    do {
      part /= 2;
      if (part < 1e-6) return false;
      for (std::size_t f = 0; f < n; ++f) {
        trial[f] = state[f];
        for (std::size_t wave = 0; wave < count; ++wave)
          trial[f] += part * step[wave] * waves_.direction(wave)[f];
      }
    } while (!equations_.valid(trial, at));
    std::ranges::copy(trial, state.begin());
    const auto size = [](const std::vector<double>& numbers) {
      return std::abs(std::ranges::max(numbers, {}, [](double value) { return std::abs(value); }));
    };
    if (part == 1 && size(step) <= 1e-12 * size(trial)) return true;
  }
  return false;
}

bool OpenEnd::impose_on_fields(std::span<const double> values, Where at,
                               std::span<double> state) const {
  // A quantity may depend on a field that is set after it.
  for (std::size_t pass = 0; pass < values.size(); ++pass) {
    for (std::size_t i = 0; i < values.size(); ++i) {
      const std::size_t field = field_of(type_, variables_[i]);
      if (field == variables_[i]) {
        state[field] = values[i];
      } else if (const double before = state[field];
                 !equations_.impose(variables_[i] - state.size(), values[i], field, state, at)) {
        if (pass + 1 == values.size()) return false;
        state[field] = before;
      }
    }
  }
  return equations_.valid(state, at);
}

std::string OpenEnd::misfit(std::span<const double> state, Where at) const {
  if (variables_.empty()) return {};
  EndWaves waves(equations_, state.size(), inwards_);
  waves.find(state, at);
  const bool too_few = variables_.size() < waves.entering();
  if (!too_few && variables_.size() <= waves.not_leaving()) return {};
  std::vector<std::string> given;
  given.reserve(variables_.size());
  for (const std::size_t variable : variables_) given.push_back(variable_names(type_)[variable]);
  return fmt::format("too {} data ({}) for the {} wave(s) that enter there.\n{}",
                     too_few ? "few" : "many", joined(given), waves.entering(),
                     too_few ? "The data are imposed, and the slower waves carry in what is there "
                               "already. Give one value for each wave."
                             : "The flow cannot take them all, so they may not hold.");
}

}  // namespace catmood
