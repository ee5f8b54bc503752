#include "petsc_solvers/snes_cell_solver.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numerics/linear_algebra.hpp"

namespace catmood {
namespace {

void set_identity(std::span<double> matrix, std::size_t size) {
  for (std::size_t i = 0; i < size * size; ++i) matrix[i] = i % (size + 1) == 0 ? 1 : 0;
}

/// Gauss-Jordan elimination on columns. Leaves the identity if the matrix is singular.
void invert(std::span<double> matrix, std::span<double> inverse, std::size_t size) {
  set_identity(inverse, size);
  for (std::size_t pivot = 0; pivot < size; ++pivot) {
    const auto column = matrix.subspan(pivot * size, size);
    const auto largest = std::ranges::max_element(column.subspan(pivot), {},
                                                  [](double entry) { return std::abs(entry); });
    const auto best = static_cast<std::size_t>(largest - column.begin());
    std::swap(column[pivot], column[best]);
    const auto eliminate = [&](std::span<double> other) {
      std::swap(other[pivot], other[best]);
      other[pivot] /= column[pivot];
      for (std::size_t row = 0; row < size; ++row)
        other[row] -= row == pivot ? 0 : column[row] * other[pivot];
    };
    for (std::size_t j = pivot + 1; j < size; ++j) eliminate(matrix.subspan(j * size, size));
    for (std::size_t j = 0; j < size; ++j) eliminate(inverse.subspan(j * size, size));
  }
  if (!all_finite(inverse)) set_identity(inverse, size);
}

}  // namespace

SnesCellSolver::SnesCellSolver(const Comm& comm, std::size_t unknowns, std::vector<Option> options,
                               Timings& timings)
    : size_(unknowns),
      options_(std::move(options)),
      timings_(timings),
      inverse_(unknowns * unknowns),
      unknowns_(unknowns),
      work_(unknowns * unknowns) {
  options_.configure(comm, [&] { set_up(); });
}

void SnesCellSolver::set_up() {
  const auto size = static_cast<PetscInt>(size_);
  check_petsc(VecCreateSeq(PETSC_COMM_SELF, size, solution_.address()));
  check_petsc(VecDuplicate(solution_, residual_.address()));
  check_petsc(MatCreateSeqDense(PETSC_COMM_SELF, size, size, nullptr, jacobian_.address()));
  check_petsc(SNESCreate(PETSC_COMM_SELF, snes_.address()));
  check_petsc(SNESSetOptionsPrefix(snes_, "source_"));
  const auto on_residual = [](SNES, Vec scaled, Vec values, void* self) {
    return petsc_callback([&] { static_cast<SnesCellSolver*>(self)->residual(scaled, values); });
  };
  const auto on_jacobian = [](SNES, Vec scaled, Mat matrix, Mat preconditioner, void* self) {
    return petsc_callback(
        [&] { static_cast<SnesCellSolver*>(self)->jacobian(scaled, matrix, preconditioner); });
  };
  check_petsc(SNESSetFunction(snes_, residual_, on_residual, this));
  check_petsc(SNESSetJacobian(snes_, jacobian_, jacobian_, on_jacobian, this));
  check_petsc(SNESSetTolerances(snes_, 1e-15, 1e-15, 1e-10, 100, 10000));
  KSP ksp = nullptr;
  PC pc = nullptr;
  check_petsc(SNESGetKSP(snes_, &ksp));
  check_petsc(KSPSetType(ksp, KSPPREONLY));
  check_petsc(KSPGetPC(ksp, &pc));
  // Unlike dense LU, this reports a singular matrix as divergence rather than as an error.
  check_petsc(PCSetType(pc, PCSVD));
  check_petsc(SNESSetFromOptions(snes_));
}

const char* SnesCellSolver::solve(const CellEquation& equation, std::span<double> unknowns) {
  const Timings::Scope timing(timings_, Phase::cell_snes);
  const PetscOptionsDatabase::InUse in_use(options_.database());
  equation_ = &equation;
  choose_scaling(unknowns);
  std::ranges::transform(unknowns, VecWriting(solution_).data(),
                         [&](double value) { return value / unit_; });
  check_petsc(SNESSolve(snes_, nullptr, solution_));
  unscale(solution_);
  std::ranges::copy(unknowns_, unknowns.begin());

  // SNESSolve returns 0 from a diverged solve too.
  SNESConvergedReason reason = SNES_CONVERGED_ITERATING;
  check_petsc(SNESGetConvergedReason(snes_, &reason));
  if (reason > 0) return nullptr;
  PetscReal norm = 0;
  check_petsc(SNESGetFunctionNorm(snes_, &norm));
  // A line search cannot lower a residual that is all rounding error.
  if (reason == SNES_DIVERGED_LINE_SEARCH && norm * unit_ <= newton_noise * equation.state_size())
    return nullptr;
  return SNESConvergedReasons[reason];
}

void SnesCellSolver::choose_scaling(std::span<const double> start) {
  equation_->jacobian(start, work_);
  invert(work_, inverse_, size_);
  equation_->residual(start, std::span(work_).first(size_));
  precondition(work_.data(), 1, unknowns_.data());
  // The first step may overshoot wildly, so it counts only up to the size of the whole state.
  const double state_size = equation_->state_size();
  const double size = std::max(
      max_norm(start), std::min(max_norm(unknowns_), state_size > 0 ? state_size : HUGE_VAL));
  // A power of two scales without rounding.
  unit_ = size > 0 && std::isfinite(size) ? std::ldexp(1.0, std::ilogb(size)) : 1;
}

void SnesCellSolver::unscale(Vec scaled) {
  const VecReading values(scaled);
  for (std::size_t i = 0; i < size_; ++i) unknowns_[i] = unit_ * values.data()[i];
}

void SnesCellSolver::precondition(const double* in, double factor, double* out) const {
  for (std::size_t i = 0; i < size_; ++i) {
    out[i] = 0;
    for (std::size_t j = 0; j < size_; ++j) out[i] += inverse_[j * size_ + i] * in[j];
    out[i] *= factor;
  }
}

void SnesCellSolver::residual(Vec scaled, Vec values) {
  unscale(scaled);
  equation_->residual(unknowns_, std::span(work_).first(size_));
  precondition(work_.data(), 1 / unit_, VecWriting(values).data());
}

void SnesCellSolver::jacobian(Vec scaled, Mat matrix, Mat preconditioner) {
  unscale(scaled);
  equation_->jacobian(unknowns_, work_);
  double* entries = nullptr;
  check_petsc(MatDenseGetArrayWrite(preconditioner, &entries));
  for (std::size_t j = 0; j < size_; ++j) precondition(&work_[j * size_], 1, entries + j * size_);
  // LAPACK would raise an error. The identity lets SNES go on to report a divergence.
  const std::span all(entries, size_ * size_);
  if (!all_finite(all)) set_identity(all, size_);
  check_petsc(MatDenseRestoreArrayWrite(preconditioner, &entries));
  assemble(matrix, preconditioner);
}

}  // namespace catmood
