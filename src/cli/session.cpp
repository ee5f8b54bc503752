#include "cli/session.hpp"

#include <csignal>
#include <cstdlib>

#include "options/catalog.hpp"
#include "options/sources.hpp"
#include "runtime/petsc.hpp"
#include "storage/files.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

/// Also marks the option as used.
std::string global_value(const std::string& name) {
  const char* value = nullptr;
  PetscBool found = PETSC_FALSE;
  check_petsc(PetscOptionsFindPair(nullptr, nullptr, ("-" + name).c_str(), &value, &found));
  return value != nullptr ? value : "";
}

}  // namespace

MpiSession::MpiSession(int& argc, char**& argv) {
  // Open MPI's defaults, where the user has not chosen: a run without mpirun needs no daemon.
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  // We use no shared file pointer, for which every rank would create files at every open. Open MPI
  // insists on one component for it, but passes over one whose priority is negative.
  setenv("OMPI_MCA_sharedfp", "individual", 0);
  setenv("OMPI_MCA_sharedfp_individual_priority", "-1", 0);
  // A file past `ulimit -f` is just a full disk. MPI's shared memory is such a file too.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  check_mpi(MPI_Init(&argc, &argv));
}

MpiSession::~MpiSession() { MPI_Finalize(); }

PetscSession::PetscSession(const std::string& program, OptionSet& options) : words_{program} {
  if (const Option* trap = options.find("fp_trap"))
    throw trap->error("it would end a sound run: catmood computes with inf and NaN on purpose");
  for (const auto& [name, option] : options.all()) {
    if (is_read_by_us(name)) continue;
    words_.push_back("-" + name);
    if (option.value) words_.push_back(*option.value);
  }
  for (std::string& word : words_) argv_.push_back(word.data());
  argv_.push_back(nullptr);
  auto argc = static_cast<int>(words_.size());
  char** argv = argv_.data();
  // Errors come back as codes, and check_petsc() makes one message of each.
  check_petsc(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));
  check_petsc(PetscInitialize(&argc, &argv, nullptr, nullptr));
  // PETSc would print a crash report for `| head`.
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  // Nor is it a crash when a study is cancelled.
  static_cast<void>(std::signal(SIGTERM, SIG_DFL));

  for (const std::string& name : unread_petsc_options(nullptr)) {
    if (!is_read_by_us(name)) continue;
    const std::string value = global_value(name);
    options.add(Option{name, value.empty() ? std::nullopt : std::optional(value),
                       Layer::environment, "PETSC_OPTIONS or .petscrc"});
  }
  // So that -options_view and -log_view list the whole run.
  for (const auto& [name, option] : options.all()) {
    if (!is_read_by_us(name)) continue;
    check_petsc(
        PetscOptionsSetValue(nullptr, ("-" + name).c_str(), option.value.value_or("").c_str()));
    global_value(name);
  }
}

PetscSession::~PetscSession() {
  if (finished_) return;
  // An error should be the last thing that the user reads, and PetscFinalize prints reports.
  static_cast<void>(PetscOptionsClear(nullptr));
  static_cast<void>(PetscFinalize());
}

void PetscSession::refuse_unknown_options(const OptionSet& options) {
  for (const std::string& name : unread_petsc_options(nullptr)) {
    const Option* const option = options.find(name);
    if (option != nullptr && !is_read_late(name)) refuse_unknown(*option);
  }
}

void PetscSession::check_log_view(const Comm& comm, const OptionSet& options) {
  const Option* const option = options.find("log_view");
  if (option == nullptr || !option->value) return;
  const std::vector<std::string> parts = split(*option->value, ':');
  if (!parts[0].empty() && parts[0] != "ascii")
    throw option->error("to send the log to a file, write -log_view :FILE");
  if (parts.size() < 2 || parts[1].empty() || parts[1] == "stdout" || parts[1] == "stderr") return;
  comm.on_root([&] {
    if (!is_stream(parts[1])) require_writable(parts[1], "-log_view");
  });
}

void PetscSession::finish() {
  finished_ = true;
  check_petsc(PetscFinalize());
}

}  // namespace catmood
