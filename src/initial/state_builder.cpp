#include "initial/state_builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "initial/joint_solve.hpp"
#include "models/names.hpp"
#include "numerics/linear_algebra.hpp"

namespace catmood {

constexpr int most_passes = 2000;

StateBuilder::StateBuilder(const ModelType& type, const Equations& equations,
                           std::vector<std::size_t> variables, Others others)
    : type_(type),
      equations_(equations),
      variables_(std::move(variables)),
      others_(others),
      start_(type.fields.size()),
      scratch_(type.fields.size()) {
  for (const std::size_t variable : variables_) fields_.push_back(field_of(type, variable));
  for (std::size_t f = type.conserved(); f < type.fields.size() && others != Others::kept; ++f) {
    if (std::ranges::count(fields_, f) == 0) in_equilibrium_.push_back(f);
  }
}

bool StateBuilder::build(std::span<const double> values, Where at, std::span<double> state) {
  at_ = at;
  if (!all_finite(values)) return refuse("are not finite", values);
  if (others_ == Others::kept) std::ranges::copy(state, start_.begin());
  const bool made_before = made_vacuum_;
  const char* const cause = build_in_turn(values, state);
  if (cause == nullptr) return true;
  made_vacuum_ = made_before;
  return (variables_ != fields_ && build_jointly(values, state)) || refuse(cause, values);
}

void StateBuilder::set_fields(std::span<const double> values, std::span<double> state) const {
  std::ranges::copy(start_, state.begin());
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (variables_[i] == fields_[i]) state[fields_[i]] = values[i];
  }
}

const char* StateBuilder::build_in_turn(std::span<const double> values, std::span<double> state) {
  set_fields(values, state);
  // The equilibrium depends on the conserved fields, and a quantity on any field, also on one that
  // is set after it. So the passes repeat until one changes nothing.
  for (int pass = 0; pass < most_passes; ++pass) {
    before_.assign(state.begin(), state.end());
    const bool imposed = impose_quantities(false, values, state);
    const bool exchanges = !equations_.exchange().empty();
    if (!imposed || (exchanges && !impose_quantities(true, values, state))) break;
    if (!equilibrate(state)) {
      return exchanges ? "do not fix an equilibrium for the relaxed fields that are not given"
                       : "are not admissible, or have no equilibrium for the relaxed fields";
    }
    if (!impose_quantities(true, values, state)) break;
    const auto settled = [](double a, double b) { return std::abs(a - b) <= 1e-14 * std::abs(a); };
    if (variables_ != fields_ && !std::ranges::equal(state, before_, settled)) continue;
    if (equations_.valid(state, at_)) return nullptr;
    break;
  }
  return "are not admissible";
}

bool StateBuilder::build_jointly(std::span<const double> values, std::span<double> state) {
  set_fields(values, state);
  std::vector<Demand> demands;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (variables_[i] != fields_[i])
      demands.push_back({variables_[i] - state.size(), values[i], fields_[i]});
  }
  return solve_jointly(
      equations_, demands, at_, [&](std::span<double> trial) { return equilibrate(trial); }, state);
}

bool StateBuilder::impose_quantities(bool relaxed, std::span<const double> values,
                                     std::span<double> state) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (variables_[i] == fields_[i] || (fields_[i] >= type_.conserved()) != relaxed) continue;
    if (type_.allows_vacuum && fields_[i] > 0 && state[0] == 0) {
      state[fields_[i]] = 0;  // A vacuum has no momentum or energy, whatever its velocity.
      continue;
    }
    if (!equations_.impose(variables_[i] - state.size(), values[i], fields_[i], state, at_))
      return false;
    if (type_.allows_vacuum && fields_[i] == 0 && state[0] < 0) {
      state[0] = 0;
      made_vacuum_ = true;
    }
  }
  return true;
}

bool StateBuilder::equilibrate(std::span<double> state) {
  if (in_equilibrium_.empty()) return true;
  // The equilibria of a source that exchanges depend on the relaxed fields that are given.
  if (in_equilibrium_.size() < type_.relaxed && !equations_.exchange().empty())
    return match_given_fields(state);
  std::ranges::copy(state, scratch_.begin());
  if (!equations_.equilibrate(scratch_, at_)) return false;
  for (const std::size_t f : in_equilibrium_) state[f] = scratch_[f];
  return true;
}

/// Newton's method on the rows of R of the fields that are not given.
bool StateBuilder::match_given_fields(std::span<double> state) const {
  const std::size_t count = in_equilibrium_.size();
  if (count > equations_.exchange().rates.size()) return false;
  std::vector<double> R(type_.relaxed);
  std::vector<double> jacobian(type_.relaxed * state.size());
  std::vector<double> columns(count * count);
  std::vector<double> step(count);
  const auto row = [&](std::size_t i) { return in_equilibrium_[i] - type_.conserved(); };
  for (const double start : {0.0, 1.0, 0.5}) {
    for (const std::size_t f : in_equilibrium_) state[f] = start;
    for (int iteration = 0; iteration < 500; ++iteration) {
      equations_.relaxation(state, at_, R);
      equations_.relaxation_jacobian(state, at_, jacobian);
      for (std::size_t i = 0; i < count; ++i) step[i] = R[row(i)];
      for (std::size_t i = 0; i < columns.size(); ++i)
        columns[i] = jacobian[row(i % count) * state.size() + in_equilibrium_[i / count]];
      if (std::ranges::count(step, 0) == std::ssize(step)) return true;
      if (!solve_dense(columns, step)) break;
      bool settled = true;
      for (std::size_t i = 0; i < count; ++i) {
        state[in_equilibrium_[i]] -= step[i];
        settled = settled && std::abs(step[i]) <= 1e-9 * std::abs(state[in_equilibrium_[i]]);
      }
      if (settled) return true;
    }
  }
  return false;
}

bool StateBuilder::refuse(const std::string& cause, std::span<const double> values) {
  complaint_ = fmt::format("{}: {}", cause, values_text(type_, variables_, values));
  return false;
}

}  // namespace catmood
