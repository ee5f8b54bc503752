#pragma once

#include <array>
#include <optional>
#include <span>

#include "solver/formula_data.hpp"

namespace catmood {

/// The Dirichlet states. Every rank evaluates both ends, so that all meet an error together.
class BoundaryData {
 public:
  BoundaryData(const Settings& settings, const Equations& equations);

  /// Fills [side][field], where a side has Dirichlet data. False if a state is not valid.
  [[nodiscard]] bool evaluate(double time, std::span<double> states);
  /// Whether any of them depends on t.
  [[nodiscard]] bool varies() const { return varies_; }
  /// Why the last evaluation failed.
  [[nodiscard]] const std::string& complaint() const { return complaint_; }
  /// The largest speed of the Dirichlet states among [side][field]; 0 if there are none.
  [[nodiscard]] double speed(std::span<const double> states) const;

 private:
  const Equations& equations_;
  std::size_t fields_;
  std::array<std::optional<FormulaData>, 2> sides_;
  bool varies_ = false;
  std::string complaint_;
};

}  // namespace catmood
