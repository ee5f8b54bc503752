#include "report/dry_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "catmood/version.hpp"
#include "options/catalog.hpp"
#include "options/syntax.hpp"
#include "output/contents.hpp"
#include "output/recorder.hpp"
#include "output/schedule.hpp"
#include "report/report.hpp"
#include "runtime/lists.hpp"
#include "runtime/memory.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

constexpr std::int64_t sampled_cells = 1 << 20;

double refinement(const Grid& coarse, const Grid& fine) {
  return static_cast<double>(fine.resolution()) / static_cast<double>(coarse.resolution());
}

/// The same case on a grid that a login node can hold.
Settings sample_of(Settings settings, int ranks) {
  const std::int64_t cells =
      std::max<std::int64_t>(sampled_cells, ranks * longest_reach * max_steps_at_once);
  const Grid whole = settings.grid;
  if (whole.count() <= cells || settings.restart) return settings;
  const double part = static_cast<double>(cells) / static_cast<double>(whole.count());
  const Grid sample = whole.with_resolution(std::llround(
      static_cast<double>(whole.resolution()) * (whole.is_planar() ? std::sqrt(part) : part)));
  if (!arrange_ranks(sample, ranks)) return settings;
  if (settings.time.dt) *settings.time.dt *= refinement(sample, whole);
  settings.grid = sample;
  settings.wished_ranks = {};
  return settings;
}

std::string option_line(const std::string& name, std::string value) {
  // YAML lets a formula run over several lines.
  const OptionSpec* const spec = find_spec(name);
  if (spec != nullptr && spec->value.ends_with("FORMULA")) std::ranges::replace(value, '\n', ' ');
  if (value.empty()) return fmt::format("-{}\n", name);
  return fmt::format("-{} {}\n", name, option_word(value));
}

std::string options_text(const Settings& settings, NamedValues options) {
  if (!settings.model.plugin.empty()) options["model"] = settings.model.plugin;
  options["output"] = settings.output.path.empty() ? "none" : settings.output.path;
  const OutputSettings& output = settings.output;
  if (settings.wished_ranks[0] > 0) options["da_processors_x"] = Index{settings.wished_ranks[0]};
  if (settings.wished_ranks[1] > 0) options["da_processors_y"] = Index{settings.wished_ranks[1]};
  if (output.overwrite) options["overwrite"] = "";
  if (!output.summary_path.empty()) options["summary"] = output.summary_path;
  if (!output.exact_path.empty()) options["exact_output"] = output.exact_path;
  if (output.exact_errors && output.exact_path.empty()) options["exact_errors"] = "";
  if (output.error_estimate != EstimateMode::automatic)
    options["error_estimate"] = output.error_estimate == EstimateMode::on ? "on" : "off";
  const auto hints =
      mapped(output.io_hints, [](const auto& hint) { return hint.first + "=" + hint.second; });
  if (!hints.empty()) options["io_hints"] = joined(hints, ",");
  if (output.max_wall_time != never) options["max_wall_time"] = output.max_wall_time;
  if (output.checkpoint_interval != never)
    options["checkpoint_interval"] = output.checkpoint_interval;
  if (settings.restart) {
    options["restart"] =
        settings.restart->appends ? settings.output.path : settings.restart->source;
    if (!settings.restart->appends) options["restart_snapshot"] = settings.restart->snapshot;
  }
  std::string text;
  for (const auto& [name, value] : options) text += option_line(name, value_text(value));
  return text;
}

double result_bytes(const Settings& settings, ResultLayout layout, std::int64_t snapshots,
                    double steps) {
  layout.grid = settings.grid;
  const auto cells = static_cast<double>(settings.grid.count());
  if (settings.output.format == OutputFormat::csv)
    return 20 * cells * static_cast<double>(layout.columns.size() + settings.grid.dimensions());
  const std::size_t a_sample =
      layout.probes.empty()
          ? 0
          : layout.probes.size() * layout.probe_fields.size() + layout.probe_totals.size() + 1;
  const double samples = steps / static_cast<double>(settings.output.probe_every);
  return static_cast<double>(snapshots) * layout.snapshot_bytes() +
         sizeof(double) * (static_cast<double>(settings.grid.cells + settings.grid.cells_y) +
                           samples * static_cast<double>(a_sample));
}

}  // namespace

void dry_run(const Comm& comm, const Settings& settings, int ranks, Console& console) {
  const Destinations writable(comm, settings);
  Timings timings;
  const Solver solver(comm, sample_of(settings, comm.size()), console, timings);
  check_exact_output(solver);
  const bool sampled = solver.settings().grid.count() != settings.grid.count();
  const double dt = solver.full_dt() / refinement(solver.settings().grid, settings.grid);
  const double end = expected_end(settings, solver.time(), solver.step(), dt);
  const double steps = std::ceil((end - solver.time()) / dt * (1 - 1e-12));
  const std::int64_t snapshots = planned_snapshots(settings, solver.time(), solver.step(), dt);
  const double memory = Solver::memory_bytes(settings);

  // The defaults that come from the data are known only if all cells were seen.
  std::string text =
      options_text(settings, sampled ? settings.resolved : solver.settings().resolved);
  text += "# dry run: the input is good";
  if (sampled)
    text += fmt::format(", as far as {} sampled cells show", solver.settings().grid.shape());
  text += fmt::format("\n# steps: {:.0f}, at the present dt of {:.6g}\n", steps, dt);
  text += fmt::format("# memory: {} for the state, {} a rank\n", bytes_text(memory),
                      bytes_text(memory / ranks));
  const bool writes = settings.output.format != OutputFormat::none;
  text += fmt::format(
      "# file size: {}",
      bytes_text(writes ? result_bytes(settings, result_layout(solver), snapshots, steps) : 0));
  if (settings.output.format == OutputFormat::hdf5)
    text += fmt::format(", in {} snapshots", snapshots);
  console.print(text);
  try {
    if (sampled && ranks == comm.size()) require_memory(comm, memory / comm.size());
  } catch (const InputError& shortage) {
    console.warn("memory", "not on this machine: {}", shortage.what());
  }
}

std::string description_of(const Settings& settings) {
  using Json = nlohmann::ordered_json;
  const ModelType& type = settings.model.type;
  Json description;
  description["version"] = CATMOOD_VERSION;
  for (const auto& [name, value] : settings.resolved)
    description["options"][name] = as_utf8(value_text(value));
  description["dimensions"] = type.dimensions;
  description["fields"] = type.fields;
  description["quantities"] = names_of(type.quantities);
  description["coefficients"] = names_of(type.coefficients);
  description["quantities_need_grid"] =
      type.make(settings.model.parameters)->quantities_need_grid();
  description["fingerprint"] = type.fingerprint;
  description["summary"] = as_utf8(settings.output.summary_path);
  return description.dump(2);
}

}  // namespace catmood
