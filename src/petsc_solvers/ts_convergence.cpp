#include "petsc_solvers/ts_convergence.hpp"

#include <algorithm>
#include <cmath>

namespace catmood {

void TsConvergence::attach(SNES snes, Mat jacobian) {
  jacobian_ = jacobian;
  check_petsc(MatCreateVecs(jacobian, nullptr, diagonal_.address()));
  const auto test = [](SNES solver, PetscInt iteration, PetscReal, PetscReal, PetscReal residual,
                       SNESConvergedReason* reason, void* self) {
    return petsc_callback(
        [&] { *reason = static_cast<TsConvergence*>(self)->judge(solver, iteration, residual); });
  };
  check_petsc(SNESSetConvergenceTest(snes, test, this, nullptr));
}

SNESConvergedReason TsConvergence::judge(SNES snes, PetscInt iteration, double residual_norm) {
  SNESConvergedReason reason = SNES_CONVERGED_ITERATING;
  Vec step = nullptr;
  check_petsc(SNESGetSolutionUpdate(snes, &step));
  if (iteration == 0 || step == nullptr || !std::isfinite(residual_norm)) {
    // There is no Jacobian yet. A norm of 1 makes -snes_rtol relative to the fields themselves.
    const bool plain = residual_norm == 0 || !std::isfinite(residual_norm);
    check_petsc(
        SNESConvergedDefault(snes, iteration, 1, 1, plain ? residual_norm : 1, &reason, nullptr));
    return reason;
  }

  Vec state = nullptr;
  Vec residual = nullptr;
  PetscInt size = 0;
  check_petsc(SNESGetSolution(snes, &state));
  check_petsc(SNESGetFunction(snes, &residual, nullptr, nullptr));
  check_petsc(MatGetDiagonal(jacobian_, diagonal_));
  check_petsc(VecGetLocalSize(state, &size));
  const VecReading U(state);
  const VecReading change(step);
  const VecReading F(residual);
  const VecReading slope(diagonal_);
  std::ranges::fill(maxima_, 0);
  for (PetscInt at = 0; at < size;) {
    for (std::size_t i = 0; i < maxima_.size(); i += 3, ++at) {
      maxima_[i] = std::max(maxima_[i], std::abs(U.data()[at]));
      maxima_[i + 1] = std::max(maxima_[i + 1], std::abs(change.data()[at]));
      maxima_[i + 2] = std::max(maxima_[i + 2], std::abs(F.data()[at] / slope.data()[at]));
    }
  }
  comm_.reduce(maxima_, MPI_MAX);

  // A field near zero is only known to the rounding of the others.
  double floor = 0;
  for (std::size_t i = 0; i < maxima_.size() && iteration >= 8; i += 3)
    floor = std::max(floor, 1e-3 * maxima_[i]);
  double step_norm = 0;
  double defect_norm = 0;
  for (std::size_t i = 0; i < maxima_.size(); i += 3) {
    step_norm = std::max(step_norm, maxima_[i + 1] / (maxima_[i] + floor));
    defect_norm = std::max(defect_norm, maxima_[i + 2] / (maxima_[i] + floor));
  }
  check_petsc(SNESConvergedDefault(snes, iteration, 1, step_norm, std::min(defect_norm, 1.0),
                                   &reason, nullptr));
  return reason;
}

}  // namespace catmood
