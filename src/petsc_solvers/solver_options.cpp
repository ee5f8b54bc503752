#include "petsc_solvers/solver_options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "options/catalog.hpp"
#include "options/sources.hpp"
#include "options/values.hpp"
#include "runtime/lists.hpp"
#include "text/named_values.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

/// The shortest buffer that PETSc's solvers read a text into.
constexpr std::size_t longest_value = 255;

bool ends_with_any(std::string_view name, std::initializer_list<std::string_view> endings) {
  return std::ranges::any_of(endings, [&](auto ending) { return name.ends_with(ending); });
}

/// PETSc reads no formulas, and would wrap a large count.
std::string plain_value(const Option& option) {
  const std::string& name = option.name;
  if (name.ends_with("tol")) return value_text(real_of(option, at_least(-2)));
  if (ends_with_any(name, {"_max_it", "_max_funcs", "_max_fail", "_failures", "_max_reject",
                           "_restart", "_lag_jacobian", "_lag_preconditioner", "_order"})) {
    return value_text(integer_of(option, -2, 2'000'000'000));
  }
  if (ends_with_any(name, {"_damping", "_safety", "_dt_min", "_dt_max", "_alpha", "_minlambda",
                           "_maxstep"})) {
    return value_text(real_of(option, {}, Infinity::allowed));
  }
  const std::string value = option.value.value_or("");
  return name.ends_with("_type") ? lower_case(value) : value;
}

/// PETSc would take nan for a number, turn `default` and `decide` into -2 and -1, cut a long text,
/// and pass over a missing value.
void check_value(const Option& option) {
  const std::string& name = option.name;
  if (ends_with_any(name, {"_type", "_tolerance", "_clip"})) text_of(option);
  if (!option.value) return;
  if (option.value->size() > longest_value)
    throw option.error("PETSc reads {} characters at most", longest_value);
  static const std::vector<std::string> not_numbers{
      "nan",       "-nan",          "+nan",         "default",        "decide",
      "determine", "petsc_default", "petsc_decide", "petsc_determine"};
  for (const std::string& item : split(*option.value, ',')) {
    if (find_name(not_numbers, item) && !name.ends_with("_type") && !name.ends_with("_test"))
      throw option.error("not a number. For the default, leave the option out.");
  }
}

/// TS reads these, but they act in TSSolve alone, and our time loop takes the place of that.
void refuse_if_bypassed(const Option& option) {
  static const std::map<std::string, std::string> remedies{
      {"ts_init_time", "A run starts at t = 0, or where its -restart file ends."},
      {"ts_final_time", "Use -final_time."},
      {"ts_time_step", "Use -dt."},
      {"ts_run_steps", "Use -max_steps."},
      {"ts_time_span", "Use -output_times."},
      {"ts_eval_times", "Use -output_times."},
      {"ts_save_trajectory", "Use -output_interval."},
      {"ts_adjoint_solve", "There is no adjoint solve."},
      {"ts_exact_final_time", "The last step always ends on -final_time, as with matchstep."}};
  const auto remedy = remedies.find(option.name);
  if (remedy == remedies.end() || !option.typed_by_user()) return;
  if (lower_case(option.value.value_or("")) == "matchstep") return;
  throw option.error("this option would go unused: catmood runs the time loop.\n" + remedy->second);
}

std::pair<std::string, std::string> checked_pair(const Option& option) {
  refuse_if_bypassed(option);
  check_value(option);
  return {option.name, plain_value(option)};
}

}  // namespace

SolverOptions::SolverOptions(std::vector<Option> options)
    : options_(std::move(options)), database_(mapped(options_, checked_pair)) {}

void SolverOptions::configure(const Comm& comm, const std::function<void()>& set_up) const {
  // Options are the same on all ranks, so PETSc refuses one on all of them or on none.
  comm.together([&] {
    const PetscOptionsDatabase::InUse in_use(database_);
    try {
      set_up();
    } catch (const LibraryError& error) {
      throw InputError(fmt::format(
          "{}\nCheck {}", error.what(),
          options_.empty() ? "PETSc's options" : joined(mapped(options_, &Option::described))));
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
