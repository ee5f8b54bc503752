#pragma once

#include <string>
#include <vector>

#include "options/option.hpp"
#include "runtime/comm.hpp"

namespace catmood {

/// MPI, from MPI_Init to MPI_Finalize.
class MpiSession {
 public:
  MpiSession(int& argc, char**& argv);
  MpiSession(const MpiSession&) = delete;
  MpiSession& operator=(const MpiSession&) = delete;
  ~MpiSession();
};

/// PETSc, started with the options that are not ours.
class PetscSession {
 public:
  /// Collective. Adds to `options` what PETSC_OPTIONS and .petscrc hold for us.
  PetscSession(const std::string& program, OptionSet& options);
  PetscSession(const PetscSession&) = delete;
  PetscSession& operator=(const PetscSession&) = delete;
  /// Without finish(), PETSc ends without its reports.
  ~PetscSession();

  /// Throws InputError for an option that is neither ours nor PETSc's.
  static void refuse_unknown_options(const OptionSet& options);
  /// Collective. PETSc would find a bad destination only once the run is over.
  static void check_log_view(const Comm& comm, const OptionSet& options);
  /// Collective. Prints -log_view and the like.
  void finish();

 private:
  /// PETSc keeps pointers to these.
  std::vector<std::string> words_;
  std::vector<char*> argv_;
  bool finished_ = false;
};

}  // namespace catmood
