#include "solver/forcing_data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "catmood/relaxation/radau_table.hpp"
#include "text/text.hpp"

namespace catmood {

ForcingData::ForcingData(const Domain& domain, const Settings& settings)
    : domain_(domain), type_(settings.model.type) {
  for (const VariableFormula& given : settings.model.forcing) {
    Formula formula(given.text, forcing_variables);
    const bool steady = !formula.uses("t");
    const bool uniform =
        !formula.uses("x") && !(formula.uses("epsilon") && settings.model.epsilon_varies());
    arrays_.stiff = arrays_.stiff || (!steady && given.variable >= type_.conserved());
    terms_.push_back({std::move(formula), given.variable, steady, uniform});
  }
  arrays_.steady = std::ranges::all_of(terms_, &Term::steady);
  arrays_.uniform = std::ranges::all_of(terms_, &Term::uniform);
  // A face reads two cells on each side.
  const Index depth = settings.method.reach() * domain.steps_at_once() + 2;
  cells_ = arrays_.uniform ? Range{0, type_.vector_width}.grown(2)
                           : Range{0, domain.patch().cells}.grown(depth);
  domain.comm().together(
      [&] { storage_ = FieldArrays(ForcingArrays::rows * domain.fields(), cells_.end, depth); });
  arrays_.values = storage_.view();
}

double ForcingData::bytes_a_cell(const Settings& settings) {
  return static_cast<double>(ForcingArrays::rows * settings.model.forcing.size() * sizeof(double));
}

ForcingArrays ForcingData::evaluate(double time, double dt) {
  // All ranks find the same in a uniform forcing, errors too.
  if (arrays_.uniform)
    evaluate_terms(time, dt);
  else if (!evaluated_ || !arrays_.steady)
    domain_.comm().together([&] { evaluate_terms(time, dt); });
  evaluated_ = true;
  return arrays_;
}

void ForcingData::evaluate_terms(double time, double dt) const {
  for (const Term& term : terms_) {
    if (term.steady && evaluated_) continue;
    const auto row = [&](std::size_t which) {
      return arrays_.values[which * domain_.fields() + term.field];
    };
    const std::size_t rows = arrays_.steady ? 1 : std::size_t{ForcingArrays::rows};
    const Range distinct = term.uniform ? Range{0, 1} : cells_;
    for (Index cell = distinct.begin; cell < distinct.end; ++cell) {
      std::array<double, ForcingArrays::rows> values{};
      if (term.steady) values.fill(value_in(term, cell, time));
      for (std::size_t node = 0; node < radau::c.size() && !term.steady; ++node) {
        values[node] = value_in(term, cell, time + radau::c[node] * dt);
        values[ForcingArrays::for_mean] += radau::early[node] * values[node];
        values[ForcingArrays::for_end] += radau::a[2][node] * values[node];
      }
      const Range alike = term.uniform ? cells_ : Range{cell, cell + 1};
      for (std::size_t n = 0; n < rows; ++n)
        std::fill(row(n) + alike.begin, row(n) + alike.end, values[n]);
    }
  }
}

double ForcingData::value_in(const Term& term, Index cell, double time) const {
  const Grid& grid = domain_.grid();
  const bool periodic = domain_.patch().ends[0] == Boundary::periodic;
  const Index number = domain_.own().begin + cell;
  const double inside = grid.inside(2 * number + 1, periodic);
  const double epsilon = domain_.epsilon(cell);
  double value = term.formula(periodic ? inside : grid.centre(number), time, epsilon);
  // A formula need not hold beyond the ends.
  if (!std::isfinite(value)) value = term.formula(inside, time, epsilon);
  if (std::isfinite(value)) return value;
  throw RunError(fmt::format("-forcing_{} is {} at {}t = {:.9g}",
                             lower_case(type_.fields[term.field]), value,
                             term.uniform ? "" : fmt::format("x = {:.9g}, ", inside), time));
}

}  // namespace catmood
