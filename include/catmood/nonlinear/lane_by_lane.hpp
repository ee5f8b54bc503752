#pragma once

#include <array>
#include <cstddef>
#include <limits>
#include <span>

#include "catmood/nonlinear/cell_solver.hpp"
#include "catmood/nonlinear/local_equation.hpp"

namespace catmood {

/// One lane of an equation on packs, as a CellEquation.
template <Model M, class T, class Equation>
class LaneEquation final : public CellEquation {
  static constexpr std::size_t size = Equation::size;

 public:
  LaneEquation(const M& model, const Equation& equation, double state_size, int lane)
      : model_(model), equation_(equation), state_size_(state_size), lane_(lane) {}

  void residual(std::span<const double> unknowns, std::span<double> values) const override {
    extract(linearised(unknowns).residual, values);
  }
  void jacobian(std::span<const double> unknowns, std::span<double> entries) const override {
    const Matrix<T, size> matrix = linearised(unknowns).jacobian;
    for (std::size_t j = 0; j < size; ++j) extract(matrix.columns[j], entries.subspan(j * size));
  }
  [[nodiscard]] double state_size() const override { return state_size_; }

  void extract(const State<T, size>& packs, std::span<double> values) const {
    for (std::size_t i = 0; i < size; ++i) values[i] = packs[i].lanes()[lane_];
  }
  static State<T, size> broadcast(std::span<const double> values) {
    return tabulate<size, T>([&](std::size_t i) { return values[i]; });
  }
  [[gnu::noinline]] Linearised<T, size, relaxed_count<M>> linearised(
      std::span<const double> unknowns) const {
    return equation_.linearised(model_, broadcast(unknowns));
  }

 private:
  const M& model_;
  const Equation& equation_;
  double state_size_;
  int lane_;
};

/// Hands the `pending` lanes to the cell solver, which begins at `start`, and keeps `r` in the
/// others. A lane without a solution becomes NaN, which MOOD or the redone step then deals with.
template <Model M, class T, class Equation>
[[gnu::noinline, gnu::cold]] void solve_lane_by_lane(CellSolver* solver, const M& model,
                                                     const Equation& equation,
                                                     const State<T, Equation::size>& start,
                                                     State<T, Equation::size>& r,
                                                     typename T::Mask pending) {
  const auto sizes = largest_magnitude(equation.state(start, 0)).lanes();
  for (int lane = 0; lane < T::width; ++lane) {
    const auto here = pending && T::lane_numbers() == lane;
    if (!any(here)) continue;
    const LaneEquation<M, T, Equation> cell(model, equation, sizes[lane], lane);
    std::array<double, Equation::size> unknowns{};
    cell.extract(start, unknowns);
    const bool solvable = any(here && is_finite(cell.linearised(unknowns).residual));
    if (!solvable || solver == nullptr || !solver->solve(cell, unknowns))
      unknowns.fill(std::numeric_limits<double>::quiet_NaN());
    r = select(here, cell.broadcast(unknowns), r);
  }
}

}  // namespace catmood
