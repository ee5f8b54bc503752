#include "catmood/simulation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "options/catalog.hpp"
#include "options/read_settings.hpp"
#include "options/sources.hpp"
#include "options/syntax.hpp"
#include "run/run.hpp"
#include "solver/totals.hpp"
#include "support/text.hpp"

namespace catmood {
namespace {

MPI_Comm once_initialised(MPI_Comm comm) {
  PetscBool initialised = PETSC_FALSE;
  check_petsc(PetscInitialized(&initialised));
  if (initialised == PETSC_FALSE)
    throw std::logic_error("catmood::Simulation needs PetscInitialize to be called first");
  return comm;
}

Settings settings_from(const Comm& comm, std::string_view text, Console& console) {
  std::vector<Option> given = parse_options_text(text, "options", Layer::command_line);
  OptionSet options = with_option_files(comm, given, console);
  for (const auto& [name, option] : options.all()) {
    if (find_spec(name) == nullptr && !is_source_option(name) && !is_ts_option(name))
      refuse_unknown(option);
  }
  // The host program decides what its users read, unless it asks for our report.
  console.set_quiet(options.find("quiet") == nullptr || take_flag(options, "quiet"));
  return read_settings(comm, options, console, "none");
}

}  // namespace

struct Simulation::Parts {
  Parts(MPI_Comm parent, std::string_view options)
      : comm(OwnedComm::duplicate(once_initialised(parent))),
        console(comm.get()),
        run(comm.get(), settings_from(comm.get(), options, console), console) {}

  [[nodiscard]] std::size_t field_number(std::string_view name) const {
    const auto& names = run.solver().settings().model.type.fields;
    if (const auto found = find_name(names, name)) return *found;
    throw InputError(
        fmt::format("there is no field {}. The model has {}.", shown(name), joined(names)));
  }

  void advance(const Simulation& owner, double pause, bool single_step) {
    run.advance(pause, single_step || !observers.empty() ? 1 : most_steps);
    for (const auto& observer : observers) observer(owner);
  }

  OwnedComm comm;
  Console console;
  Run run;
  std::vector<std::function<void(const Simulation&)>> observers;
};

Simulation::Simulation(MPI_Comm comm, std::string_view options)
    : parts_(std::make_unique<Parts>(comm, options)) {}
Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;
Simulation::~Simulation() = default;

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
