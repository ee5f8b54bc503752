#include "initial/formula_data.hpp"

#include <algorithm>

#include "runtime/lists.hpp"

namespace catmood {

FormulaData::FormulaData(const ModelType& type, const Equations& equations,
                         std::span<const VariableFormula> formulas, const std::string& argument,
                         const std::vector<std::size_t>& columns)
    : values_(columns.size() + formulas.size()),
      builder_(type, equations,
               concatenated(columns, mapped(formulas, &VariableFormula::variable))) {
  for (const VariableFormula& formula : formulas) formulas_.emplace_back(formula.text, argument);
}

bool FormulaData::evaluate(double argument, Where at, std::span<double> state,
                           std::span<const double> column_values) {
  auto value = std::ranges::copy(column_values, values_.begin()).out;
  for (const Formula& formula : formulas_) *value++ = formula(argument);
  return builder_.build(values_, at, state);
}

}  // namespace catmood
