#include "petsc_solvers/ts_integrator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <string_view>

#include "models/names.hpp"
#include "surveys/data_defaults.hpp"

namespace catmood {

TsIntegrator::TsIntegrator(Domain& domain, const Settings& settings, const Equations& equations,
                           BoundaryData& boundary, Timings& timings)
    : domain_(domain),
      equations_(equations),
      boundary_(boundary),
      timings_(timings),
      options_(settings.method.petsc_options),
      substeps_(domain, settings.model.type, equations),
      system_(domain, settings.model.type, equations, boundary, substeps_),
      convergence_(domain.comm(), domain.fields()) {
  options_.configure(domain.comm(), [&] {
    create(settings);
    set_defaults();
    check_petsc(TSSetFromOptions(ts_));
    check_choices();
    check_petsc(TSSetUp(ts_));
  });
  // TS does not tell its stage weights, so we know a boundary flux only where it vanishes.
  for (const EndSettings& end : settings.ends) {
    for (std::size_t f = 0; f < settings.model.type.tracked(); ++f) {
      const bool sealed =
          end.kind == Boundary::reflect && is_sealed_by_walls(settings.model.type, f);
      end_fluxes_.push_back(sealed ? 0 : std::numeric_limits<double>::quiet_NaN());
    }
  }
}

double TsIntegrator::bytes_a_cell(const ModelType& type) {
  const std::size_t fields = type.fields.size();
  return static_cast<double>(sizeof(double) * (36 * fields + 3 * fields * fields + 8));
}

void TsIntegrator::create(const Settings& settings) {
  MPI_Comm comm = domain_.comm().handle();
  create_dmda(comm, settings.periodic(), settings.grid.cells, domain_.fields(), 0, "ts_", dm_);
  for (std::size_t f = 0; f < domain_.fields(); ++f) {
    check_petsc(
        DMDASetFieldName(dm_, static_cast<PetscInt>(f), settings.model.type.fields[f].c_str()));
  }
  check_petsc(DMCreateGlobalVector(dm_, state_.address()));
  create_jacobian();
  check_petsc(TSCreate(comm, ts_.address()));
  check_petsc(TSSetDM(ts_, dm_));
  check_petsc(TSSetType(ts_, TSARKIMEX));
  check_petsc(TSSetSolution(ts_, state_));
  system_.attach(ts_, jacobian_);
}

/// AIJ, because with BAIJ PETSc 3.22 keeps using the first inverse of the blocks.
void TsIntegrator::create_jacobian() {
  const auto block = static_cast<PetscInt>(domain_.fields());
  const auto rows = static_cast<PetscInt>(domain_.patch().cells) * block;
  check_petsc(MatCreate(domain_.comm().handle(), jacobian_.address()));
  check_petsc(MatSetSizes(jacobian_, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE));
  check_petsc(MatSetBlockSize(jacobian_, block));
  check_petsc(MatSetType(jacobian_, MATAIJ));
  check_petsc(MatSeqAIJSetPreallocation(jacobian_, block, nullptr));
  check_petsc(MatMPIAIJSetPreallocation(jacobian_, block, nullptr, 0, nullptr));
  check_petsc(MatSetOption(jacobian_, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));
}

void TsIntegrator::set_defaults() {
  // The time loop decides when to end, and what to do about a step that fails.
  check_petsc(TSSetMaxTime(ts_, PETSC_MAX_REAL / 2));
  check_petsc(TSSetExactFinalTime(ts_, TS_EXACTFINALTIME_STEPOVER));
  check_petsc(TSSetErrorIfStepFails(ts_, PETSC_FALSE));
  // How to say "unlimited" depends on PETSc's version.
  check_petsc(TSSetMaxSNESFailures(ts_, std::numeric_limits<PetscInt>::max()));
  TSAdapt adapt = nullptr;
  check_petsc(TSGetAdapt(ts_, &adapt));
  check_petsc(TSAdaptSetType(adapt, TSADAPTNONE));

  SNES snes = nullptr;
  SNESLineSearch search = nullptr;
  KSP ksp = nullptr;
  PC pc = nullptr;
  check_petsc(TSGetSNES(ts_, &snes));
  check_petsc(SNESSetTolerances(snes, 1e-100, 1e-14, 1e-10, 50, 10000));
  convergence_.attach(snes, jacobian_);
  check_petsc(SNESGetLineSearch(snes, &search));
  check_petsc(SNESLineSearchSetType(search, SNESLINESEARCHBASIC));
  // The Jacobian is block diagonal, so point-block Jacobi is its exact inverse.
  check_petsc(SNESGetKSP(snes, &ksp));
  check_petsc(KSPSetType(ksp, KSPPREONLY));
  check_petsc(KSPGetPC(ksp, &pc));
  check_petsc(PCSetType(pc, PCPBJACOBI));
}

void TsIntegrator::check_choices() {
  TSType type = nullptr;
  check_petsc(TSGetType(ts_, &type));
  if (std::string_view(type) != TSARKIMEX) {
    throw InputError(
        fmt::format("-ts_type {}: petsc-ts splits flux and source, which needs arkimex.\nChoose "
                    "its tableau with -ts_arkimex_type.",
                    type));
  }
  TSAdapt adapt = nullptr;
  TSAdaptType adaptor = nullptr;
  TSARKIMEXType tableau = nullptr;
  check_petsc(TSGetAdapt(ts_, &adapt));
  check_petsc(TSAdaptGetType(adapt, &adaptor));
  check_petsc(TSARKIMEXGetType(ts_, &tableau));
  adaptive_ = std::string_view(adaptor) != TSADAPTNONE;
  for (const std::string_view bare : {TSARKIMEXARS443, TSARKIMEXBPR3, TSARKIMEXPRSSP2}) {
    if (!adaptive_ || bare != tableau) continue;
    throw InputError(
        fmt::format("-ts_adapt_type {} needs an error estimate, and the tableau {} has none.\nAdd "
                    "-ts_arkimex_type 3, 4 or 5.",
                    adaptor, tableau));
  }
}

void TsIntegrator::check_step(double dt) const {
  TSARKIMEXType tableau = nullptr;
  check_petsc(TSARKIMEXGetType(ts_, &tableau));
  for (const std::string_view sound :
       {TSARKIMEXARS443, TSARKIMEXARS122, TSARKIMEXL2, TSARKIMEXPRSSP2, TSARKIMEX1BEE}) {
    if (sound == tableau) return;
  }
  const double tau = shortest_relaxation_time(domain_, equations_);
  if (dt <= 1e13 * tau) return;
  throw InputError(fmt::format(
      "-ts_arkimex_type {} divides by epsilon in its first stage, and loses every digit "
      "with a relaxation time of {:.3g} and a step of {:.3g}.\nUse -ts_arkimex_type ars443, which "
      "is sound down to epsilon 0.",
      tableau, tau, dt));
}

void TsIntegrator::load(double time, std::int64_t step_number) {
  system_.to_vec(domain_.patch().current, state_);
  check_petsc(TSSetTime(ts_, time));
  check_petsc(TSSetStepNumber(
      ts_, static_cast<PetscInt>(step_number % (std::numeric_limits<PetscInt>::max() - 1))));
  // Nothing carries over from the last step, so a restarted run takes the same steps.
  check_petsc(TSRestartStep(ts_));
}

PetscInt TsIntegrator::rejections() const {
  PetscInt count = 0;
  check_petsc(TSGetStepRejections(ts_, &count));
  return count;
}

std::optional<Index> TsIntegrator::worst_cell() const {
  SNES snes = nullptr;
  Vec residual = nullptr;
  check_petsc(TSGetSNES(ts_, &snes));
  check_petsc(SNESGetFunction(snes, &residual, nullptr, nullptr));
  if (residual == nullptr) return 0;
  const VecReading values(residual);
  const auto fields = static_cast<Index>(domain_.fields());
  const auto size = [](double value) { return std::isnan(value) ? never : std::abs(value); };
  const double* worst = std::ranges::max_element(
      values.data(), values.data() + domain_.patch().cells * fields, {}, size);
  if (size(*worst) < domain_.comm().reduced(size(*worst), MPI_MAX)) return std::nullopt;
  return (worst - values.data()) / fields;
}

double TsIntegrator::take_step(double start, double dt) {
  const PetscInt earlier_rejections = rejections();
  check_petsc(TSSetTimeStep(ts_, dt));
  check_petsc(TSStep(ts_));
  if (system_.take_boundary_failure()) throw RunError(boundary_.complaint());
  system_.from_vec(state_, domain_.patch().next);
  TSConvergedReason reason = TS_CONVERGED_ITERATING;
  PetscReal end = 0;
  check_petsc(TSGetConvergedReason(ts_, &reason));
  check_petsc(TSGetTime(ts_, &end));
  if (reason < 0) return 0;
  return rejections() > earlier_rejections ? end - start : dt;
}

Attempt TsIntegrator::attempt(Steps& steps, std::int64_t step_number, int retry) {
  const Timings::Scope timing(timings_, Phase::advance);
  const PetscOptionsDatabase::InUse in_use(options_.database());
  const double start = steps.times[0];
  double dt = std::ldexp(steps.dt[0], -retry);
  load(start, step_number);
  check_petsc(TSSetTimeStep(ts_, dt));
  if (retry == 0) check_petsc(TSMonitor(ts_, static_cast<PetscInt>(step_number), start, state_));
  if (substeps_.needs_transport()) system_.transport(start, state_);
  substeps_.choose(dt, retry > 0);
  const PetscInt earlier_rejections = rejections();
  for (dt = take_step(start, dt); dt > 0 && substeps_.choose_strays(dt); dt = take_step(start, dt))
    load(start, step_number);

  Attempt attempt;
  attempt.end_fluxes = end_fluxes_;
  attempt.rejected_steps = rejections() - earlier_rejections;
  if (dt == 0) {
    TSConvergedReason reason = TS_CONVERGED_ITERATING;
    check_petsc(TSGetConvergedReason(ts_, &reason));
    attempt.snes_failure = TSConvergedReasons[reason];
    attempt.report.invalid_cell = worst_cell();
    return attempt;
  }
  const std::optional<Index> lost = substeps_.follow(dt);
  attempt.report = equations_.survey(domain_.patch(), domain_.patch().next);
  if (lost) attempt.report.invalid_cell = lost;
  attempt.report.counts.substepped = substeps_.count();
  if (adaptive_) check_petsc(TSGetTimeStep(ts_, &attempt.suggested_dt));
  if (dt != steps.dt[0]) {
    check_petsc(TSGetTime(ts_, &steps.times[1]));
    steps.dt[0] = steps.times[1] - start;
  }
  return attempt;
}

void TsIntegrator::finish(double time, std::int64_t step_number) {
  const PetscOptionsDatabase::InUse in_use(options_.database());
  load(time, step_number);
  check_petsc(TSSetConvergedReason(ts_, TS_CONVERGED_TIME));
  check_petsc(TSMonitor(ts_, static_cast<PetscInt>(step_number), time, state_));
  check_petsc(TSViewFromOptions(ts_, nullptr, "-ts_view"));
  check_petsc(VecViewFromOptions(state_, ts_.object(), "-ts_view_solution"));
}

}  // namespace catmood
