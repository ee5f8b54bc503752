#pragma once

#include <span>
#include <vector>

#include "initial/state_builder.hpp"
#include "settings/settings.hpp"
#include "text/formula.hpp"

namespace catmood {

/// States as a function of place or time: the user's formulas, and perhaps the columns of a file.
class FormulaData {
 public:
  FormulaData(const ModelType& type, const Equations& equations,
              std::span<const VariableFormula> formulas, const std::string& variables,
              const std::vector<std::size_t>& columns = {});

  /// False if there is no valid state; complaint() then says why.
  [[nodiscard]] bool evaluate(const Formula::Arguments& arguments, Where at,
                              std::span<double> state, std::span<const double> column_values = {});
  [[nodiscard]] const std::string& complaint() const { return builder_.complaint(); }
  [[nodiscard]] bool made_vacuum() const { return builder_.made_vacuum(); }

 private:
  std::vector<Formula> formulas_;
  std::vector<double> values_;
  StateBuilder builder_;
  /// The last values that gave a state, and that state. None where it depends on the place too.
  bool remembers_;
  std::vector<double> last_values_;
  std::vector<double> last_state_;
};

}  // namespace catmood
