#include "boundaries/boundary_data.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "models/names.hpp"

namespace catmood {
namespace {

constexpr std::size_t observed_cells = 4;

}  // namespace

BoundaryData::BoundaryData(const Domain& domain, const Settings& settings,
                           const Equations& equations)
    : domain_(domain), type_(settings.model.type), equations_(equations) {
  if (type_.is_planar()) {
    varies_ = plane_.emplace(domain, settings, equations).varies();
    return;
  }
  for (std::size_t number = 0; number < 2; ++number) {
    const EndSettings& end = settings.ends[number];
    Side& side = sides_[number];
    side.table = end.table;
    side.variables = end.variables();
    side.values.resize(side.variables.size());
    for (const VariableFormula& formula : end.formulas)
      side.formulas.emplace_back(formula.text, "t");
    varies_ = varies_ || side.table || !std::ranges::all_of(side.formulas, &Formula::is_constant);
    if (end.kind == Boundary::dirichlet) side.dirichlet.emplace(type_, equations, side.variables);
    if (end.kind == Boundary::characteristic) {
      side.open.emplace(type_, equations, number, side.variables);
      edges_.resize(2 * observed_cells * domain.fields());
    }
  }
  observe();
}

void BoundaryData::observe() {
  if (edges_.empty()) return;
  const std::size_t fields = domain_.fields();
  const Patch& patch = domain_.patch();
  const auto cells_at = [&](std::size_t side) {
    return std::span(edges_).subspan(side * observed_cells * fields, observed_cells * fields);
  };
  std::ranges::fill(edges_, 0);
  for (std::size_t side = 0; side < 2; ++side) {
    for (std::size_t n = 0; n < observed_cells && patch.has_boundary(side); ++n) {
      const Index cell =
          side == 0 ? static_cast<Index>(n) : patch.cells - 1 - static_cast<Index>(n);
      equations_.carry_to_end(patch, side, cell, domain_.end(side, patch.time),
                              cells_at(side).subspan(n * fields, fields));
    }
  }
  domain_.comm().reduce(edges_, MPI_SUM);
  // Adding 0 turns -0 into 0, as the sum over several ranks does.
  for (double& value : edges_) value += 0.0;
  for (std::size_t side = 0; side < 2; ++side) {
    if (auto& open = sides_[side].open)
      open->observe(cells_at(side), domain_.end(side, patch.time));
  }
}

std::string BoundaryData::evaluate(Side& side, Where at, std::span<double> state) const {
  if (side.table && !side.table->evaluate(at.time, side.values))
    return fmt::format("are missing: the table ends at t = {}", side.table->last_time());
  auto value = side.values.end() - std::ssize(side.formulas);
  for (const Formula& formula : side.formulas) *value++ = formula(at.time);
  if (side.dirichlet && !side.dirichlet->build(side.values, at, state))
    return side.dirichlet->complaint();
  if (!side.open) return {};
  const OpenEnd::Fit fit = side.open->impose(side.values, at, state);
  side.choked = fit == OpenEnd::Fit::choked;
  if (fit == OpenEnd::Fit::none)
    return "fit no admissible state: " + values_text(type_, side.variables, side.values);
  return {};
}

bool BoundaryData::evaluate(double time, std::span<double> states) {
  if (plane_) return (complaint_ = plane_->evaluate(time)).empty();
  const std::size_t fields = domain_.fields();
  for (std::size_t side = 0; side < 2; ++side) {
    const std::string cause =
        evaluate(sides_[side], domain_.end(side, time), states.subspan(side * fields, fields));
    if (cause.empty()) continue;
    complaint_ =
        fmt::format("the boundary data (-bc_{}_*) at t = {:.9g} {}", side_names[side], time, cause);
    return false;
  }
  return true;
}

void BoundaryData::fill_halo(Domain& domain) {
  if (plane_)
    plane_->fill_ghosts(domain);
  else
    domain.fill_halo(domain.patch().current);
}

void BoundaryData::widen(std::span<double> extremes, std::span<const double> states) const {
  const std::size_t fields = domain_.fields();
  for (std::size_t i = 0; i < extremes.size(); ++i) {
    if (plane_) extremes[i] = std::max(extremes[i], plane_->extremes()[i]);
    if (plane_ || !has_state(domain_.patch().ends[i / fields])) continue;
    extremes[i % fields] = std::max(extremes[i % fields], -states[i]);
    extremes[fields + i % fields] = std::max(extremes[fields + i % fields], states[i]);
  }
}

double BoundaryData::speed(std::span<const double> states) const {
  if (plane_) return plane_->speed();
  const std::size_t fields = domain_.fields();
  double fastest = 0;
  for (std::size_t side = 0; side < 2; ++side) {
    if (!has_state(domain_.patch().ends[side])) continue;
    fastest = std::max(fastest, equations_.speed(states.subspan(side * fields, fields),
                                                 domain_.end(side, domain_.patch().time)));
  }
  return fastest;
}

double BoundaryData::next_row(double time) const {
  double next = never;
  for (const Side& side : sides_) {
    if (side.table) next = std::min(next, side.table->next_row(time));
  }
  return next;
}

void BoundaryData::check_choking(Console& console) const {
  for (std::size_t number = 0; number < 2; ++number) {
    const Side& side = sides_[number];
    if (!side.choked) continue;
    console.warn(side_names[number] + " choked",
                 "at t = {:.6g} the {} end cannot get its {}: the flow leaves there as "
                 "fast as its waves, or nothing is left to flow.\n"
                 "It leaves freely until it can meet the data again.",
                 domain_.patch().time, side_names[number],
                 assignments(type_, side.variables, side.values));
  }
}

void BoundaryData::check_counts(std::span<const double> states, Console& console) const {
  const std::size_t fields = domain_.fields();
  const double time = domain_.patch().time;
  for (std::size_t side = 0; side < 2; ++side) {
    const auto& open = sides_[side].open;
    if (!open || sides_[side].choked) continue;
    const std::string misfit =
        open->misfit(states.subspan(side * fields, fields), domain_.end(side, time));
    if (misfit.empty()) continue;
    console.warn(side_names[side] + misfit, "at t = {:.6g} the {} end has {}", time,
                 side_names[side], misfit);
  }
}

}  // namespace catmood
