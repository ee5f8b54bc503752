#include "solver/data_defaults.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "models/names.hpp"
#include "support/text.hpp"

namespace catmood {
namespace {

/// 1e-4 of the field's range; of its size if it is flat, and of 1 if it is zero.
double default_eps1(const Domain& domain, std::size_t field) {
  const auto [low, high] = std::ranges::minmax(domain.field(field));
  std::array extremes{-low, high};
  domain.comm().reduce(extremes, MPI_MAX);
  const double range = extremes[0] + extremes[1];
  const double size = std::max(extremes[0], extremes[1]);
  if (range > 1e-12 * size) return 1e-4 * range;
  return 1e-4 * (size > 0 ? size : 1);
}

void complete_dirichlet_data(const Domain& domain, std::size_t side, Settings& settings,
                             Console& console) {
  const ModelType& type = settings.model.type;
  std::vector<double> edge(domain.fields());
  domain.get(side == 0 ? 0 : domain.patch().cells - 1, edge);
  domain.comm().broadcast(edge, side == 0 ? 0 : domain.comm().size() - 1);
  auto& formulas = settings.ends[side].formulas;
  const bool partly_given = !formulas.empty();
  for (std::size_t f = 0; f < edge.size(); ++f) {
    if (std::ranges::any_of(formulas,
                            [&](const auto& given) { return field_of(type, given.variable) == f; }))
      continue;
    formulas.push_back({f, value_text(edge[f])});
    const std::string name = "bc_" + side_names[side] + "_" + lower_case(type.fields[f]);
    settings.resolved[name] = formulas.back().text;
    if (partly_given && f >= type.conserved()) {
      console.warn(name, fmt::format("-{} is not given, so it stays at the initial {}. Unless that "
                                     "is in equilibrium with the other boundary data, a stiff "
                                     "inflow depends on the scheme.\nGive it as a formula too.",
                                     name, formulas.back().text));
    }
  }
}

/// Type 4 is far more accurate than ars443, and cleaner at shocks. But its first stage evaluates
/// R / ε outright, which ars443 never does.
void choose_tableau(const Domain& domain, Settings& settings) {
  const std::string name = "ts_arkimex_type";
  std::vector<Option>& options = settings.method.petsc_options;
  if (std::ranges::count(options, name, &Option::name) > 0) return;
  const bool stiffest = settings.model.type.relaxed > 0 && domain.smallest_epsilon() < 1e-12;
  const std::string tableau = stiffest ? "ars443" : "4";
  settings.resolved[name] = tableau;
  options.push_back({name, tableau, Layer::defaults, ""});
}

}  // namespace

void resolve_data_defaults(const Domain& domain, Settings& settings, Console& console) {
  MethodSettings& method = settings.method;
  if (method.mood != MoodBounds::off && method.eps1.empty()) {
    for (const std::size_t field : method.watched_fields)
      method.eps1.push_back(default_eps1(domain, field));
    settings.resolved["mood_eps1"] = list_value(method.eps1);
  }
  if (method.scheme == Scheme::petsc_ts) choose_tableau(domain, settings);
  for (std::size_t side = 0; side < 2; ++side) {
    if (settings.ends[side].kind == Boundary::dirichlet)
      complete_dirichlet_data(domain, side, settings, console);
  }
}

}  // namespace catmood
