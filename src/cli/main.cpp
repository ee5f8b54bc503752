#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "cli/commands.hpp"
#include "cli/help.hpp"
#include "cli/session.hpp"
#include "driver/signals.hpp"
#include "options/sources.hpp"
#include "options/syntax.hpp"
#include "tables/plain_table.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

/// Removes the command from the front of the arguments, if there is one.
std::string take_command(std::vector<std::string>& arguments) {
  if (arguments.empty() || arguments[0].starts_with('-')) return {};
  static const std::vector<std::string> commands{"check", "convergence", "stability", "table"};
  const std::string word = arguments[0];
  arguments.erase(arguments.begin());
  if (const auto found = find_name(commands, word)) return commands[*found];
  const auto guess = closest(word, commands);
  throw InputError(fmt::format(
      "{} is neither an option nor a command (check, convergence, stability, table).\n{}",
      shown(word),
      guess ? fmt::format("Did you mean {}?", *guess)
            : "A case is given by -problem NAME or -options_file FILE."));
}

/// Removes the words before the first option.
std::vector<std::string> take_files(std::vector<std::string>& arguments) {
  const auto options = std::ranges::find_if(
      arguments, [](const std::string& word) { return word.starts_with('-'); });
  std::vector<std::string> files(arguments.begin(), options);
  arguments.erase(arguments.begin(), options);
  return files;
}

ExitStatus run_program(const Comm& comm, std::vector<std::string> arguments, Invocation invocation,
                       Console& console) {
  invocation.command = take_command(arguments);
  if (invocation.command == "check") invocation.files = take_files(arguments);
  invocation.options = with_option_files(comm, parse_arguments(arguments), console);
  const OptionSet& options = invocation.options;
  if (options.has("help") || options.has("h")) {
    console.print(help_text(comm, options));
    return finished;
  }
  if (options.has("version")) {
    console.print(version_text());
    return finished;
  }

  std::optional<PetscSession> petsc;
  comm.together([&] {
    try {
      petsc.emplace(invocation.program, invocation.options);
    } catch (const LibraryError& error) {
      throw InputError(error.what());
    }
  });
  PetscSession::refuse_unknown_options(options);
  PetscSession::check_log_view(comm, options);
  ExitStatus status = finished;
  abort_on_lone_error(comm, [&] {
    status = execute(comm, invocation, console);
    petsc->finish();
  });
  return status;
}

[[gnu::used, gnu::section(".preinit_array")]] void (*const before_any_library)() = note_nohup;

}  // namespace
}  // namespace catmood

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): only if MPI cannot start
  using namespace catmood;
  if (argc > 1 && lower_case(argv[1]) == "table") return print_plain_table({argv + 2, argv + argc});
  const Invocation invocation{argv[0], {}, {}, {}, {}};
  if (argc > 1 && argv[1][0] == '-') catch_early_warning();
  const MpiSession mpi(argc, argv);
  const Comm world(MPI_COMM_WORLD);
  Console console(world);
  try {
    return run_program(world, {argv + 1, argv + argc}, invocation, console);
  } catch (const InputError& error) {
    console.note(fmt::format("error: {}", error.what()));
    return bad_input;
  } catch (const RunError& error) {
    console.note(fmt::format("error: {}", error.what()));
    return run_failed;
  }
}
