#include "output/contents.hpp"

#include <algorithm>

#include "catmood/version.hpp"
#include "output/schedule.hpp"
#include "settings/restart_tables.hpp"
#include "text/text.hpp"

namespace catmood {

std::vector<Column> output_columns(const Solver& solver) {
  const Settings& settings = solver.settings();
  const Domain& domain = solver.domain();
  std::vector<Column> columns;
  columns.reserve(domain.fields());
  for (std::size_t f = 0; f < domain.fields(); ++f) {
    columns.push_back(
        {settings.model.type.fields[f], [&domain, f](Index first, std::span<double> values) {
           std::copy_n(domain.patch().current[f] + first, values.size(), values.begin());
         }});
  }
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
    // A formula for ε is all in its option, as in the first release.
    if (which == settings.model.type.coefficients.size() && !coefficient.formula.empty()) continue;
    columns.push_back({coefficient.name, [&domain, which](Index first, std::span<double> values) {
                         std::copy_n(domain.medium().values(which).begin() + first, values.size(),
                                     values.begin());
                       }});
  }
  if (settings.output.mood_flags) {
    columns.push_back({"mood", [&domain](Index first, std::span<double> values) {
                         std::copy_n(domain.patch().flags + first, values.size(), values.begin());
                       }});
  }
  return columns;
}

ResultLayout result_layout(const Solver& solver) {
  const Settings& settings = solver.settings();
  const ModelType& type = settings.model.type;
  ResultLayout layout;
  layout.grid = settings.grid;
  for (const Column& column : output_columns(solver)) layout.columns.push_back(column.name);
  layout.ledger_entries = std::ssize(Ledger(solver.tracked_fields()).row());
  layout.probes = settings.output.probes;
  layout.probe_fields = type.fields;
  for (std::size_t f = 0; f < type.conserved(); ++f)
    layout.probe_totals.push_back("total_" + type.fields[f]);
  layout.planned_snapshots =
      planned_snapshots(settings, solver.time(), solver.step(), solver.full_dt());
  layout.hints = settings.output.io_hints;
  layout.attributes = settings.resolved;
  layout.attributes["catmood_version"] = CATMOOD_VERSION;
  layout.attributes["fields"] = joined(type.fields, ",");
  if (!type.coefficients.empty()) {
    std::vector<std::string> names(type.coefficients.size());
    std::ranges::transform(type.coefficients, names.begin(), &ModelType::Parameter::name);
    layout.attributes["coefficients"] = joined(names, ",");
  }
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
