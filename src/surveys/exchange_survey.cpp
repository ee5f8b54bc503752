#include "surveys/exchange_survey.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/elimination.hpp"
#include "surveys/invariants.hpp"
#include "surveys/samples.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

/// The rates of an Exchange that are none in this state, as the rank of the Jacobian shows.
std::vector<std::size_t> dependent_rows(const Exchange& exchange, std::span<const double> jacobian,
                                        std::size_t relaxed) {
  const std::size_t fields = jacobian.size() / relaxed;
  Elimination J(relaxed, relaxed, 1e-9);
  for (std::size_t i = 0; i < relaxed * relaxed; ++i)
    J.set(i / relaxed, i % relaxed, jacobian[(i / relaxed + 1) * fields - relaxed + i % relaxed]);
  for (const auto& [row, weights] : exchange.invariants) {
    for (const std::size_t k : exchange.rates) J.subtract_column(k, weights[k], row);
  }
  // Pivots on the diagonal do not depend on the units.
  std::vector<std::size_t> open = exchange.rates;
  while (!open.empty()) {
    const std::size_t pivot =
        std::ranges::max(open, {}, [&](std::size_t i) { return std::abs(J(i, i)); });
    if (!(std::abs(J(pivot, pivot)) > 0)) break;
    std::erase(open, pivot);
    for (const std::size_t i : open) J.eliminate(i, pivot, pivot);
  }
  std::vector<std::size_t> dependent;
  for (const std::size_t i : open) {
    if (std::ranges::all_of(open, [&](std::size_t k) { return J(i, k) == 0; }) &&
        std::ranges::any_of(exchange.rates, [&](std::size_t k) { return J.terms(i, k) > 0; }))
      dependent.push_back(i);
  }
  return dependent;
}

/// The same in the equilibrium that a state tends to, for only there does the rank show. The way is
/// taken in ever longer spans, since the solver knows of no such rows yet.
std::vector<std::size_t> varying_rows(const Exchange& exchange, const Equations& equations,
                                      std::size_t relaxed, std::span<const double> start,
                                      Where at) {
  std::vector<double> state(start.begin(), start.end());
  std::vector<double> next(state.size());
  const std::vector<double> no_change(state.size());
  std::vector<double> jacobian(relaxed * state.size());
  std::vector<std::size_t> rows;
  const double rate = equations.relaxation_rates(state, at).fastest;
  for (const double span : {0.0, 1e3, 1e6, 1e9, 1e12}) {
    if (span > 0) {
      if (!(rate > 0) || !equations.follow({state, no_change, {1, 1}, span / rate, at}, next))
        break;
      state = next;
    }
    equations.relaxation_jacobian(state, at, jacobian);
    if (auto found = dependent_rows(exchange, jacobian, relaxed); found.size() > rows.size())
      rows = std::move(found);
  }
  return rows;
}

/// Collective. Those of the leftmost sample that has any.
std::vector<std::size_t> varying_rows(const Exchange& exchange, const Equations& equations,
                                      const Domain& domain, const ModelType& type) {
  std::vector<double> marks(type.relaxed);
  std::int64_t finder = domain.comm().size();
  sample_cells(domain, affordable(8, type.relaxed), [&](Index cell, std::span<const double> state) {
    if (finder < domain.comm().size()) return;
    for (const std::size_t i :
         varying_rows(exchange, equations, type.relaxed, state, domain.where(cell))) {
      marks[i] = 1;
      finder = domain.comm().rank();
    }
  });
  finder = domain.comm().reduced(finder, MPI_MIN);
  if (finder < domain.comm().size()) domain.comm().broadcast(marks, static_cast<int>(finder));
  std::vector<std::size_t> rows;
  for (std::size_t i = 0; i < marks.size(); ++i) {
    if (marks[i] > 0) rows.push_back(i);
  }
  return rows;
}

}  // namespace

std::unique_ptr<Equations> make_equations(const Settings& settings) {
  const ModelType& type = settings.model.type;
  std::unique_ptr<Equations> equations = type.make(settings.model.parameters);
  if (type.relaxed < 2 || type.has_rate) return equations;
  Exchange exchange;
  exchange.invariants = invariants_of_source(settings, *equations);
  exchange.rates.resize(type.relaxed);
  std::iota(exchange.rates.begin(), exchange.rates.end(), 0);
  for (const auto& invariant : exchange.invariants) std::erase(exchange.rates, invariant.row);
  equations->expect(exchange);
  return equations;
}

void resolve_varying_effects(const Domain& domain, Equations& equations, Settings& settings) {
  const ModelType& type = settings.model.type;
  Exchange exchange = equations.exchange();
  if (settings.method.followers)
    exchange.varying = *settings.method.followers;
  else if (exchange.rates.size() > 1)
    exchange.varying = varying_rows(exchange, equations, domain, type);

  std::vector<std::string> names;
  for (const std::size_t row : exchange.varying) {
    names.push_back(type.fields[type.conserved() + row]);
    if (std::erase(exchange.rates, row) == 0 || exchange.rates.empty()) {
      throw InputError(fmt::format(
          "-relaxation_followers: {} follows the others by constant factors already, or no rate "
          "is left for it to follow",
          names.back()));
    }
  }
  if (exchange.rates.size() + names.size() > 1)
    settings.resolved["relaxation_followers"] = names.empty() ? "none" : joined(names, ",");
  equations.expect(exchange);
}

}  // namespace catmood
