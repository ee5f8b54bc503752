#include "runtime/petsc.hpp"

#include <fmt/format.h>

#include "catmood/errors.hpp"
#include "text/text.hpp"

namespace catmood {

void check_petsc(PetscErrorCode code) {
  if (code == 0) return;
  const char* kind = nullptr;
  // The type of the last argument gained a const in PETSc 3.22.
  const auto detail =
      [&]<class Text>(PetscErrorCode (*message)(PetscErrorCode, const char**, Text**)) {
        Text* text = nullptr;
        static_cast<void>(message(code, &kind, &text));
        return std::string(text != nullptr ? trimmed(text) : "");
      }(PetscErrorMessage);
  if (!detail.empty()) throw LibraryError("PETSc: " + detail);
  throw LibraryError(fmt::format("PETSc: {}", kind != nullptr ? kind : "unknown error"));
}

std::vector<std::string> unread_petsc_options(PetscOptions database) {
  PetscInt count = 0;
  char** names = nullptr;
  char** values = nullptr;
  check_petsc(PetscOptionsLeftGet(database, &count, &names, &values));
  std::vector<std::string> unread;
  unread.reserve(static_cast<std::size_t>(count));
  for (PetscInt i = 0; i < count; ++i) unread.push_back(lower_case(names[i]));
  check_petsc(PetscOptionsLeftRestore(database, &count, &names, &values));
  return unread;
}

PetscOptionsDatabase::PetscOptionsDatabase(
    const std::vector<std::pair<std::string, std::string>>& options) {
  check_petsc(PetscOptionsCreate(database_.address()));
  for (const auto& [name, value] : options) {
    check_petsc(PetscOptionsSetValue(database_, ("-" + name).c_str(), value.c_str()));
  }
}

}  // namespace catmood
