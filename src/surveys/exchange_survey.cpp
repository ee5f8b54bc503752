#include "surveys/exchange_survey.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/elimination.hpp"
#include "runtime/lists.hpp"
#include "surveys/invariants.hpp"
#include "surveys/samples.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

/// The rows among `exchange.rates` that Gaussian elimination of ∂R/∂r shows to depend on the
/// others.
std::vector<std::size_t> dependent_rows(const Exchange& exchange, std::span<const double> jacobian,
                                        std::size_t relaxed) {
  Elimination R_r(relaxed, relaxed, 1e-9);
  for (std::size_t i = 0; i < jacobian.size(); ++i) R_r.set(i / relaxed, i % relaxed, jacobian[i]);
  for (const auto& [row, weights] : exchange.invariants) {
    for (const std::size_t k : exchange.rates) R_r.subtract_column(k, weights[k], row);
  }
  // Pivots on the diagonal do not depend on the units.
  std::vector<std::size_t> open = exchange.rates;
  while (!open.empty()) {
    const std::size_t pivot =
        std::ranges::max(open, {}, [&](std::size_t i) { return std::abs(R_r(i, i)); });
    if (!(std::abs(R_r(pivot, pivot)) > 0)) break;
    std::erase(open, pivot);
    for (const std::size_t i : open) R_r.eliminate(i, pivot, pivot);
  }
  std::vector<std::size_t> dependent;
  for (const std::size_t i : open) {
    if (std::ranges::all_of(open, [&](std::size_t k) { return R_r(i, k) == 0; }) &&
        std::ranges::any_of(exchange.rates, [&](std::size_t k) { return R_r.terms(i, k) > 0; }))
      dependent.push_back(i);
  }
  return dependent;
}

/// The same near the equilibrium that a state tends to, for only there is the rank deficient. It is
/// approached over ever longer times, since the substeps may fail before those rows are known.
std::vector<std::size_t> varying_rows(const Equations& equations, const ModelType& type,
                                      std::span<const double> start, Where at) {
  std::optional state = std::vector(start.begin(), start.end());
  std::vector<std::size_t> rows;
  const double rate = equations.relaxation_rates(start, at).fastest;
  for (const double span : {0.0, 1e3, 1e6, 1e9, 1e12}) {
    if (span > 0)
      state = rate > 0 ? after_relaxing(equations, *state, {1, 1}, span / rate, at) : std::nullopt;
    if (!state) break;
    const auto jacobian = relaxed_block(equations, type, *state, at);
    const auto found = dependent_rows(equations.exchange(), jacobian, type.relaxed);
    if (found.size() > rows.size()) rows = found;
  }
  return rows;
}

/// Collective. Those of the leftmost sampled cell that has any.
std::vector<std::size_t> varying_rows(const Equations& equations, const ModelType& type,
                                      const Domain& domain) {
  std::string found;
  sample_cells(domain, affordable(8, type.relaxed), [&](Index cell, std::span<const double> state) {
    if (found.empty())
      found =
          fmt::to_string(fmt::join(varying_rows(equations, type, state, domain.where(cell)), ","));
  });
  found = domain.comm().first_text(found);
  if (found.empty()) return {};
  return mapped(split(found, ','), [](const auto& row) -> std::size_t { return std::stoul(row); });
}

}  // namespace

std::unique_ptr<Equations> make_equations(const Settings& settings) {
  const ModelType& type = settings.model.type;
  std::unique_ptr<Equations> equations = type.make(settings.model.parameters);
  if (!type.has_several_rates()) return equations;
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
    exchange.varying = varying_rows(equations, type, domain);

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
