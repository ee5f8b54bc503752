#pragma once

#include <span>
#include <vector>

#include "catmood/binding/equations.hpp"
#include "numerics/linear_algebra.hpp"

namespace catmood {

/// The waves of the flux at an end of the grid, from the one that enters fastest to the one that
/// leaves fastest.
class EndWaves {
 public:
  /// `inwards` is 1 at the left end, and -1 at the right.
  EndWaves(const Equations& equations, std::size_t fields, double inwards);

  void find(std::span<const double> state, Where at);

  /// The waves that enter, and those that do not leave. They differ by the ones that stand still.
  [[nodiscard]] std::size_t entering() const;
  [[nodiscard]] std::size_t not_leaving() const;
  /// Positive if the wave enters.
  [[nodiscard]] double speed(std::size_t wave) const { return inward_speed(order_[wave]); }
  /// Whether a change is within rounding of |U| + |A| |U| / (the fastest speed), where A = ∂F/∂U.
  /// That does not depend on the units.
  [[nodiscard]] bool is_negligible(std::span<const double> change,
                                   std::span<const double> state) const;
  [[nodiscard]] std::span<const double> direction(std::size_t wave) const {
    return modes_.vector_of(order_[wave]);
  }
  /// Keeps the part of a change of state that the leaving waves carry.
  void keep_leaving(std::span<double> change) const;

 private:
  [[nodiscard]] double inward_speed(std::size_t mode) const {
    return inwards_ * modes_.values()[mode].real();
  }
  [[nodiscard]] double fastest() const;
  [[nodiscard]] std::size_t count_faster_than(double part) const;

  const Equations& equations_;
  std::size_t size_;
  double inwards_;
  std::vector<double> jacobian_;
  Eigensystem modes_;
  /// The mode of each wave.
  std::vector<std::size_t> order_;
};

}  // namespace catmood
