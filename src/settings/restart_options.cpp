#include "settings/restart_options.hpp"

#include <fmt/format.h>

#include "options/catalog.hpp"
#include "options/values.hpp"
#include "results/result_check.hpp"
#include "settings/restart_tables.hpp"
#include "storage/files.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

std::string text_in(const NamedValues& values, const std::string& name) {
  const auto found = values.find(name);
  return found == values.end() ? "not set" : shown(as_utf8(value_text(found->second)));
}

/// The first option of that kind that differs between the two.
std::optional<std::string> first_difference(const NamedValues& a, const NamedValues& b, Kept kind) {
  const auto plain = [](const NamedValues& values,
                        const std::string& name) -> std::optional<std::string> {
    if (!values.contains(name)) return std::nullopt;
    // A boundary table is known by its checksum, wherever it is.
    if (name == "bc_left_file" || name == "bc_right_file") return "";
    return as_utf8(value_text(values.at(name)));
  };
  for (const NamedValues* values : {&a, &b}) {
    for (const auto& [name, value] : *values) {
      if (how_kept(name) == kind && plain(a, name) != plain(b, name)) return name;
    }
  }
  return std::nullopt;
}

}  // namespace

RestartOptions::RestartOptions(const Comm& comm, OptionSet& options)
    : path_(text_of(*options.find("restart"))) {
  comm.together([&] { find_snapshot(options); });
  ResultCheck(comm, path_).require_sound(settings_.snapshot, [&](std::int64_t sound) {
    return fmt::format(
        "To go on from it:\n  catmood -restart {} -restart_snapshot {} -output NEW.h5",
        shell_word(path_), sound);
  });
  comm.together([&] { start_ = ResultReader(path_).ledger(settings_.snapshot); });
  if (!options.has("restart_snapshot")) prefer_checkpoint(comm);
  add_layer(options);
  locate_tables(comm, path_, stored_, options);
}

void RestartOptions::find_snapshot(const OptionSet& options) {
  const Option* const output = options.find("output");
  const Option* const snapshot = options.find("restart_snapshot");
  const std::string owner = checkpoint_owner(path_);
  default_output_ = owner.empty() ? path_ : owner;
  const bool same_output = output == nullptr || same_file(text_of(*output), default_output_);
  // A checkpoint stands for its result, which has the earlier snapshots.
  if (same_output && is_hdf5_path(owner) && file_exists(owner) && file_exists(path_)) path_ = owner;
  if (owner.ends_with(".none")) default_output_ = "none";

  const ResultReader result(path_);
  stored_ = result.attributes();
  settings_.source = path_;
  settings_.snapshots = result.snapshots();
  settings_.snapshot = result.snapshots() - 1;
  settings_.appends = same_output && path_ == default_output_;
  if (!owner.empty() && path_ != owner) settings_.checkpoint = path_;
  if (snapshot != nullptr) {
    settings_.snapshot = integer_of(*snapshot, 0, most_steps);
    if (settings_.snapshot >= result.snapshots()) {
      throw snapshot->error("{} has the snapshots 0 to {}", path_, result.snapshots() - 1);
    }
    if (settings_.appends)
      throw snapshot->error("needs a new -output, since a restart never replaces a snapshot");
  }
}

void RestartOptions::prefer_checkpoint(const Comm& comm) {
  const std::string path = comm.from_root(
      [&] { return file_exists(checkpoint_path(path_)) ? checkpoint_path(path_) : std::string(); });
  if (path.empty()) return;
  const auto compare = [&] {
    const ResultReader checkpoint(path);
    const Ledger later = checkpoint.ledger(0);
    const bool same_run = !first_difference(stored_, checkpoint.attributes(), Kept::fixed) &&
                          later.initial_totals == start_.initial_totals;
    if (!same_run) return;
    if (settings_.appends) settings_.checkpoint = path;
    if (later.step <= start_.step) return;
    settings_.source = path;
    settings_.snapshot = 0;
    start_ = later;
  };
  try {
    if (const std::string damage = ResultCheck(comm, path).damage_in(0); !damage.empty())
      throw InputError(damage);
    comm.together(compare);
  } catch (const InputError& error) {
    throw InputError(fmt::format(
        "{}\nMove it away to go on from the last sound state: snapshot {} of {}, at t = {:.9g}.",
        error.what(), settings_.snapshots - 1, path_, start_.time));
  }
}

void RestartOptions::add_layer(OptionSet& options) const {
  const Option* const model = options.find("model");
  if (stored_.contains("plugin") && model == nullptr) {
    throw InputError(fmt::format(
        "{} was computed with the plugin {}, and a result file cannot make catmood load code.\n"
        "If you trust that plugin, name it yourself with -model.",
        path_, text_in(stored_, "plugin")));
  }
  const bool repeats_case = model != nullptr || options.has("problem");
  for (const auto& [name, value] : stored_) {
    const Option option{name, value_text(value), Layer::restart, path_};
    if (how_kept(name) == Kept::no) continue;
    if (name.ends_with("_type") && lower_case(*option.value) == "python")
      throw option.error("a result file cannot make catmood load code");
    // A limit that the run has reached would end it again at once.
    if (name == "max_steps" && integer_of(option, 0, most_steps) <= start_.step) continue;
    // A repeated command line refines the cells of its case, not those of the file once more.
    if (name.starts_with("cells") && repeats_case && options.has("da_refine")) continue;
    options.add(option);
  }
}

std::string RestartOptions::stored_text(const std::string& name) const {
  return stored_.contains(name) ? value_text(stored_.at(name)) : "";
}

void RestartOptions::check(const Settings& settings, Console& console) const {
  if (settings.model.type.fingerprint != stored_text("plugin_fingerprint")) {
    throw InputError(
        fmt::format("-model is not the model that {} was computed with: its source differs.\n"
                    "To go on with other equations, start a new run with -init_file.",
                    path_));
  }
  const auto refuse_changes = [&](Kept kind, const char* remedy) {
    if (const auto name = first_difference(settings.resolved, stored_, kind)) {
      throw InputError(fmt::format(
          "-{} conflicts with the restart file: it is {} here, and {} in {}.\n{}", *name,
          text_in(settings.resolved, *name), text_in(stored_, *name), path_, remedy));
    }
  };
  refuse_changes(Kept::fixed,
                 "Leave the option out, or start a new run from that state with -init_file.");
  if (settings_.appends)
    refuse_changes(Kept::layout, "Leave the option out, or restart into a new -output.");
  check_tables(settings, path_, stored_, start_, console);
  if (settings.time.final_time < start_.time) {
    throw InputError(fmt::format("-final_time {} lies before t = {}, where {} goes on",
                                 settings.time.final_time, start_.time, path_));
  }
  if (settings.time.max_steps < start_.step) {
    throw InputError(
        fmt::format("-max_steps counts from the start of the run, and {} is at step {} already",
                    path_, start_.step));
  }
  const std::vector<double>& times = settings.output.times;
  if (!times.empty() && times.back() < start_.time &&
      text_in(settings.resolved, "output_times") != text_in(stored_, "output_times")) {
    console.warn("past", "all of -output_times lie before t = {}, where {} goes on", start_.time,
                 path_);
  }
}

}  // namespace catmood
