#pragma once

#include <span>

namespace catmood {

/// An unknown near zero is only known to the rounding of the other fields.
constexpr double newton_noise = 1e-13;

/// The implicit equation of one cell, in its relaxed fields, with the model erased.
class CellEquation {
 public:
  virtual void residual(std::span<const double> unknowns, std::span<double> values) const = 0;
  /// Column by column.
  virtual void jacobian(std::span<const double> unknowns, std::span<double> entries) const = 0;
  /// The magnitude of the cell's largest field.
  [[nodiscard]] virtual double state_size() const = 0;

 protected:
  ~CellEquation() = default;
};

/// Solves a lane that Newton's method and the substeps cannot, or are not to.
class CellSolver {
 public:
  /// Starts from `unknowns` and leaves the solution there. False if it finds none.
  virtual bool solve(const CellEquation& equation, std::span<double> unknowns) = 0;

 protected:
  ~CellSolver() = default;
};

struct LastResort {
  CellSolver* solver = nullptr;
  /// Whether it also takes the lanes that Newton's method has solved.
  bool takes_every_lane = false;
};

}  // namespace catmood
