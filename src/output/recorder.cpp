#include "output/recorder.hpp"

#include <fmt/format.h>

#include <array>
#include <filesystem>

#include "output/contents.hpp"
#include "results/result_repair.hpp"
#include "results/xdmf.hpp"
#include "storage/text_writer.hpp"
#include "text/text.hpp"

namespace catmood {

Destinations::Destinations(const Comm& comm, const Settings& settings) {
  const OutputSettings& output = settings.output;
  comm.on_root([&] {
    if (output.format != OutputFormat::none) {
      require_writable(output.path, "-output");
      lock_.emplace(output.path);
    }
    if (output.checkpoint_interval != never || output.max_wall_time != never) {
      require_writable(output.checkpoint_path, "the checkpoint");
      if (!lock_) lock_.emplace(output.checkpoint_path);
    }
    if (!output.exact_path.empty()) require_writable(output.exact_path, "-exact_output");
    if (!output.summary_path.empty() && !is_stream(output.summary_path))
      require_writable(output.summary_path, "-summary");
  });
}

Recorder::Recorder(const Solver& solver, Console& console, Timings& timings)
    : solver_(solver),
      output_(solver.settings().output),
      comm_(solver.domain().comm()),
      console_(console),
      timings_(timings),
      columns_(output_columns(solver)),
      layout_(result_layout(solver)),
      batch_(comm_, columns_, solver.domain().decomposition().written.size()) {
  const auto& restart = solver.settings().restart;
  owns_checkpoint_ = restart && same_file(restart->checkpoint, output_.checkpoint_path);
  if (!keeps_snapshots()) return;
  const Timings::Scope timing(timings_, Phase::output);
  try {
    if (restart && restart->appends) {
      open_for_appending(*restart);
    } else {
      start_result();
    }
    describe_result();
  } catch (const RunError& error) {
    throw InputError(fmt::format("-output {}: {}", shell_word(output_.path), error.what()));
  }
  const double planned =
      layout_.snapshot_bytes() * static_cast<double>(layout_.planned_snapshots - 1);
  if (comm_.is_root() && planned > free_disk_bytes(output_.path)) {
    console.warn("disk",
                 "the snapshots to come need {}, and the disk has {} free. The run "
                 "will fail when it is full.",
                 bytes_text(planned), bytes_text(free_disk_bytes(output_.path)));
  }
}

void Recorder::open_for_appending(const RestartSettings& restart) {
  const KeptRows kept{restart.snapshots, solver_.ledger().probe_samples};
  comm_.on_root([&] { prepare_for_appending(output_.path, layout_, kept); });
  result_.emplace(comm_, output_.path, layout_, solver_.domain().decomposition().written);
  if (!output_.probes.empty())
    probes_.emplace(solver_.domain(), solver_.settings(), kept.probe_samples);
  if (same_file(restart.source, output_.path)) saved_step_ = solver_.step();
}

/// The old result makes way only once the new one is a whole file.
void Recorder::start_result() {
  if (!output_.probes.empty()) {
    probes_.emplace(solver_.domain(), solver_.settings(), 0);
    probes_->sample(solver_.time());
  }
  write_partial(output_.path, layout_);
  comm_.on_root([&] {
    clear_the_way();
    publish(output_.path, true);
  });
  owns_checkpoint_ = true;
  saved_step_ = solver_.step();
  result_.emplace(comm_, output_.path, layout_, solver_.domain().decomposition().written);
}

/// An earlier run's checkpoint goes with its result, or a restart could take it for ours.
void Recorder::clear_the_way() {
  const std::string& checkpoint = output_.checkpoint_path;
  if (output_.overwrite) {
    std::filesystem::remove(checkpoint);
    return;
  }
  const std::string backup = move_to_backup(output_.path);
  note_backup(output_.path, backup, console_);
  if (backup.empty()) {
    note_backup(checkpoint, move_to_backup(checkpoint), console_);
  } else if (file_exists(checkpoint)) {
    std::filesystem::rename(checkpoint, checkpoint_path(backup));
  }
}

void Recorder::write_partial(const std::string& path, const ResultLayout& layout) {
  const std::string partial = partial_path(path);
  try {
    comm_.on_root([&] { create_skeleton(partial, layout); });
    ResultWriter writer(comm_, partial, layout, solver_.domain().decomposition().written);
    writer.append(std::array{ledger()}, columns_);
    if (probes_ && !layout.probes.empty()) writer.append(probes_->collect());
  } catch (const RunError&) {
    std::error_code ignored;
    if (comm_.is_root()) std::filesystem::remove(partial, ignored);
    throw;
  }
}

Ledger Recorder::ledger() const {
  Ledger ledger = solver_.ledger();
  ledger.probe_samples = probes_ ? probes_->samples() : 0;
  for (std::size_t side = 0; side < 2; ++side) {
    if (const auto& table = solver_.settings().ends[side].table)
      ledger.table_checksums[side] = static_cast<double>(table->checksum_until(ledger.time));
  }
  return ledger;
}

std::int64_t Recorder::steps_until_needed() const {
  return probes_ ? output_.probe_every - solver_.step() % output_.probe_every : most_steps;
}

void Recorder::after_steps() {
  if (batch_.due()) flush();
  if (!probes_ || solver_.step() % output_.probe_every != 0) return;
  const Timings::Scope timing(timings_, Phase::output);
  if (probes_->full()) flush_probes();
  probes_->sample(solver_.time());
}

void Recorder::append_or_close(const std::function<void(ResultWriter&)>& append) {
  if (!result_) return;
  try {
    append(*result_);
  } catch (const RunError& error) {
    const std::int64_t intact = result_->snapshots();
    result_.reset();
    throw RunError(fmt::format(
        "{}\nIts {} earlier snapshot(s) are intact. Make room, then go on with -restart {}",
        error.what(), intact, shell_word(output_.path)));
  }
}

void Recorder::flush_probes() {
  if (probes_) append_or_close([&](ResultWriter& result) { result.append(probes_->collect()); });
}

void Recorder::write_snapshots(std::span<const Ledger> ledgers, std::span<const Column> columns) {
  const Timings::Scope timing(timings_, Phase::output);
  flush_probes();
  append_or_close([&](ResultWriter& result) { result.append(ledgers, columns); });
  // The description is written anew each time, so a long one may lag by a tenth until the end.
  if (result_ && result_->snapshots() > described_ + described_ / 10) describe_result();
}

void Recorder::describe_result() {
  if (!result_ || !layout_.grid.is_planar() || described_ == result_->snapshots()) return;
  described_ = result_->snapshots();
  try {
    comm_.on_root([&] {
      note_backup(xdmf_path(output_.path), write_xdmf(output_.path, layout_, result_->times()),
                  console_);
    });
  } catch (const RunError& error) {
    console_.warn("xdmf", "{}\nThe result itself is not affected.", error.what());
  }
}

void Recorder::snapshot() {
  if (!result_ || saved_step_ == solver_.step()) return;
  if (batch_.has_room()) {
    const Timings::Scope timing(timings_, Phase::output);
    batch_.add(ledger());
  } else {
    write_snapshots(std::array{ledger()}, columns_);
  }
  saved_step_ = solver_.step();
  if (batch_.due()) flush();
}

void Recorder::flush() {
  batch_.drain([&](auto ledgers, auto columns) { write_snapshots(ledgers, columns); });
}

bool Recorder::full() const {
  return result_ && result_->snapshots() + batch_.size() >= most_snapshots;
}

void Recorder::checkpoint() {
  flush();
  const Timings::Scope timing(timings_, Phase::output);
  flush_probes();
  ResultLayout layout = layout_;
  layout.planned_snapshots = 1;
  layout.probes.clear();
  write_partial(output_.checkpoint_path, layout);
  comm_.on_root([&] {
    note_backup(output_.checkpoint_path,
                publish(output_.checkpoint_path, owns_checkpoint_ || output_.overwrite), console_);
  });
  owns_checkpoint_ = true;
}

std::string Recorder::save_for_restart() {
  if (!keeps_snapshots()) {
    checkpoint();
    return output_.checkpoint_path;
  }
  if (closed_) return output_.path;
  if (!result_) throw RunError("the result cannot be written");
  snapshot();
  flush();
  flush_probes();
  describe_result();
  result_.reset();
  closed_ = true;
  remove_checkpoint();
  return output_.path;
}

void Recorder::finish() {
  if (keeps_snapshots()) {
    save_for_restart();
    return;
  }
  if (output_.format == OutputFormat::csv) {
    const Timings::Scope timing(timings_, Phase::output);
    write_csv(comm_, output_.path, output_.overwrite, layout_.grid,
              solver_.domain().decomposition().written, columns_, console_);
  }
  remove_checkpoint();
}

void Recorder::remove_checkpoint() {
  std::error_code ignored;
  if (!comm_.is_root()) return;
  if (owns_checkpoint_) std::filesystem::remove(output_.checkpoint_path, ignored);
  // While we hold the result's lock, no other run can be writing the partial checkpoint.
  if (owns_checkpoint_ || output_.format != OutputFormat::none)
    std::filesystem::remove(partial_path(output_.checkpoint_path), ignored);
}

}  // namespace catmood
