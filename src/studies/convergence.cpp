#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ctime>
#include <memory>
#include <utility>

#include "runtime/memory.hpp"
#include "storage/files.hpp"
#include "storage/text_writer.hpp"
#include "studies/self_convergence.hpp"
#include "studies/studies.hpp"
#include "surveys/field_scales.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

/// An error below this part of its field is rounding, and has no order.
constexpr double rounding = 1e-13;

/// One grid's run, to its end.
struct Level {
  Level(const Comm& comm, const Settings& settings, Console& console)
      : solver(comm, settings, console, timings) {
    // CPU time, so that other work on the machine does not decide which scheme is cheaper.
    const std::clock_t start = std::clock();
    while (solver.time() < settings.time.final_time)
      solver.advance(settings.time.final_time, most_steps);
    seconds = comm.reduced(static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC, MPI_MAX);
    solver.finish();
    solver.diagnosis().warn_about_state(solver.time(), console);
  }

  Timings timings;
  Solver solver;
  double seconds = 0;
};

std::string series_name(const Settings& settings) {
  const auto option = [&](const char* name) { return value_text(settings.resolved.at(name)); };
  std::string name = option("scheme");
  if (settings.resolved.contains("mood")) name += ", MOOD " + option("mood");
  if (settings.model.type.relaxed > 0) name += ", epsilon " + option("epsilon");
  return name;
}

class Table {
 public:
  explicit Table(Console& console) : console_(console) {}

  void start_series(const Settings& settings, const std::string& truth) {
    coarser_.clear();
    console_.report(
        fmt::format("\n{}\ntruth: {}\n{:>10}  {:<8} {:>10} {:>10} {:>10} {:>6} {:>9} {:>8} {:>6}",
                    series_name(settings), truth, "cells", "field", "l1", "l2", "linf", "order",
                    "seconds", "flagged", "redone"));
  }

  /// Collective.
  void add(const Level& level, const std::vector<Norms>& errors, const ExactSolution& truth = {}) {
    const Settings& settings = level.solver.settings();
    const Ledger ledger = level.solver.ledger();
    const double flagged =
        static_cast<double>(ledger.flagged_cells) /
        (static_cast<double>(settings.grid.count()) * static_cast<double>(ledger.step));
    const std::vector<FieldScale> scales = scales_of_state(level.solver.domain());
    std::string cost =
        fmt::format(" {:>9.3g} {:>7.2f}% {:>6}", level.seconds, 100 * flagged, ledger.redone_steps);
    for (std::size_t f = 0; f < errors.size(); ++f) {
      if (!truth.gives(f)) continue;
      const auto [l1, l2, linf] = errors[f];
      const double noise = rounding * scales[f].size;
      const bool has_order = !coarser_.empty() && std::min(coarser_[f].linf, linf) > noise;
      const double order = has_order ? std::log2(coarser_[f].l1 / l1) : 0;
      const std::string& field = settings.model.type.fields[f];
      console_.report(fmt::format(
          "{:>10}  {:<8} {:>10.3e} {:>10.3e} {:>10.3e} {:>6}{}", settings.grid.shape(), field, l1,
          l2, linf, has_order ? fmt::format("{:.2f}", order) : "-", std::exchange(cost, "")));
      rows_ += fmt::format(
          "{},{},{},{},{},{},{},{},{:.6g}\n", value_text(settings.resolved.at("scheme")),
          csv_cell(value_text(settings.resolved.at("epsilon"))), settings.grid.cells, field, l1, l2,
          linf, has_order ? fmt::format("{}", order) : "", level.seconds);
    }
    coarser_ = errors;
  }

  /// Collective. A study with no rows leaves an earlier table alone.
  void save(const Comm& comm, const TableSettings& file) const {
    if (file.path.empty() || rows_.empty()) return;
    write_text(comm, file.path, file.overwrite,
               "scheme,epsilon,cells,field,l1,l2,linf,order,seconds\n" + rows_, console_);
  }

 private:
  Console& console_;
  std::string rows_;
  std::vector<Norms> coarser_;
};

/// Whether a solution applies can depend on the grid, so the finest one decides.
std::optional<ExactSolution> exact_solution_of(const Comm& comm, const Settings& finest,
                                               Console& console) {
  Timings timings;
  return exact_solution_for(Solver(comm, finest, console, timings), finest.time.final_time);
}

void run_series(const Comm& comm, const std::vector<Settings>& grids, Table& table,
                Console& console) {
  const std::size_t levels = grids.size() - 1;
  if (const auto exact = exact_solution_of(comm, grids[levels - 1], console)) {
    table.start_series(grids[0], "exact solution: " + exact->description);
    for (std::size_t i = 0; i < levels; ++i) {
      const Level level(comm, grids[i], console);
      const ExactSolution truth =
          grids[i].exact.empty() ? *exact : given_solution(level.solver, level.solver.time());
      table.add(level, errors_against(level.solver.domain(), truth), truth);
    }
    return;
  }
  require_memory(comm, 2 * Solver::memory_bytes(grids[levels]) / comm.size());
  table.start_series(grids[0], "self-convergence: each grid against the one twice as fine");
  auto coarse = std::make_unique<Level>(comm, grids[0], console);
  for (std::size_t i = 1; i <= levels; ++i) {
    auto fine = std::make_unique<Level>(comm, grids[i], console);
    table.add(*coarse, difference_from_finer(coarse->solver.domain(), fine->solver.domain()));
    coarse = std::move(fine);
  }
}

}  // namespace

void run_convergence_study(const Comm& comm, const ConvergenceSettings& study, Console& console) {
  if (!study.table.path.empty())
    comm.on_root([&] { require_writable(study.table.path, "-table"); });
  // Bad input in the last series should not wait for the first to finish.
  for (const std::vector<Settings>& grids : study.series) {
    Timings timings;
    const Solver check(comm, grids[0], console, timings);
  }
  Table table(console);
  std::vector<std::string> failures;
  for (const std::vector<Settings>& grids : study.series) {
    try {
      run_series(comm, grids, table, console);
    } catch (const RunError& error) {
      console.report("failed; the cause follows at the end");
      failures.push_back(fmt::format("{}: {}", series_name(grids[0]), error.what()));
    } catch (const InputError&) {
      // Only a finer grid has met it.
      table.save(comm, study.table);
      throw;
    }
  }
  table.save(comm, study.table);
  if (!failures.empty()) throw RunError(joined(failures, "\n"));
}

}  // namespace catmood
