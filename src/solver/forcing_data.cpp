#include "solver/forcing_data.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "catmood/relaxation/radau_table.hpp"
#include "support/text.hpp"

namespace catmood {

// A face reads two cells on each side.
ForcingData::ForcingData(const Domain& domain, const Settings& settings)
    : domain_(domain), model_(settings.model), depth_(settings.method.reach() + 2) {
  for (const VariableFormula& given : model_.forcing) {
    formulas_.emplace_back(given.text, forcing_variables);
    varies_ = varies_ || formulas_.back().uses("t");
  }
  domain.comm().together([&] {
    arrays_ = FieldArrays(radau::c.size() * domain.fields(), domain.patch().cells, depth_);
  });
}

double ForcingData::bytes_a_cell(const Settings& settings) {
  return static_cast<double>(radau::c.size() * settings.model.forcing.size() * sizeof(double));
}

Fields ForcingData::evaluate(double time, double dt) {
  if (std::exchange(evaluated_, true) && !varies_) return arrays_.view();
  domain_.comm().together([&] {
    for (std::size_t node = 0; node < radau::c.size(); ++node) {
      for (std::size_t which = 0; which < formulas_.size(); ++which) {
        evaluate_field(which, time + radau::c[node] * dt,
                       arrays_.view()[node * domain_.fields() + model_.forcing[which].variable]);
      }
    }
  });
  return arrays_.view();
}

void ForcingData::evaluate_field(std::size_t which, double time, double* values) const {
  const Patch& patch = domain_.patch();
  const Grid& grid = domain_.grid();
  const bool periodic = patch.ends[0] == Boundary::periodic;
  for (Index cell = -depth_; cell < patch.cells + depth_; ++cell) {
    const Index number = domain_.own().begin + cell;
    const double inside = grid.inside(2 * number + 1, periodic);
    const double epsilon = domain_.epsilon(cell);
    values[cell] = formulas_[which](periodic ? inside : grid.centre(number), time, epsilon);
    // A formula need not hold beyond the ends.
    if (!std::isfinite(values[cell])) values[cell] = formulas_[which](inside, time, epsilon);
    if (std::isfinite(values[cell])) continue;
    throw RunError(fmt::format("-forcing_{} is {} at x = {:.9g}, t = {:.9g}",
                               lower_case(model_.type.fields[model_.forcing[which].variable]),
                               values[cell], inside, time));
  }
}

}  // namespace catmood
