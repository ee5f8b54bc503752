#include "solver/initial_state.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/result_reader.hpp"
#include "solver/formula_data.hpp"
#include "solver/totals.hpp"
#include "support/activity.hpp"

namespace catmood {
namespace {

void load_formulas(const Domain& domain, const Settings& settings, const Equations& equations) {
  FormulaData data(settings.model.type, equations, settings.initial.formulas, "x");
  std::vector<double> state(domain.fields());
  const Activity activity("setting the initial data");
  for (Index cell = 0; cell < domain.patch().cells; ++cell) {
    activity.count_or_stop(cell, domain.patch().cells);
    if (!data.evaluate(domain.x(cell), state)) {
      throw InputError(fmt::format("the initial data (-init_*) at x = {:.9g} {}", domain.x(cell),
                                   data.complaint()));
    }
    domain.set(cell, state);
  }
}

Ledger load_restart(const Domain& domain, const Settings& settings, const RestartSettings& restart,
                    const Equations& equations) {
  const ResultReader result(restart.source);
  Ledger ledger = result.ledger(restart.snapshot);
  if (result.cells() != settings.grid.cells ||
      ledger.initial_totals.size() != settings.model.type.conserved()) {
    throw InputError(
        fmt::format("{} is damaged: its datasets do not fit its options", restart.source));
  }
  const Activity activity("reading " + restart.source);
  for (std::size_t f = 0; f < domain.fields(); ++f) {
    activity.show_or_stop(static_cast<double>(f) / static_cast<double>(domain.fields()));
    result.require_doubles(settings.model.type.fields[f]);
    result.read(settings.model.type.fields[f], restart.snapshot, domain.own().begin,
                domain.field(f));
  }
  if (domain.patch().flags != nullptr && result.has("mood")) {
    // The next state is still free.
    const std::span flags(domain.patch().next[0], domain.field(0).size());
    result.read("mood", restart.snapshot, domain.own().begin, flags);
    std::ranges::transform(flags, domain.patch().flags, [](double flag) {
      return static_cast<std::uint8_t>(flag > 0 ? std::min(flag, 255.0) : 0);
    });
  }
  if (const auto cell =
          equations.survey(domain.patch().current, domain.patch().cells).invalid_cell) {
    throw InputError(
        fmt::format("{} is damaged: snapshot {} is not admissible at x = {:.9g}.\nTry an earlier "
                    "-restart_snapshot.",
                    restart.source, restart.snapshot, domain.x(*cell)));
  }
  return ledger;
}

}  // namespace

Ledger load_initial_state(const Domain& domain, const Settings& settings,
                          const Equations& equations, Console& console) {
  Ledger ledger(settings.model.type.conserved());
  domain.comm().together([&] {
    if (settings.restart) {
      ledger = load_restart(domain, settings, *settings.restart, equations);
    } else if (!settings.initial.file.empty()) {
      load_init_file(domain, settings, equations, console);
    } else {
      load_formulas(domain, settings, equations);
    }
  });
  for (std::size_t f = 0; f < ledger.initial_totals.size() && !settings.restart; ++f) {
    ledger.initial_totals[f] = total_of(domain, f);
    ledger.initial_sizes[f] = size_of(domain, f);
  }
  return ledger;
}

}  // namespace catmood
