#include "analysis/convergence.hpp"

#include <fmt/format.h>

#include <cmath>
#include <memory>

#include "analysis/self_convergence.hpp"
#include "io/csv_writer.hpp"
#include "io/files.hpp"
#include "support/memory.hpp"
#include "support/text.hpp"

namespace catmood {
namespace {

/// One grid's run, to its end.
struct Level {
  Level(const Comm& comm, const Settings& settings, Console& console)
      : solver(comm, settings, console, profile) {
    const Stopwatch watch;
    while (solver.time() < settings.time.final_time)
      solver.advance(settings.time.final_time, most_steps);
    seconds = comm.reduced(watch.seconds(), MPI_MAX);
    solver.finish();
  }

  Profile profile;
  Solver solver;
  double seconds = 0;
};

class Table {
 public:
  explicit Table(Console& console) : console_(console) {}

  void start_series(const Settings& settings, const std::string& truth) {
    scheme_ = value_text(settings.resolved.at("scheme"));
    epsilon_ = value_text(settings.resolved.at("epsilon"));
    coarser_.clear();
    console_.report(fmt::format(
        "\n{}, epsilon {}\ntruth: {}\n{:>10}  {:<8} {:>10} {:>10} {:>10} {:>6} {:>9}", scheme_,
        epsilon_, truth, "cells", "field", "l1", "l2", "linf", "order", "seconds"));
  }

  void add(const Level& level, const std::vector<Norms>& errors) {
    const Settings& settings = level.solver.settings();
    for (std::size_t f = 0; f < errors.size(); ++f) {
      const double order = coarser_.empty() ? NAN : std::log2(coarser_[f].l1 / errors[f].l1);
      const auto [l1, l2, linf] = errors[f];
      const std::string& field = settings.model.type.fields[f];
      console_.report(fmt::format(
          "{:>10}  {:<8} {:>10.3e} {:>10.3e} {:>10.3e} {:>6} {:>9.3g}", settings.grid.cells, field,
          l1, l2, linf, std::isfinite(order) ? fmt::format("{:.2f}", order) : "", level.seconds));
      csv += fmt::format("{},{},{},{},{},{},{},{},{:.6g}\n", scheme_, csv_cell(epsilon_),
                         settings.grid.cells, field, l1, l2, linf,
                         std::isfinite(order) ? fmt::format("{}", order) : "", level.seconds);
    }
    coarser_ = errors;
  }

  std::string csv = "scheme,epsilon,cells,field,l1,l2,linf,order,seconds\n";

 private:
  Console& console_;
  std::string scheme_;
  std::string epsilon_;
  std::vector<Norms> coarser_;
};

/// Whether a solution applies can depend on the grid, so the finest one decides.
std::optional<ExactSolution> exact_solution_of(const Comm& comm, const Settings& finest,
                                               Console& console) {
  Profile profile;
  return exact_solution_for(Solver(comm, finest, console, profile), finest.time.final_time);
}

void run_series(const Comm& comm, const std::vector<Settings>& grids, Table& table,
                Console& console) {
  const std::size_t levels = grids.size() - 1;
  if (const auto exact = exact_solution_of(comm, grids[levels - 1], console)) {
    table.start_series(grids[0], "exact solution: " + exact->description);
    for (std::size_t i = 0; i < levels; ++i) {
      const Level level(comm, grids[i], console);
      table.add(level, errors_against(level.solver.domain(), exact->state));
    }
    return;
  }
  require_memory(comm, 2 * Solver::memory_bytes(grids[levels]) / comm.size());
  table.start_series(grids[0], "self-convergence: each grid against the one twice as fine");
  auto coarse = std::make_unique<Level>(comm, grids[0], console);
  for (std::size_t i = 1; i <= levels; ++i) {
    auto fine = std::make_unique<Level>(comm, grids[i], console);
    table.add(*coarse, difference_from_finer(coarse->solver.domain(), fine->solver.domain(),
                                             grids[i].periodic()));
    coarse = std::move(fine);
  }
}

}  // namespace

void run_convergence_study(const Comm& comm, const ConvergenceSettings& study, Console& console) {
  if (!study.table.path.empty())
    comm.on_root([&] { require_writable(study.table.path, "-table"); });
  // Bad input in the last series should not wait for the first to finish.
  for (const std::vector<Settings>& grids : study.series) {
    Profile profile;
    const Solver check(comm, grids[0], console, profile);
  }
  Table table(console);
  std::vector<std::string> failures;
  for (const std::vector<Settings>& grids : study.series) {
    try {
      run_series(comm, grids, table, console);
    } catch (const RunError& error) {
      const auto& options = grids[0].resolved;
      failures.push_back(fmt::format("{} with epsilon {}: {}", value_text(options.at("scheme")),
                                     value_text(options.at("epsilon")), error.what()));
    }
  }
  if (!study.table.path.empty())
    write_text(comm, study.table.path, study.table.overwrite, table.csv, console);
  if (!failures.empty()) throw RunError(joined(failures, "\n"));
}

}  // namespace catmood
