#include "surveys/data_defaults.hpp"

#include <algorithm>

#include "models/names.hpp"
#include "surveys/field_scales.hpp"
#include "surveys/initial_layer.hpp"
#include "surveys/samples.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

/// 1e-4 of the field's range; of its size if it is flat, and of 1 if it is zero.
double default_eps1(FieldScale scale) {
  if (scale.range > 1e-12 * scale.size) return 1e-4 * scale.range;
  return 1e-4 * (scale.size > 0 ? scale.size : 1);
}

void complete_dirichlet_data(const Domain& domain, const Equations& equations, std::size_t side,
                             Settings& settings, Console& console) {
  const ModelType& type = settings.model.type;
  std::vector<double> edge(domain.fields());
  const Index cell = side == 0 ? 0 : domain.patch().cells - 1;
  if (domain.patch().has_boundary(side))
    equations.carry_to_end(domain.patch(), side, cell, domain.end(side, 0), edge);
  domain.comm().broadcast(edge, side == 0 ? 0 : domain.comm().size() - 1);
  auto& formulas = settings.ends[side].formulas;
  const std::vector<std::size_t> given = settings.ends[side].variables();
  const std::string option = "bc_" + side_names[side];
  for (std::size_t f = 0; f < edge.size(); ++f) {
    if (gives_field(type, given, f)) continue;
    formulas.push_back({f, value_text(edge[f])});
    const std::string name = option + "_" + lower_case(type.fields[f]);
    settings.resolved[name] = formulas.back().text;
    if (given.empty()) continue;
    const bool relaxed = f >= type.conserved() && !settings.model.drives(f);
    console.warn(option,
                 "-{} is not given, so it stays at the initial {}. {}\nGive it as a formula too, "
                 "or use -{} characteristic, which imposes the given data alone.",
                 name, formulas.back().text,
                 relaxed ? "Unless that is in equilibrium with the other boundary data, a stiff "
                           "inflow depends on the scheme."
                         : "The flow at the end may then differ from the data that are given.",
                 option);
  }
}

/// The tableau `4` is far more accurate than ars443, and cleaner at shocks. But its first stage
/// evaluates R/ε itself, which fails as ε → 0. The choice does not depend on the grid, so a
/// convergence study keeps one tableau.
void choose_tableau(const Domain& domain, const Equations& equations, Settings& settings) {
  const std::string name = "ts_arkimex_type";
  std::vector<Option>& options = settings.method.petsc_options;
  if (std::ranges::count(options, name, &Option::name) > 0) return;
  const double speed = speed_in_cells(domain, equations, domain.patch().time);
  const double tau = shortest_relaxation_time(domain, equations);
  const bool stiffest = tau == 0 || tau * speed < 1e-12 * domain.grid().length();
  const std::string tableau = stiffest ? "ars443" : "4";
  settings.resolved[name] = tableau;
  options.push_back({name, tableau, Layer::defaults, ""});
}

}  // namespace

double shortest_relaxation_time(const Domain& domain, const Equations& equations) {
  std::vector<double> state(domain.fields());
  double shortest = never;
  for (Index cell = 0; cell < domain.patch().cells; ++cell) {
    const auto [e, w] = domain.stiffness(cell);
    domain.get(cell, state);
    shortest = std::min(
        shortest,
        e == 0 ? 0 : e / (w * equations.relaxation_rates(state, domain.where(cell)).fastest));
  }
  return domain.comm().reduced(shortest, MPI_MIN);
}

void resolve_data_defaults(const Domain& domain, const Equations& equations, Settings& settings,
                           Console& console) {
  MethodSettings& method = settings.method;
  if (!method.watched_fields.empty() && method.eps1.empty()) {
    const std::vector<FieldScale> scales = scales_of_state(domain);
    for (const std::size_t field : method.watched_fields)
      method.eps1.push_back(default_eps1(scales[field]));
    settings.resolved["mood_eps1"] = list_value(method.eps1);
  }
  if (method.scheme == Scheme::petsc_ts) choose_tableau(domain, equations, settings);
  resolve_initial_layer(domain, equations, settings);
  for (std::size_t side = 0; side < 2 && !settings.grid.is_planar(); ++side) {
    if (settings.ends[side].kind == Boundary::dirichlet)
      complete_dirichlet_data(domain, equations, side, settings, console);
  }
}

}  // namespace catmood
