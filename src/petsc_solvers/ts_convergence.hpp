#pragma once

#include <petscsnes.h>

#include <vector>

#include "runtime/comm.hpp"
#include "runtime/petsc_vec.hpp"

namespace catmood {

/// PETSc's convergence test for the SNES of a TS stage, on norms that have no units.
///
/// A residual is divided by the diagonal of the Jacobian, which makes it a change of state. That
/// and the Newton step are measured against the largest value of their own field. Only maxima are
/// formed, so the verdict is the same on any number of ranks.
class TsConvergence {
 public:
  TsConvergence(const Comm& comm, std::size_t fields) : comm_(comm), maxima_(3 * fields) {}

  void attach(SNES snes, Mat jacobian);

 private:
  [[nodiscard]] SNESConvergedReason judge(SNES snes, PetscInt iteration, double residual_norm);

  Comm comm_;
  Mat jacobian_ = nullptr;
  OwnedVec diagonal_;
  /// Of the state, the step and the residual, for each field.
  std::vector<double> maxima_;
};

}  // namespace catmood
