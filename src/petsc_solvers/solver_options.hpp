#pragma once

#include <functional>
#include <vector>

#include "options/option.hpp"
#include "runtime/comm.hpp"
#include "runtime/petsc.hpp"

namespace catmood {

/// The user's options for a PETSc solver, and whether the solver reads them.
class SolverOptions {
 public:
  explicit SolverOptions(std::vector<Option> options);

  /// Collective. Runs the set-up with these options in force. Throws InputError if PETSc refuses a
  /// value, or passes over an option.
  void configure(const Comm& comm, const std::function<void()>& set_up) const;
  [[nodiscard]] const PetscOptionsDatabase& database() const { return database_; }

 private:
  std::vector<Option> options_;
  PetscOptionsDatabase database_;
};

}  // namespace catmood
