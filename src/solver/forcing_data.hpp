#pragma once

#include <vector>

#include "grid/domain.hpp"
#include "settings/settings.hpp"
#include "text/formula.hpp"

namespace catmood {

/// The values of -forcing_* during one step, as Patch::forcing wants them.
class ForcingData {
 public:
  ForcingData(const Domain& domain, const Settings& settings);

  /// Only forced fields count: the arrays of the others are never written, and take no memory.
  static double bytes_a_cell(const Settings& settings);

  /// Collective. Throws RunError if a value is not finite.
  ForcingArrays evaluate(double time, double dt);

 private:
  struct Term {
    Formula formula;
    std::size_t field;
    bool steady;
    bool uniform;
  };

  void evaluate_terms(double time, double dt) const;
  [[nodiscard]] double value_in(const Term& term, Index cell, double time) const;

  const Domain& domain_;
  const ModelType& type_;
  std::vector<Term> terms_;
  ForcingArrays arrays_;
  Range cells_;
  FieldArrays storage_;
  bool evaluated_ = false;
};

}  // namespace catmood
