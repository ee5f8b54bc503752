#include "solver/boundary_data.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace catmood {

BoundaryData::BoundaryData(const Settings& settings, const Equations& equations)
    : equations_(equations), fields_(settings.model.type.fields.size()) {
  for (std::size_t side = 0; side < 2; ++side) {
    if (settings.ends[side].kind != Boundary::dirichlet) continue;
    sides_[side].emplace(settings.model.type, equations, settings.ends[side].formulas, "t");
    for (const VariableFormula& formula : settings.ends[side].formulas)
      varies_ = varies_ || !Formula(formula.text, "t").is_constant();
  }
}

bool BoundaryData::evaluate(double time, std::span<double> states) {
  for (std::size_t side = 0; side < 2; ++side) {
    auto& data = sides_[side];
    if (!data || data->evaluate(time, states.subspan(side * fields_, fields_))) continue;
    complaint_ = fmt::format("the boundary data (-bc_{}_*) at t = {:.9g} {}", side_names[side],
                             time, data->complaint());
    return false;
  }
  return true;
}

double BoundaryData::speed(std::span<const double> states) const {
  double fastest = 0;
  for (std::size_t side = 0; side < 2; ++side) {
    if (sides_[side])
      fastest = std::max(fastest, equations_.speed(states.subspan(side * fields_, fields_)));
  }
  return fastest;
}

}  // namespace catmood
