#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "grid/domain.hpp"

namespace catmood {

/// The cells whose source the implicit stages of a TS cannot be trusted with. TS only transports
/// them, and each then follows its own ODE by substeps, as in the other schemes.
class TsSubsteps {
 public:
  TsSubsteps(const Domain& domain, const ModelType& type, const Equations& equations);

  /// Whether `choose` needs the rate of transport.
  [[nodiscard]] bool needs_transport() const { return nonlinear_; }
  /// Before a step, with -F(U)_x in the next state if it is needed. If `strict`, every cell is
  /// chosen on which Newton's method has to work.
  void choose(double dt, bool strict);
  /// Collective. After a step, chooses the cells that crossed an unstable root. True if the step
  /// must be repeated for that.
  bool choose_strays(double dt);
  /// Adds the source to the chosen cells of the next state. Returns the first on which that fails.
  std::optional<Index> follow(double dt);

  /// What TS is to use: ε = ∞ in the chosen cells.
  [[nodiscard]] Stiffness<double> stiffness(Index cell) const {
    return is_chosen(cell) ? Stiffness<double>{1, 0} : domain_.stiffness(cell);
  }
  [[nodiscard]] std::int64_t count() const { return count_; }

 private:
  [[nodiscard]] bool is_chosen(Index cell) const {
    return count_ > 0 && chosen_[static_cast<std::size_t>(cell)];
  }
  void add(Index cell);
  /// Loads the cell's present state and its next; `change_` becomes their difference.
  Equations::Ode ode_of(Index cell, double dt);

  const Domain& domain_;
  const Equations& equations_;
  bool nonlinear_;
  std::vector<bool> chosen_;
  std::int64_t count_ = 0;
  std::vector<double> start_;
  std::vector<double> change_;
  std::vector<double> end_;
};

}  // namespace catmood
