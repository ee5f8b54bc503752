#include "runtime/timings.hpp"

#include "runtime/petsc.hpp"

namespace catmood {

Timings::Timings() {
  static constexpr std::array<const char*, phase_count> names{
      "CatmoodAdvance", "CatmoodExchange", "CatmoodReduce", "CatmoodCellSNES", "CatmoodOutput"};
  // PETSc hands out the same event again when a name is registered twice.
  for (std::size_t i = 0; i < phase_count; ++i) {
    check_petsc(PetscLogEventRegister(names[i], PETSC_OBJECT_CLASSID, &events_[i]));
  }
}

Timings::Scope::Scope(Timings& timings, Phase phase)
    : timings_(timings), phase_(static_cast<std::size_t>(phase)) {
  check_petsc(PetscLogEventBegin(timings_.events_[phase_], nullptr, nullptr, nullptr, nullptr));
}

Timings::Scope::~Scope() {
  static_cast<void>(PetscLogEventEnd(timings_.events_[phase_], nullptr, nullptr, nullptr, nullptr));
  timings_.seconds_[phase_] += watch_.seconds();
  ++timings_.calls_[phase_];
}

LogStage::LogStage(const char* name) {
  PetscLogStage stage = -1;
  check_petsc(PetscLogStageGetId(name, &stage));
  if (stage < 0) check_petsc(PetscLogStageRegister(name, &stage));
  check_petsc(PetscLogStagePush(stage));
}

LogStage::~LogStage() { static_cast<void>(PetscLogStagePop()); }

}  // namespace catmood
