#pragma once

#include <vector>

#include "petsc_solvers/solver_options.hpp"
#include "petsc_solvers/ts_convergence.hpp"
#include "petsc_solvers/ts_system.hpp"
#include "solver/integrator.hpp"

namespace catmood {

/// -scheme petsc-ts: single steps of PETSc's TSARKIMEX. Each retry halves the step.
class TsIntegrator final : public Integrator {
 public:
  /// Collective.
  TsIntegrator(Domain& domain, const Settings& settings, const Equations& equations,
               BoundaryData& boundary, Timings& timings);

  /// What the stages, the SNES and the Jacobian take for each cell, roughly.
  static double bytes_a_cell(const ModelType& type);

  void check_step(double dt) const override;
  Attempt attempt(Steps& steps, std::int64_t step_number, int retry) override;
  [[nodiscard]] int most_retries() const override { return 10; }
  [[nodiscard]] std::string retry_description() const override {
    return "even with a step 1024 times shorter";
  }
  void finish(double time, std::int64_t step_number) override;

 private:
  void create(const Settings& settings);
  void create_jacobian();
  void set_defaults();
  /// Collective. The cell with the largest residual of the last SNES, on the rank that has it.
  [[nodiscard]] std::optional<Index> worst_cell() const;
  void check_choices();
  /// Collective. One TS step from the loaded state into the next. Returns its length, or 0.
  double take_step(double start, double dt);
  void load(double time, std::int64_t step_number);
  [[nodiscard]] PetscInt rejections() const;

  Domain& domain_;
  const Equations& equations_;
  BoundaryData& boundary_;
  Timings& timings_;
  SolverOptions options_;
  TsSubsteps substeps_;
  TsSystem system_;
  TsConvergence convergence_;
  OwnedDm dm_;
  OwnedVec state_;
  Owned<Mat, MatDestroy> jacobian_;
  Owned<TS, TSDestroy> ts_;
  bool adaptive_ = false;
  std::vector<double> end_fluxes_;
};

}  // namespace catmood
