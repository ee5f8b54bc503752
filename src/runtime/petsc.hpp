#pragma once

#include <petscsys.h>

#include <exception>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

static_assert(std::is_same_v<PetscScalar, double>, "catmood needs a PETSc with real doubles");

namespace catmood {

/// Throws LibraryError, with PETSc's own message, unless the code is zero.
void check_petsc(PetscErrorCode code);

/// Owns a PETSc object.
template <class Handle, PetscErrorCode (*destroy)(Handle*)>
class Owned {
 public:
  Owned() = default;
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;
  ~Owned() { static_cast<void>(destroy(&handle_)); }

  /// For the call that creates the object.
  Handle* address() { return &handle_; }
  operator Handle() const { return handle_; }  // NOLINT(google-explicit-constructor)
  [[nodiscard]] PetscObject object() const { return reinterpret_cast<PetscObject>(handle_); }

 private:
  Handle handle_ = nullptr;
};

/// Runs the body of a PETSc callback: no exception may unwind through PETSc's C frames.
template <class Body>
PetscErrorCode petsc_callback(Body body) noexcept {
  try {
    body();
    return static_cast<PetscErrorCode>(0);
  } catch (const std::exception& error) {
    return PetscError(PETSC_COMM_SELF, __LINE__, "callback", __FILE__, PETSC_ERR_LIB,
                      PETSC_ERROR_INITIAL, "%s", error.what());
  }
}

/// The names, without the dash, that nobody has read yet; null stands for the global database.
std::vector<std::string> unread_petsc_options(PetscOptions database);

/// The options of one run's SNES and TS, apart from those of a host program and of other runs.
class PetscOptionsDatabase {
 public:
  /// Pairs of a name, without the dash, and a value.
  explicit PetscOptionsDatabase(const std::vector<std::pair<std::string, std::string>>& options);

  [[nodiscard]] std::vector<std::string> unread() const { return unread_petsc_options(database_); }

  /// While one lives, PETSc reads this database in place of the global one.
  class InUse {
   public:
    explicit InUse(const PetscOptionsDatabase& options) {
      check_petsc(PetscOptionsPush(options.database_));
    }
    InUse(const InUse&) = delete;
    InUse& operator=(const InUse&) = delete;
    ~InUse() { static_cast<void>(PetscOptionsPop()); }
  };

 private:
  Owned<PetscOptions, PetscOptionsDestroy> database_;
};

}  // namespace catmood
