#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "initial/state_builder.hpp"
#include "models/names.hpp"
#include "studies/errors.hpp"
#include "text/formula.hpp"

namespace catmood {

ExactSolution given_solution(const Solver& solver, double time) {
  const ModelType& type = solver.settings().model.type;
  ExactSolution solution{"the formulas of -exact_*", {}};
  const auto formulas = std::make_shared<std::vector<Formula>>();
  std::vector<std::size_t> variables;
  std::vector<std::size_t> fields;
  for (const auto& [variable, text] : solver.settings().exact) {
    formulas->emplace_back(text, exact_variables(type));
    variables.push_back(variable);
    fields.push_back(field_of(type, variable));
  }
  for (std::size_t f = 0; f < type.fields.size(); ++f) {
    if (std::ranges::count(fields, f) == 0) solution.unknown.push_back(f);
  }
  const auto builder = std::make_shared<StateBuilder>(type, solver.equations(), variables);

  solution.in_cell = [=, &type, &domain = solver.domain()](Index cell, std::span<double> state) {
    std::vector<double> values;
    for (const Formula& formula : *formulas)
      values.push_back(formula({domain.x(cell), time, domain.epsilon(cell), domain.y(cell)}));
    const auto refuse = [&](const std::string& cause) {
      throw InputError(fmt::format("the formulas of -exact_* at {}, t = {:.9g} {}",
                                   domain.place(cell), time, cause));
    };
    if (variables != fields) {
      if (!builder->build(values, {domain.where(cell).places, time}, state))
        refuse(builder->complaint());
      return;
    }
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (!std::isfinite(values[i]))
        refuse("are not finite: " + values_text(type, variables, values));
      state[fields[i]] = values[i];
    }
  };
  return solution;
}

}  // namespace catmood
