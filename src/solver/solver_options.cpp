#include "solver/solver_options.hpp"

#include <fmt/format.h>

#include <utility>

#include "options/catalog.hpp"
#include "options/sources.hpp"
#include "options/values.hpp"
#include "support/text.hpp"

namespace catmood {
namespace {

/// PETSc would take nan for a tolerance, wrap a large count, and pass over a missing value.
void check_number(const Option& option) {
  const std::string& name = option.name;
  if (name.ends_with("tol")) real_of(option, at_least(-2));
  if (name.ends_with("_max_it") || name.ends_with("_max_funcs"))
    integer_of(option, -2, 2'000'000'000);
  if (name.ends_with("_type")) text_of(option);
}

std::vector<std::pair<std::string, std::string>> pairs_of(const std::vector<Option>& options) {
  std::vector<std::pair<std::string, std::string>> pairs;
  for (const Option& option : options) {
    check_number(option);
    const std::string value = option.value.value_or("");
    pairs.emplace_back(option.name, option.name.ends_with("_type") ? lower_case(value) : value);
  }
  return pairs;
}

}  // namespace

SolverOptions::SolverOptions(std::vector<Option> options)
    : options_(std::move(options)), database_(pairs_of(options_)) {}

void SolverOptions::configure(const Comm& comm, const std::function<void()>& set_up) const {
  // Options are the same on all ranks, so PETSc refuses one on all of them or on none.
  comm.together([&] {
    const PetscOptionsDatabase::InUse in_use(database_);
    try {
      set_up();
    } catch (const LibraryError& error) {
      std::vector<std::string> given;
      for (const Option& option : options_) given.push_back(option.described());
      throw InputError(fmt::format("{}\nCheck {}", error.what(),
                                   given.empty() ? "PETSc's options" : joined(given)));
    }
  });
  const std::vector<std::string> unread = database_.unread();
  for (const Option& option : options_) {
    if (option.typed_by_user() && find_name(unread, option.name) && !is_read_late(option.name)) {
      refuse_unknown(option, "unknown option, or one that this PETSc solver does not use");
    }
  }
}

}  // namespace catmood
