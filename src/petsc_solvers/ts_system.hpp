#pragma once

#include <petscts.h>

#include <memory>
#include <vector>

#include "boundaries/boundary_data.hpp"
#include "grid/domain.hpp"
#include "petsc_solvers/ts_substeps.hpp"

namespace catmood {

/// The semi-discrete system as PETSc's TS sees it: U' - R(U)/ε = -F(U)_x, with WENO5 on the right.
///
/// Inside a stage's SNES the relaxed rows are multiplied by the e of Stiffness, so that ε = 0 is
/// an ordinary value. Outside it TS takes the residual for -R/ε itself, and gets it unscaled.
class TsSystem {
 public:
  TsSystem(Domain& domain, const ModelType& type, const Equations& equations,
           BoundaryData& boundary, const TsSubsteps& substeps);

  /// Collective. Makes this the problem that `ts` solves.
  void attach(TS ts, Mat jacobian);

  /// Between our one array a field and PETSc's interleaved fields.
  void to_vec(Fields from, Vec to) const;
  void from_vec(Vec from, Fields to) const;
  /// Collective. Writes -F(U)_x to the domain's next state.
  void transport(double time, Vec state);
  /// Whether a stage has met boundary data that are not valid, since the last call.
  bool take_boundary_failure() { return std::exchange(boundary_failed_, false); }

 private:
  void transport(double time, Vec state, Vec rate);
  void residual(Vec state, Vec derivative, Vec values);
  void jacobian(Vec state, double shift, Mat matrix, Mat preconditioner);

  Domain& domain_;
  const Equations& equations_;
  BoundaryData& boundary_;
  const TsSubsteps& substeps_;
  std::size_t fields_;
  std::size_t conserved_;
  std::unique_ptr<Transport> weno_;
  FieldArrays stage_;
  std::vector<double> boundary_states_;
  std::vector<double> block_;
  TS ts_ = nullptr;
  bool inside_snes_ = false;
  bool boundary_failed_ = false;
};

}  // namespace catmood
