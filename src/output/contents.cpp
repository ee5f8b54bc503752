#include "output/contents.hpp"

#include <algorithm>

#include "catmood/version.hpp"
#include "output/schedule.hpp"
#include "runtime/lists.hpp"
#include "settings/restart_tables.hpp"
#include "text/text.hpp"

namespace catmood {

std::vector<Column> output_columns(const Solver& solver) {
  const Settings& settings = solver.settings();
  const Domain& domain = solver.domain();
  std::vector<Column> columns;
  // The arrays of the state change places at each step, so they are looked up at each call.
  const auto add = [&](const std::string& name, auto array) {
    columns.push_back({name, [array](Index first, std::span<double> values) {
                         std::copy_n(array() + first, values.size(), values.begin());
                       }});
  };
  for (std::size_t f = 0; f < domain.fields(); ++f)
    add(settings.model.type.fields[f], [&domain, f] { return domain.patch().current[f]; });
  for (const std::size_t quantity : settings.output.quantities) {
    columns.push_back({settings.model.type.quantities[quantity].name,
                       [&solver, quantity](Index cell, std::span<double> values) {
                         std::vector<double> state(solver.domain().fields());
                         for (double& value : values) {
                           solver.domain().get(cell, state);
                           value = solver.equations().quantity(quantity, state,
                                                               solver.domain().where(cell++));
                         }
                       }});
  }
  for (std::size_t which = 0; which < settings.model.coefficients.size(); ++which) {
    const CoefficientSettings& coefficient = settings.model.coefficients[which];
    // A formula for ε needs no dataset: the result keeps the option.
    if (which == settings.model.type.coefficients.size() && !coefficient.formula.empty()) continue;
    add(coefficient.name, [&domain, which] { return domain.medium().values(which).data(); });
  }
  if (settings.output.mood_flags) add("mood", [&domain] { return domain.patch().flags; });
  return for_files(domain, columns);
}

std::vector<Column> for_files(const Domain& domain, std::vector<Column> columns) {
  const Decomposition& cells = domain.decomposition();
  if (!domain.grid().is_planar() || cells.ranks[0] == 1) return columns;
  const Index width = domain.grid().cells;
  const Box wanted{{0, width}, {cells.written.begin / width, cells.written.end / width}};
  for (Column& column : columns) {
    column.gather = [&domain, wanted, fill = column.fill]() -> Column::Fill {
      // The next state is free between two steps.
      const std::span own(domain.patch().next[0], domain.field(0).size());
      fill(0, own);
      return [rows = fetch_cells(domain.comm(), {domain.box(), own}, wanted)](
                 Index first, std::span<double> values) {
        std::copy_n(rows.begin() + first, values.size(), values.begin());
      };
    };
  }
  return columns;
}

ResultLayout result_layout(const Solver& solver) {
  const Settings& settings = solver.settings();
  const ModelType& type = settings.model.type;
  ResultLayout layout;
  layout.grid = settings.grid;
  layout.columns = names_of(output_columns(solver));
  layout.ledger_entries = std::ssize(Ledger(solver.tracked_fields()).row());
  layout.probes = settings.output.probes;
  layout.probes_y = settings.output.probes_y;
  layout.probe_fields = type.fields;
  for (std::size_t f = 0; f < type.conserved(); ++f)
    layout.probe_totals.push_back("total_" + type.fields[f]);
  layout.planned_snapshots =
      planned_snapshots(settings, solver.time(), solver.step(), solver.full_dt());
  layout.hints = settings.output.io_hints;
  layout.attributes = settings.resolved;
  layout.attributes["catmood_version"] = CATMOOD_VERSION;
  layout.attributes["fields"] = joined(type.fields, ",");
  if (!type.coefficients.empty())
    layout.attributes["coefficients"] = joined(names_of(type.coefficients), ",");
  if (const auto velocities = solver.equations().velocities(); !velocities.empty())
    layout.attributes["velocities"] = list_value(velocities);
  if (!settings.model.plugin.empty()) {
    layout.attributes["plugin"] = settings.model.plugin;
    layout.attributes["plugin_fingerprint"] = type.fingerprint;
  }
  layout.has_boundary_table = settings.ends[0].table || settings.ends[1].table;
  layout.attributes.merge(table_places(settings));
  return layout;
}

}  // namespace catmood
