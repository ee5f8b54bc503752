#pragma once

#include <span>
#include <vector>

#include "catmood/binding/equations.hpp"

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
  /// Inwards.
  [[nodiscard]] double speed(std::size_t wave) const { return speeds_[wave]; }
  /// Whether a change is all rounding error, beside the state and what its waves make of it. That
  /// does not depend on the units.
  [[nodiscard]] bool is_negligible(std::span<const double> change,
                                   std::span<const double> state) const;
  [[nodiscard]] std::span<const double> direction(std::size_t wave) const;
  /// Keeps the part of a change of state that the leaving waves carry.
  void keep_leaving(std::span<double> change);

 private:
  [[nodiscard]] std::size_t count_faster_than(double part) const;

  const Equations& equations_;
  std::size_t size_;
  double inwards_;
  std::vector<double> jacobian_;
  std::vector<double> last_jacobian_;
  /// Inwards.
  std::vector<double> speeds_;
  std::vector<double> directions_;
};

/// Overwrites `right` with x, where `columns` x = right. False if the matrix is singular.
bool solve_dense(std::vector<double> columns, std::span<double> right);

}  // namespace catmood
