#include "estimate/coarse_run.hpp"

#include <exception>
#include <string>
#include <utility>

#include "options/catalog.hpp"
#include "output/schedule.hpp"
#include "runtime/activity.hpp"
#include "runtime/petsc.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

bool has_cells(const Comm& comm, const Settings& settings) {
  auto ranks =
      static_cast<int>(std::min<Index>(comm.size(), settings.grid.count() / least_cells_a_rank));
  while (!arrange_ranks(settings.grid, ranks)) --ranks;
  return comm.rank() < ranks;
}

}  // namespace

StateCopy copy_of_state(const Domain& domain) {
  StateCopy copy;
  for (std::size_t f = 0; f < domain.fields(); ++f)
    copy.emplace_back(domain.field(f).begin(), domain.field(f).end());
  return copy;
}

Settings coarsened(Settings original, std::int64_t cells, double final_time) {
  Settings coarse = std::move(original);
  const double ratio = static_cast<double>(coarse.grid.resolution()) / static_cast<double>(cells);
  coarse.initial.original_grid = coarse.grid;
  coarse.grid = coarse.grid.with_resolution(cells);
  coarse.wished_ranks = {};
  coarse.time.final_time = final_time;
  coarse.time.max_steps = most_steps;
  if (coarse.time.dt) *coarse.time.dt *= ratio;
  coarse.method.steps_at_once.reset();
  std::erase_if(coarse.method.petsc_options,
                [](const Option& option) { return is_diagnostic_option(option.name); });
  // Output times shorten steps, and so have their part in the error.
  OutputSettings schedule;
  schedule.interval = coarse.output.interval;
  schedule.times = std::move(coarse.output.times);
  coarse.output = std::move(schedule);
  return coarse;
}

CoarseRun::CoarseRun(const Comm& comm, const Settings& settings, bool keeps_start,
                     const std::function<bool()>& must_stop)
    : workers_(OwnedComm::split(comm.handle(), has_cells(comm, settings) ? 1 : 0)) {
  std::exception_ptr failure;
  try {
    if (has_cells(comm, settings)) solve(settings, keeps_start, must_stop);
  } catch (const Stopped&) {
    failure = std::current_exception();
  } catch (const std::exception& error) {
    const bool is_on_all = dynamic_cast<const InputError*>(&error) != nullptr ||
                           dynamic_cast<const RunError*>(&error) != nullptr;
    // Other ranks may be waiting for this one.
    if (!is_on_all && workers_.get().size() > 1) throw;
    failure = std::make_exception_ptr(
        RunError(fmt::format("the run on {} cells has failed: {}", settings.grid.shape(),
                             split(error.what(), '\n').front())));
  }
  comm.together([&] {
    if (failure) std::rethrow_exception(failure);
  });
}

void CoarseRun::solve(const Settings& settings, bool keeps_start,
                      const std::function<bool()>& must_stop) {
  // PETSc must not see the user's options, or -dm_view and its like would print again.
  const PetscOptionsDatabase no_options({});
  const PetscOptionsDatabase::InUse in_use(no_options);
  Solver& solver = solver_.emplace(workers_.get(), settings, console_, timings_);
  if (keeps_start) start_ = copy_of_state(solver.domain());
  const std::string task = fmt::format("estimating the error on {} cells", settings.grid.shape());
  const Activity activity(task);
  while (solver.time() < settings.time.final_time) {
    const double until = next_output_time(settings, solver.time());
    while (solver.time() < until) {
      const bool stops = solver.advance(until, most_steps, {.stop = must_stop()}).stop;
      if (stops && solver.time() < settings.time.final_time) throw Stopped(task);
      activity.show(solver.time() / settings.time.final_time);
    }
  }
}

FieldPart CoarseRun::start(std::size_t field) const {
  return solver_ ? FieldPart{solver_->domain().box(), start_[field]} : FieldPart{};
}

FieldPart CoarseRun::end(std::size_t field) const {
  return solver_ ? FieldPart{solver_->domain().box(), solver_->domain().field(field)} : FieldPart{};
}

}  // namespace catmood
