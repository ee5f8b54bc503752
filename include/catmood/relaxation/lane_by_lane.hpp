#pragma once

#include <cstddef>
#include <limits>
#include <span>

#include "catmood/relaxation/cell_solver.hpp"
#include "catmood/relaxation/local_equation.hpp"

namespace catmood {

/// One lane of a LocalEquation, as a CellEquation.
template <Model M, class T, class Weight>
class LaneEquation final : public CellEquation {
  using Equation = LocalEquation<M, T, Weight>;
  static constexpr std::size_t K = Equation::K;

 public:
  LaneEquation(const M& model, const Equation& equation, int lane)
      : model_(model), equation_(equation), lane_(lane) {}

  void residual(std::span<const double> unknowns, std::span<double> values) const override {
    extract(equation_.residual(model_, broadcast(unknowns)), values);
  }
  void jacobian(std::span<const double> unknowns, std::span<double> entries) const override {
    const Matrix<T, K> matrix = equation_.jacobian(model_, broadcast(unknowns));
    for (std::size_t j = 0; j < K; ++j) extract(matrix.columns[j], entries.subspan(j * K, K));
  }
  [[nodiscard]] double state_size() const override {
    return largest_magnitude(equation_.base).lanes()[lane_];
  }

  void extract(const State<T, K>& packs, std::span<double> values) const {
    for (std::size_t i = 0; i < K; ++i) values[i] = packs[i].lanes()[lane_];
  }
  static State<T, K> broadcast(std::span<const double> values) {
    return tabulate<K, T>([&](std::size_t i) { return values[i]; });
  }

 private:
  const M& model_;
  const Equation& equation_;
  int lane_;
};

/// Hands the `pending` lanes to the cell solver and keeps `r` in the others. A lane without a
/// solution becomes NaN, which MOOD or the redone step then deals with.
template <Model M, class T, class Weight>
[[gnu::noinline, gnu::cold]] State<T, relaxed_count<M>> solve_lane_by_lane(
    CellSolver& solver, M model, LocalEquation<M, T, Weight> equation, State<T, relaxed_count<M>> r,
    typename T::Mask pending) {
  constexpr std::size_t K = relaxed_count<M>;
  const auto start = tail<K>(equation.base);
  const auto solvable = is_finite(equation.residual(model, start));
  for (int lane = 0; lane < T::width; ++lane) {
    const auto here = pending && T::lane_numbers() == lane;
    if (!any(here)) continue;
    const LaneEquation<M, T, Weight> cell(model, equation, lane);
    std::array<double, K> unknowns{};
    cell.extract(start, unknowns);
    if (!any(here && solvable) || !solver.solve(cell, unknowns)) {
      unknowns.fill(std::numeric_limits<double>::quiet_NaN());
    }
    r = select(here, cell.broadcast(unknowns), r);
  }
  return r;
}

}  // namespace catmood
