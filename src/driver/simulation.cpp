#include "catmood/simulation.hpp"

#include <fmt/format.h>

#include <cmath>
#include <deque>
#include <utility>

#include "driver/run.hpp"
#include "options/catalog.hpp"
#include "options/sources.hpp"
#include "options/syntax.hpp"
#include "runtime/petsc.hpp"
#include "settings/read_settings.hpp"
#include "solver/totals.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

bool petsc_is_running() {
  PetscBool initialised = PETSC_FALSE;
  PetscBool finalised = PETSC_FALSE;
  return PetscInitialized(&initialised) == 0 && PetscFinalized(&finalised) == 0 &&
         initialised == PETSC_TRUE && finalised == PETSC_FALSE;
}

/// While one lives, PETSc sees neither the host's options nor its error handler, which may abort.
class ApartFromHost {
 public:
  ApartFromHost() : in_use_(no_options_) {
    check_petsc(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));
  }
  ApartFromHost(const ApartFromHost&) = delete;
  ApartFromHost& operator=(const ApartFromHost&) = delete;
  ~ApartFromHost() { static_cast<void>(PetscPopErrorHandler()); }

 private:
  PetscOptionsDatabase no_options_{std::vector<std::pair<std::string, std::string>>()};
  PetscOptionsDatabase::InUse in_use_;
};

Settings settings_from(const Comm& comm, std::string_view text, Console& console) {
  const std::string first = comm.from_root([&] { return std::string(text); });
  comm.together([&] {
    if (text != first) throw InputError("the options must be the same on every rank");
  });
  const std::vector<Option> given = parse_options_text(text, "options", Layer::command_line);
  OptionSet options = with_option_files(comm, given, console);
  for (const auto& [name, option] : options.all()) {
    if (!is_read_by_us(name)) refuse_unknown(option);
  }
  // The host program decides what its users read, unless it asks for our report.
  const bool quiet = !options.has("quiet") || take_flag(options, "quiet");
  console.set_quiet(quiet);
  Settings settings = read_settings(comm, options, console, "none");
  // Nor does it pay for an estimate that nobody would see.
  OutputSettings& output = settings.output;
  const bool seen = !quiet || output.format == OutputFormat::hdf5 || !output.summary_path.empty();
  if (!seen && !options.has("error_estimate")) output.error_estimate = EstimateMode::off;
  return settings;
}

}  // namespace

struct Simulation::Parts {
  Parts(MPI_Comm parent, std::string_view options)
      : comm(OwnedComm::duplicate(parent)),
        console(comm.get()),
        run(comm.get(), settings_from(comm.get(), options, console), console) {}

  [[nodiscard]] std::size_t field_number(std::string_view name) const {
    const auto& names = run.solver().settings().model.type.fields;
    if (const auto found = find_name(names, name)) return *found;
    throw InputError(
        fmt::format("there is no field {}. The model has {}.", shown(name), joined(names)));
  }

  void advance(const Simulation& owner, double pause, bool single_step) {
    {
      const ApartFromHost apart;
      run.advance(pause, single_step || !observers.empty() ? 1 : most_steps);
      // The host may look at the result whenever it has control.
      if (single_step || !observers.empty() || run.solver().time() >= pause) run.flush();
    }
    // An observer may add another, which then starts with the next step.
    // NOLINTNEXTLINE(modernize-loop-convert)
    for (std::size_t i = 0, count = observers.size(); i < count; ++i) observers[i](owner);
  }

  OwnedComm comm;
  Console console;
  Run run;
  std::deque<std::function<void(const Simulation&)>> observers;
};

Simulation::Simulation(MPI_Comm comm, std::string_view options) {
  if (!petsc_is_running())
    throw std::logic_error("catmood::Simulation needs PetscInitialize to be called first");
  if (comm == MPI_COMM_NULL) throw std::logic_error("catmood::Simulation got MPI_COMM_NULL");
  const ApartFromHost apart;
  parts_ = std::make_unique<Parts>(comm, options);
}

Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;

Simulation::~Simulation() {
  // A local variable of main() outlives PetscFinalize, and its handles can then not be freed.
  if (!petsc_is_running()) [[maybe_unused]]
    const Parts* const abandoned = parts_.release();
}

bool Simulation::step() {
  if (finished()) return false;
  parts_->advance(*this, never, true);
  return true;
}

void Simulation::advance_to(double time) {
  if (!(time >= this->time()))
    throw InputError(
        fmt::format("cannot advance to t = {}: the run is at t = {}", time, this->time()));
  while (!finished() && this->time() < time) parts_->advance(*this, time, false);
}

void Simulation::run() { advance_to(never); }

void Simulation::observe(std::function<void(const Simulation&)> observer) {
  parts_->observers.push_back(std::move(observer));
}

bool Simulation::finished() const { return parts_->run.ended(); }
double Simulation::time() const { return parts_->run.solver().time(); }
std::int64_t Simulation::steps() const { return parts_->run.solver().step(); }
std::int64_t Simulation::cells() const { return parts_->run.solver().domain().grid().cells; }
std::int64_t Simulation::first_cell() const { return parts_->run.solver().domain().own().begin; }
double Simulation::x(std::int64_t cell) const {
  return parts_->run.solver().domain().grid().centre(cell);
}

std::int64_t Simulation::cells_y() const {
  return parts_->run.solver().domain().grid().along(1).cells;
}
std::int64_t Simulation::first_row() const {
  return parts_->run.solver().domain().box().rows.begin;
}
double Simulation::y(std::int64_t row) const {
  return parts_->run.solver().domain().grid().along(1).centre(row);
}
std::int64_t Simulation::own_columns() const { return parts_->run.solver().domain().own().size(); }

const std::vector<std::string>& Simulation::field_names() const {
  return parts_->run.solver().settings().model.type.fields;
}

std::span<const double> Simulation::field(std::string_view name) const {
  return parts_->run.solver().domain().field(parts_->field_number(name));
}

double Simulation::total(std::string_view name) const {
  return total_of(parts_->run.solver().domain(), parts_->field_number(name));
}

}  // namespace catmood
