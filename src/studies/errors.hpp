#pragma once

#include <optional>
#include <span>
#include <vector>

#include "exact/exact_solution.hpp"
#include "solver/solver.hpp"

// All are collective. Those that visit every cell may throw Stopped.

namespace catmood {

struct Norms {
  double l1 = 0;
  double l2 = 0;
  double linf = 0;
};

/// Gathers the norms of one field's error, a cell at a time.
class NormSum {
 public:
  void add(double error);
  [[nodiscard]] Norms over_ranks(const Comm& comm, double cell_volume) const;

 private:
  long double sizes_ = 0;
  long double squares_ = 0;
  double largest_ = 0;
};

/// The solution of the solver's case at that time, if one is known and fits the data in every cell.
std::optional<ExactSolution> exact_solution_for(const Solver& solver, double time);

/// That of -exact_NAME, in this rank's cells, for as long as the solver lives. Its `in_cell` throws
/// InputError where the formulas give none.
ExactSolution given_solution(const Solver& solver, double time);

/// What exact_solution_for() and errors_against() would take, judged by a few cells.
std::optional<double> seconds_to_compare(const Solver& solver);

std::vector<Norms> errors_against(const Domain& domain, const ExactSolution& truth);

/// Not collective.
inline void state_in(const Domain& domain, const ExactSolution& truth, Index cell,
                     std::span<double> state) {
  if (truth.in_cell)
    truth.in_cell(cell, state);
  else
    truth.state(domain.x(cell), state);
}

}  // namespace catmood
