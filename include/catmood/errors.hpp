#pragma once

// Public.

#include <stdexcept>

namespace catmood {

/// Bad options or input files: exit status 2. Thrown alike on every rank.
struct InputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The run cannot go on: exit status 1. Thrown alike on every rank.
struct RunError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A call to PETSc, MPI or HDF5 failed, perhaps on this rank alone while the others wait for it.
/// The only safe answer on several ranks is MPI_Abort.
struct LibraryError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace catmood
