#include "initial/initial_state.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "initial/formula_data.hpp"
#include "results/result_reader.hpp"
#include "runtime/activity.hpp"
#include "solver/totals.hpp"

namespace catmood {
namespace {

void sample_coefficient(const Domain& domain, const Settings& settings, std::size_t which) {
  const CoefficientSettings& coefficient = settings.model.coefficients[which];
  const std::span values = domain.medium().values(which);
  if (!coefficient.formula.empty()) {
    const Formula formula(coefficient.formula, "x");
    const Activity activity("evaluating -" + coefficient.option);
    for (Index cell = 0; cell < std::ssize(values); ++cell) {
      activity.count_or_stop(cell, std::ssize(values));
      values[static_cast<std::size_t>(cell)] = formula(domain.x(cell));
    }
  } else if (settings.restart) {
    const ResultReader result(settings.restart->source);
    result.require_doubles(coefficient.name);
    result.read(coefficient.name, settings.restart->snapshot, domain.box(), values);
  }
  const bool is_epsilon = which == settings.model.type.coefficients.size();
  const Bound bound = coefficient.bound;
  const auto bad = std::ranges::find_if_not(
      values, [&](double value) { return bound.allows(value) && (is_epsilon || value < never); });
  if (bad == values.end()) return;
  std::string need = is_epsilon ? "from 0 to inf" : "finite";
  if (!is_epsilon && bound.lowest > -never)
    need += fmt::format(", and {} {},", bound.inclusive ? "at least" : "above", bound.lowest);
  throw InputError(fmt::format("-{} is {} at x = {}. It must be {} everywhere.", coefficient.option,
                               *bad, domain.x(bad - values.begin()), need));
}

void load_medium(Domain& domain, const Settings& settings, Console& console) {
  domain.comm().together([&] {
    if (!settings.restart) load_coefficient_columns(domain, settings, console);
    for (std::size_t which = 0; which < settings.model.coefficients.size(); ++which)
      sample_coefficient(domain, settings, which);
  });
  domain.medium().complete(domain.comm());
}

/// Returns StateBuilder::made_vacuum().
bool load_formulas(const Domain& domain, const Settings& settings, const Equations& equations) {
  FormulaData data(settings.model.type, equations, settings.initial.formulas,
                   initial_variables(settings.model.type));
  std::vector<double> state(domain.fields());
  const Activity activity("setting the initial data");
  for (Index cell = 0; cell < domain.patch().cells; ++cell) {
    activity.count_or_stop(cell, domain.patch().cells);
    if (!data.evaluate({domain.x(cell), domain.y(cell)}, domain.where(cell), state)) {
      throw InputError(
          fmt::format("the initial data (-init_*) at {} {}", domain.place(cell), data.complaint()));
    }
    domain.set(cell, state);
  }
  return data.made_vacuum();
}

Ledger load_restart(Domain& domain, const Settings& settings, const RestartSettings& restart,
                    const Equations& equations) {
  const ResultReader result(restart.source);
  Ledger ledger = result.ledger(restart.snapshot);
  const std::size_t tracked = ledger.initial_totals.size();
  if (result.cells() != settings.grid.cells || result.cells_y() != settings.grid.cells_y ||
      (tracked != settings.model.type.conserved() && tracked != settings.model.type.tracked())) {
    throw InputError(
        fmt::format("{} is damaged: its datasets do not fit its options", restart.source));
  }
  domain.set_time(ledger.time);
  const Activity activity("reading " + restart.source);
  for (std::size_t f = 0; f < domain.fields(); ++f) {
    activity.show_or_stop(static_cast<double>(f) / static_cast<double>(domain.fields()));
    result.require_doubles(settings.model.type.fields[f]);
    result.read(settings.model.type.fields[f], restart.snapshot, domain.box(), domain.field(f));
  }
  if (domain.patch().flags != nullptr && result.has("mood")) {
    // The next state is still free.
    const std::span flags(domain.patch().next[0], domain.field(0).size());
    result.read("mood", restart.snapshot, domain.box(), flags);
    std::ranges::transform(flags, domain.patch().flags, [](double flag) {
      return static_cast<std::uint8_t>(flag > 0 ? std::min(flag, 255.0) : 0);
    });
  }
  if (const auto cell = equations.survey(domain.patch(), domain.patch().current).invalid_cell) {
    throw InputError(
        fmt::format("{} is damaged: snapshot {} is not admissible at {}.\nTry an earlier "
                    "-restart_snapshot.",
                    restart.source, restart.snapshot, domain.place(*cell)));
  }
  return ledger;
}

}  // namespace

Ledger load_initial_state(Domain& domain, const Settings& settings, const Equations& equations,
                          Console& console) {
  Ledger ledger(settings.model.type.tracked());
  load_medium(domain, settings, console);
  bool made_vacuum = false;
  domain.comm().together([&] {
    if (settings.restart) {
      ledger = load_restart(domain, settings, *settings.restart, equations);
    } else if (!settings.initial.file.empty()) {
      made_vacuum = load_init_file(domain, settings, equations, console);
    } else {
      made_vacuum = load_formulas(domain, settings, equations);
    }
  });
  if (domain.comm().any(made_vacuum)) {
    console.note_once("vacuum",
                      fmt::format("{} starts at 0 where the initial data would make it negative",
                                  settings.model.type.fields[0]));
  }
  for (std::size_t f = 0; f < ledger.initial_totals.size() && !settings.restart; ++f) {
    ledger.initial_totals[f] = total_of(domain, f);
    ledger.initial_sizes[f] = size_of(domain, f);
  }
  return ledger;
}

}  // namespace catmood
