#pragma once

#include <vector>

#include "grid/domain.hpp"
#include "options/settings.hpp"
#include "support/formula.hpp"

namespace catmood {

/// The values of -forcing_* during one step, as Patch::forcing wants them.
class ForcingData {
 public:
  ForcingData(const Domain& domain, const Settings& settings);

  /// The arrays of the other fields are never written, and so take no memory.
  static double bytes_a_cell(const Settings& settings);

  /// Collective. Throws RunError if a value is not finite.
  Fields evaluate(double time, double dt);

 private:
  void evaluate_field(std::size_t which, double time, double* values) const;

  const Domain& domain_;
  const ModelSettings& model_;
  std::vector<Formula> formulas_;
  Index depth_;
  FieldArrays arrays_;
  bool varies_ = false;
  bool evaluated_ = false;
};

}  // namespace catmood
