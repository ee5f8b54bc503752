#pragma once

#include <petscsnes.h>

#include <cstdint>
#include <map>
#include <vector>

#include "catmood/nonlinear/cell_solver.hpp"
#include "petsc_solvers/solver_options.hpp"
#include "runtime/petsc_vec.hpp"
#include "runtime/timings.hpp"

namespace catmood {

/// A PETSc SNES for the relaxed fields of one cell, under the options prefix -source_.
///
/// SNES sees the equation multiplied by its inverse Jacobian at the start, in units of the cell's
/// own values. Its tolerances then measure the Newton step, whatever ε and the units are.
class SnesCellSolver {
 public:
  /// Collective.
  SnesCellSolver(const Comm& comm, std::size_t unknowns, std::vector<Option> options,
                 Timings& timings);

  /// Returns PETSc's name for why it has diverged, or null.
  const char* solve(const CellEquation& equation, std::span<double> unknowns);

 private:
  void set_up();
  void choose_scaling(std::span<const double> start);
  void unscale(Vec scaled);
  /// The scaled residual or Jacobian, of the scaled unknowns.
  void residual(Vec scaled, Vec values);
  void jacobian(Vec scaled, Mat matrix, Mat preconditioner);
  void precondition(const double* in, double factor, double* out) const;

  std::size_t size_;
  SolverOptions options_;
  Timings& timings_;
  Owned<SNES, SNESDestroy> snes_;
  OwnedVec solution_;
  OwnedVec residual_;
  Owned<Mat, MatDestroy> jacobian_;

  const CellEquation* equation_ = nullptr;
  double unit_ = 1;
  std::vector<double> inverse_;
  std::vector<double> unknowns_;
  std::vector<double> work_;
};

/// One of those for each size of equation that a scheme has.
class SnesCellSolvers final : public CellSolver {
 public:
  /// Collective.
  SnesCellSolvers(const Comm& comm, const std::vector<std::size_t>& sizes,
                  const std::vector<Option>& options, Timings& timings) {
    for (const std::size_t size : sizes) by_size_.try_emplace(size, comm, size, options, timings);
  }

  bool solve(const CellEquation& equation, std::span<double> unknowns) override {
    ++solves;
    const char* const reason = by_size_.at(unknowns.size()).solve(equation, unknowns);
    if (reason != nullptr) failure = reason;
    return reason == nullptr;
  }

  /// Since the owner last reset them: the number of solves, and the last reason of a divergence.
  std::int64_t solves = 0;
  const char* failure = nullptr;

 private:
  std::map<std::size_t, SnesCellSolver> by_size_;
};

}  // namespace catmood
