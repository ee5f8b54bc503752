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
class SnesCellSolver final : public CellSolver {
 public:
  /// Collective.
  SnesCellSolver(const Comm& comm, std::size_t unknowns, std::vector<Option> options,
                 Timings& timings);

  bool solve(const CellEquation& equation, std::span<double> unknowns) override;

  [[nodiscard]] std::int64_t solves() const { return solves_; }
  /// PETSc's name for why a solve diverged, if one has since the last call; else null.
  const char* take_failure() { return std::exchange(failure_, nullptr); }

 private:
  void set_up();
  void choose_scaling(std::span<const double> start);
  /// The scaled residual or Jacobian, of the scaled unknowns.
  void unscale(Vec scaled);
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
  std::int64_t solves_ = 0;
  const char* failure_ = nullptr;
};

/// One of those for each size of equation that a scheme has.
class SnesCellSolvers final : public CellSolver {
 public:
  /// Collective.
  SnesCellSolvers(const Comm& comm, const std::vector<std::size_t>& sizes,
                  const std::vector<Option>& options, Timings& timings);

  bool solve(const CellEquation& equation, std::span<double> unknowns) override {
    return by_size_.at(unknowns.size()).solve(equation, unknowns);
  }
  [[nodiscard]] std::int64_t solves() const;
  const char* take_failure();

 private:
  std::map<std::size_t, SnesCellSolver> by_size_;
};

}  // namespace catmood
