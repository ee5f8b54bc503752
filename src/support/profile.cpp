#include "support/profile.hpp"

#include "support/petsc.hpp"

namespace catmood {

Profile::Profile() {
  static constexpr std::array<const char*, phase_count> names{
      "CatmoodAdvance", "CatmoodExchange", "CatmoodReduce", "CatmoodCellSNES", "CatmoodOutput"};
  // PETSc hands out the same event again when a name is registered twice.
  for (std::size_t i = 0; i < phase_count; ++i) {
    check_petsc(PetscLogEventRegister(names[i], PETSC_OBJECT_CLASSID, &events_[i]));
  }
}

Profile::Scope::Scope(Profile& profile, Phase phase)
    : profile_(profile), phase_(static_cast<std::size_t>(phase)) {
  check_petsc(PetscLogEventBegin(profile_.events_[phase_], nullptr, nullptr, nullptr, nullptr));
}

Profile::Scope::~Scope() {
  static_cast<void>(PetscLogEventEnd(profile_.events_[phase_], nullptr, nullptr, nullptr, nullptr));
  profile_.seconds_[phase_] += watch_.seconds();
  ++profile_.calls_[phase_];
}

LogStage::LogStage(const char* name) {
  PetscLogStage stage = -1;
  check_petsc(PetscLogStageGetId(name, &stage));
  if (stage < 0) check_petsc(PetscLogStageRegister(name, &stage));
  check_petsc(PetscLogStagePush(stage));
}

LogStage::~LogStage() { static_cast<void>(PetscLogStagePop()); }

}  // namespace catmood
