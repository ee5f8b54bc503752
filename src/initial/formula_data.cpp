#include "initial/formula_data.hpp"

#include <algorithm>
#include <cmath>

#include "runtime/lists.hpp"

namespace catmood {

FormulaData::FormulaData(const ModelType& type, const Equations& equations,
                         std::span<const VariableFormula> formulas, const std::string& variables,
                         const std::vector<std::size_t>& columns)
    : values_(columns.size() + formulas.size()),
      builder_(type, equations,
               concatenated(columns, mapped(formulas, &VariableFormula::variable))),
      remembers_(!type.uses_places) {
  for (const VariableFormula& formula : formulas) formulas_.emplace_back(formula.text, variables);
}

bool FormulaData::evaluate(const Formula::Arguments& arguments, Where at, std::span<double> state,
                           std::span<const double> column_values) {
  auto value = std::ranges::copy(column_values, values_.begin()).out;
  for (const Formula& formula : formulas_) *value++ = formula(arguments);
  const auto same_bits = [](double a, double b) {
    return a == b && std::signbit(a) == std::signbit(b);
  };
  if (!last_state_.empty() && std::ranges::equal(values_, last_values_, same_bits)) {
    std::ranges::copy(last_state_, state.begin());
    return true;
  }
  if (!builder_.build(values_, at, state)) return false;
  if (remembers_) {
    last_values_ = values_;
    last_state_.assign(state.begin(), state.end());
  }
  return true;
}

}  // namespace catmood
