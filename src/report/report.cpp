#include "report/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "catmood/version.hpp"
#include "estimate/estimate_report.hpp"
#include "output/contents.hpp"
#include "runtime/memory.hpp"
#include "solver/totals.hpp"
#include "storage/text_writer.hpp"
#include "studies/errors.hpp"
#include "surveys/invariants.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

using Json = nlohmann::ordered_json;

std::string counted(std::int64_t count, const char* noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

/// The mean over the ranks, whose parts add up to the whole.
Json time_split(const RunRecord& record) {
  const Comm& comm = record.solver.domain().comm();
  const auto mean = [&](double seconds) { return comm.reduced(seconds, MPI_SUM) / comm.size(); };
  const double exchange = mean(record.timings.seconds(Phase::exchange));
  const double reduction = mean(record.timings.seconds(Phase::reduction));
  return {{"compute", mean(record.solve_seconds) - exchange - reduction},
          {"exchange", exchange},
          {"reduction", reduction},
          {"output", mean(record.timings.seconds(Phase::output))}};
}

Json summarise(const RunRecord& record) {
  const Solver& solver = record.solver;
  const Settings& settings = solver.settings();
  const Comm& comm = solver.domain().comm();
  const Ledger ledger = solver.ledger();
  const auto cells = static_cast<double>(settings.grid.count());
  const double seconds = comm.reduced(record.solve_seconds, MPI_MAX);
  static constexpr std::array status_names{"running", "finished", "stopped", "failed"};

  Json summary;
  summary["status"] = status_names[static_cast<std::size_t>(record.status)];
  summary["cells"] = settings.grid.cells;
  if (settings.grid.is_planar()) summary["cells_y"] = settings.grid.cells_y;
  summary["ranks"] = comm.size();
  summary["steps"] = ledger.step;
  summary["time"] = ledger.time;
  summary["solve_seconds"] = seconds;
  summary["cell_updates_per_second"] =
      seconds > 0 ? cells * static_cast<double>(record.steps_taken) / seconds : 0;
  summary["flagged_fraction"] = ledger.step > 0 ? static_cast<double>(ledger.flagged_cells) /
                                                      (cells * static_cast<double>(ledger.step))
                                                : 0;
  summary["flagged_cells"] = ledger.flagged_cells;
  summary["limited_cells"] = ledger.limited_cells;
  summary["first_order_cells"] = ledger.flagged_cells - ledger.limited_cells;
  summary["substepped_cells"] = ledger.substepped_cells;
  summary["redone_steps"] = ledger.redone_steps;
  summary["snes_solves"] = ledger.snes_solves;
  summary["conservation_defects"] = Json::object();
  for (const auto& [name, weights] : conserved_sums(settings, solver.equations()))
    summary["conservation_defects"][name] = conservation_defect(solver.domain(), ledger, weights);
  summary["seconds"] = time_split(record);
  summary["exchanges"] = record.timings.calls(Phase::exchange);
  summary["reductions"] = record.timings.calls(Phase::reduction);
  summary["steps_at_once"] = solver.domain().steps_at_once();
  summary["vector_width"] = settings.model.type.vector_width;
  summary["peak_memory_bytes"] = comm.reduced(peak_memory_bytes(), MPI_SUM);
  summary["output"] = settings.output.path.empty() ? "none" : as_utf8(settings.output.path);
  summary["version"] = CATMOOD_VERSION;
  for (const auto& [name, value] : settings.resolved) {
    const auto* const number = std::get_if<double>(&value);
    // JSON has no infinity.
    if (std::holds_alternative<std::string>(value) || (number != nullptr && std::isinf(*number))) {
      summary["options"][name] = as_utf8(value_text(value));
    } else {
      std::visit([&, &key = name](const auto& content) { summary["options"][key] = content; },
                 value);
    }
  }
  return summary;
}

void compare_with_exact(const Solver& solver, Json& summary, Console& console) {
  const Settings& settings = solver.settings();
  const auto exact = exact_solution_for(solver, solver.time());
  if (!exact) return;
  const std::vector<Norms> errors = errors_against(solver.domain(), *exact);
  summary["exact_solution"] = exact->description;
  std::vector<Column> columns;
  for (std::size_t f = 0; f < errors.size(); ++f) {
    if (!exact->gives(f)) continue;
    const std::string& name = settings.model.type.fields[f];
    summary["errors"][name] = {
        {"l1", errors[f].l1}, {"l2", errors[f].l2}, {"linf", errors[f].linf}};
    columns.push_back({name, [&, f](Index cell, std::span<double> values) {
                         std::vector<double> state(errors.size());
                         for (double& value : values) {
                           state_in(solver.domain(), *exact, cell++, state);
                           value = state[f];
                         }
                       }});
  }
  if (settings.output.exact_path.empty()) return;
  write_csv(solver.domain().comm(), settings.output.exact_path, settings.output.overwrite,
            settings.grid, solver.domain().decomposition().written,
            for_files(solver.domain(), columns), console);
}

/// Unless it is asked for, the comparison may take a tenth of the run, or a moment.
void add_errors(const Solver& solver, Json& summary, Console& console) {
  if (solver.settings().output.exact_errors) {
    compare_with_exact(solver, summary, console);
    return;
  }
  const auto seconds = seconds_to_compare(solver);
  if (!seconds) return;
  if (*seconds > std::max(0.25, 0.1 * summary["solve_seconds"].get<double>())) {
    summary["errors_skipped"] = fmt::format("that would take about {}", duration_text(*seconds));
    return;
  }
  try {
    compare_with_exact(solver, summary, console);
  } catch (const Stopped&) {
    summary["errors_skipped"] = "the run was told to stop";
  }
}

std::string closing_text(const Json& summary, const std::optional<ErrorEstimate>& estimate) {
  const auto real = [&](const char* key) { return summary[key].get<double>(); };
  const auto count = [&](const char* key) { return summary[key].get<std::int64_t>(); };
  std::string text =
      fmt::format("{} at t = {:.9g} after {}\n", summary["status"].get<std::string>(), real("time"),
                  counted(count("steps"), "step"));
  text += fmt::format("  throughput    {:.3g} cell updates/s ({} in the time loop)\n",
                      real("cell_updates_per_second"), duration_text(real("solve_seconds")));
  text += fmt::format("  flagged cells {:.3g}%; {} redone; {}\n", 100 * real("flagged_fraction"),
                      counted(count("redone_steps"), "step"),
                      counted(count("snes_solves"), "SNES solve"));
  if (count("flagged_cells") + count("substepped_cells") > 0) {
    text +=
        fmt::format("  cell updates  {} limited, {} of first order, {} with substeps\n",
                    count("limited_cells"), count("first_order_cells"), count("substepped_cells"));
  }
  std::vector<std::string> entries;
  for (const auto& defect : summary["conservation_defects"].items()) {
    const auto value = defect.value().get<double>();
    entries.push_back(defect.key() +
                      (std::isnan(value) ? " not tracked" : fmt::format(" {:.1e}", value)));
  }
  if (!entries.empty())
    text += fmt::format("  conservation  {} (relative defect, net of the boundary flux)\n",
                        joined(entries));
  if (summary.contains("errors")) {
    entries.clear();
    for (const auto& error : summary["errors"].items())
      entries.push_back(fmt::format("{} {:.3e}", error.key(), error.value()["l1"].get<double>()));
    text += fmt::format("  L1 error      {}\n  compared with {}\n", joined(entries),
                        summary["exact_solution"].get<std::string>());
  }
  if (summary.contains("errors_skipped")) {
    text += fmt::format("  L1 error      not computed: {}. -exact_errors asks for it\n",
                        summary["errors_skipped"].get<std::string>());
  }
  if (estimate) text += estimate_lines(*estimate);
  return text + fmt::format("  result        {}", summary["output"].get<std::string>());
}

/// None unless the run has finished, and wants one.
std::optional<ErrorEstimate> estimate_error(const RunRecord& record, Console& console) {
  if (record.status != Status::finished || record.estimator == nullptr) return std::nullopt;
  ErrorEstimate estimate = record.estimator->estimate(record.solve_seconds, console);
  add_to_result(estimate, record.solver, console);
  return estimate;
}

}  // namespace

void check_exact_output(const Solver& solver) {
  const Settings& settings = solver.settings();
  if (settings.output.exact_errors && !exact_solution_for(solver, settings.time.final_time)) {
    throw InputError(
        fmt::format("{}: no exact solution is known for this case at its -final_time",
                    settings.output.exact_path.empty() ? "-exact_errors" : "-exact_output"));
  }
}

std::string opening_line(const Solver& solver) {
  const Settings& settings = solver.settings();
  const auto option = [&](const char* name) { return value_text(settings.resolved.at(name)); };
  std::string line =
      fmt::format("catmood {}: {}, {}", CATMOOD_VERSION, option("model"), option("scheme"));
  if (settings.resolved.contains("mood")) line += ", MOOD " + option("mood");
  if (settings.model.type.relaxed > 0) line += ", epsilon " + option("epsilon");
  line +=
      fmt::format(", {} cells on {}, SIMD width {}", settings.grid.shape(),
                  counted(solver.domain().comm().size(), "rank"), settings.model.type.vector_width);
  if (!settings.time.dt && solver.stable_cfl() < settings.time.cfl)
    line += fmt::format("\nthe relaxation oscillates, so the CFL number is {:.2g}",
                        solver.stable_cfl());
  if (settings.restart)
    line += fmt::format("\nrestarting from {} at t = {:.9g}, step {}", settings.restart->source,
                        solver.time(), solver.step());
  return line;
}

void write_report(const RunRecord& record, Console& console) {
  const Comm& comm = record.solver.domain().comm();
  const OutputSettings& output = record.solver.settings().output;
  const bool printed = comm.any(console.reports() && record.status != Status::failed);
  // A summary takes several passes over the state, so it is made only if someone reads it.
  const bool summarised = printed || !output.summary_path.empty() || !output.exact_path.empty();
  Json summary = summarised ? summarise(record) : Json();
  if (summarised && record.status == Status::finished) add_errors(record.solver, summary, console);
  // The estimate comes last, so that a stop during it costs nothing else.
  const std::optional<ErrorEstimate> estimate = estimate_error(record, console);
  if (estimate) {
    add_to_summary(*estimate, summary);
    summary["peak_memory_bytes"] = comm.reduced(peak_memory_bytes(), MPI_SUM);
  }
  if (printed) console.report(closing_text(summary, estimate));
  if (estimate)
    warn_about(*estimate, !printed && output.error_estimate == EstimateMode::on, console);
  if (!output.summary_path.empty())
    write_text(comm, output.summary_path, true, summary.dump(2) + "\n", console);
}

}  // namespace catmood
