#pragma once

#include <mpi.h>

#include <map>
#include <string>
#include <vector>

#include "results/ledger.hpp"
#include "solver/solver.hpp"
#include "studies/errors.hpp"

namespace catmood::test {

/// [field][cell], row after row
using Table = std::vector<std::vector<double>>;

/// A solver, set up from options as in an options file.
class Case {
 public:
  explicit Case(const std::string& options, MPI_Comm handle = MPI_COMM_SELF);

  /// To the end.
  Case& run();
  /// The whole grid, on every rank.
  [[nodiscard]] Table state() const;
  [[nodiscard]] Ledger ledger() const { return solver.ledger(); }
  /// Of each sum that the equations conserve, by its name.
  [[nodiscard]] std::map<std::string, double> defects() const;
  /// Of the first field. Fails the test if no exact solution applies.
  [[nodiscard]] double l1_error() const;

  Comm comm;
  Console console;
  Timings timings;
  Solver solver;
};

Table solve(const std::string& options);
double largest_difference(const Table& a, const Table& b);
double total_variation(const std::vector<double>& values);
/// The order of the first field by self-convergence, on `cells`, twice and four times as many.
double self_convergence_order(const std::string& options, int cells);
/// The order of the worst error over ε = 1, 0.1, ..., 1e-14 and 0, in the field where it is least.
double uniform_order(const std::string& options, int cells);
/// What a whole run prints on standard error.
std::string warnings_of(const std::string& options);

}  // namespace catmood::test
