#include "petsc_solvers/ts_system.hpp"

#include <algorithm>

namespace catmood {

TsSystem::TsSystem(Domain& domain, const ModelType& type, const Equations& equations,
                   BoundaryData& boundary, const TsSubsteps& substeps)
    : domain_(domain),
      equations_(equations),
      boundary_(boundary),
      substeps_(substeps),
      fields_(type.fields.size()),
      conserved_(type.conserved()),
      weno_(equations.weno()),
      stage_(fields_, domain.patch().cells, facts_of(Scheme::petsc_ts).reach),
      boundary_states_(2 * fields_),
      block_(fields_ * fields_) {}

void TsSystem::attach(TS ts, Mat jacobian) {
  ts_ = ts;
  static constexpr auto self = [](void* context) -> TsSystem& {
    return *static_cast<TsSystem*>(context);
  };
  const auto on_transport = [](TS, PetscReal time, Vec state, Vec rate, void* context) {
    return petsc_callback([&] { self(context).transport(time, state, rate); });
  };
  const auto on_residual = [](TS, PetscReal, Vec state, Vec derivative, Vec values, void* context) {
    return petsc_callback([&] { self(context).residual(state, derivative, values); });
  };
  const auto on_jacobian = [](TS, PetscReal, Vec state, Vec, PetscReal shift, Mat matrix,
                              Mat preconditioner, void* context) {
    return petsc_callback([&] { self(context).jacobian(state, shift, matrix, preconditioner); });
  };
  const auto on_stage_residual = [](SNES snes, Vec state, Vec values, void* context) {
    self(context).inside_snes_ = true;
    const PetscErrorCode code = SNESTSFormFunction(snes, state, values, self(context).ts_);
    self(context).inside_snes_ = false;
    return code;
  };
  check_petsc(TSSetRHSFunction(ts, nullptr, on_transport, this));
  check_petsc(TSSetIFunction(ts, nullptr, on_residual, this));
  check_petsc(TSSetIJacobian(ts, jacobian, jacobian, on_jacobian, this));
  SNES snes = nullptr;
  check_petsc(TSGetSNES(ts, &snes));
  check_petsc(SNESSetFunction(snes, nullptr, on_stage_residual, this));
}

void TsSystem::to_vec(Fields from, Vec to) const {
  const VecWriting values(to);
  double* out = values.data();
  for (Index cell = 0; cell < domain_.patch().cells; ++cell) {
    for (std::size_t f = 0; f < fields_; ++f) *out++ = from[f][cell];
  }
}

void TsSystem::from_vec(Vec from, Fields to) const {
  const VecReading values(from);
  const double* in = values.data();
  for (Index cell = 0; cell < domain_.patch().cells; ++cell) {
    for (std::size_t f = 0; f < fields_; ++f) to[f][cell] = *in++;
  }
}

void TsSystem::transport(double time, Vec state) {
  Patch patch = domain_.patch();
  patch.current = stage_.view();
  from_vec(state, patch.current);
  domain_.fill_halo(patch.current);
  boundary_failed_ = boundary_failed_ || !boundary_.evaluate(time, boundary_states_);
  weno_->rate(patch, boundary_states_);
}

void TsSystem::transport(double time, Vec state, Vec rate) {
  transport(time, state);
  const Patch& patch = domain_.patch();
  // Only -ts_arkimex_fully_implicit puts this term inside the SNES.
  for (std::size_t f = conserved_; f < fields_ && inside_snes_; ++f) {
    for (Index cell = 0; cell < patch.cells; ++cell)
      patch.next[f][cell] *= substeps_.stiffness(cell).e;
  }
  to_vec(patch.next, rate);
}

void TsSystem::residual(Vec state, Vec derivative, Vec values) {
  const VecReading U(state);
  const VecReading U_dot(derivative);
  const VecWriting out(values);
  const auto R = std::span(block_).first(fields_ - conserved_);
  std::size_t at = 0;
  for (Index cell = 0; cell < domain_.patch().cells; ++cell) {
    equations_.relaxation({U.data() + at, fields_}, domain_.where(cell), R);
    for (std::size_t f = 0; f < conserved_; ++f, ++at) out.data()[at] = U_dot.data()[at];
    const auto [e, w] = substeps_.stiffness(cell);
    for (const double relaxation : R) {
      // The tableaux that we allow at ε = 0 give the source of an explicit stage no weight.
      const double source = e > 0 ? w * relaxation / e : 0;
      out.data()[at] =
          inside_snes_ ? e * U_dot.data()[at] - w * relaxation : U_dot.data()[at] - source;
      ++at;
    }
  }
}

void TsSystem::jacobian(Vec state, double shift, Mat matrix, Mat preconditioner) {
  const VecReading U(state);
  const auto relaxed_rows = std::span(block_).subspan(conserved_ * fields_);
  for (Index cell = 0; cell < domain_.patch().cells; ++cell) {
    const auto [e, w] = substeps_.stiffness(cell);
    std::ranges::fill(block_, 0);
    equations_.relaxation_jacobian({U.data() + static_cast<std::size_t>(cell) * fields_, fields_},
                                   domain_.where(cell), relaxed_rows);
    for (double& entry : relaxed_rows) entry *= -w;
    for (std::size_t f = 0; f < fields_; ++f)
      block_[f * (fields_ + 1)] += f < conserved_ ? shift : shift * e;
    const auto row = static_cast<PetscInt>(domain_.own().begin + cell);
    check_petsc(
        MatSetValuesBlocked(preconditioner, 1, &row, 1, &row, block_.data(), INSERT_VALUES));
  }
  assemble(matrix, preconditioner);
}

}  // namespace catmood
