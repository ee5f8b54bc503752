#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "output/probes.hpp"
#include "results/result_writer.hpp"
#include "results/snapshot_batch.hpp"
#include "runtime/comm.hpp"
#include "settings/settings.hpp"
#include "solver/solver.hpp"
#include "storage/files.hpp"

namespace catmood {

/// Proof that the run's files can be written, taken before any work. It holds the result's lock.
class Destinations {
 public:
  /// Collective. Throws InputError.
  Destinations(const Comm& comm, const Settings& settings);

 private:
  std::optional<ResultLock> lock_;
};

/// Writes a run's result, probes and checkpoints. Every function but the getters is collective.
class Recorder {
 public:
  /// Starts the result with the present state, or opens it for appending. Throws InputError.
  Recorder(const Solver& solver, Console& console, Timings& timings);

  /// How many steps may pass before after_steps() must be called.
  [[nodiscard]] std::int64_t steps_until_needed() const;
  void after_steps();
  /// Adds the present state to the result. A small snapshot may wait for those that follow it, a
  /// second at most.
  void snapshot();
  /// Writes the snapshots that wait.
  void flush();
  /// Whether the result has reached the limit of snapshots.
  [[nodiscard]] bool full() const;
  void checkpoint();
  /// Saves a run that has not reached its end. Returns the file to restart from.
  std::string save_for_restart();
  void finish();

 private:
  [[nodiscard]] bool keeps_snapshots() const { return output_.format == OutputFormat::hdf5; }
  [[nodiscard]] Ledger ledger() const;
  void open_for_appending(const RestartSettings& restart);
  void start_result();
  /// On the first rank. Removes or backs up the result and the checkpoint of an earlier run.
  void clear_the_way();
  /// After a failure nothing more is written, since it would leave a gap in the result.
  void append_or_close(const std::function<void(ResultWriter&)>& append);
  /// A new file with the present state as its one snapshot, at partial_path(path).
  void write_partial(const std::string& path, const ResultLayout& layout);
  void write_snapshots(std::span<const Ledger> ledgers, std::span<const Column> columns);
  /// Renews the XDMF file of a result of two dimensions.
  void describe_result();
  void flush_probes();
  void remove_checkpoint();

  const Solver& solver_;
  const OutputSettings& output_;
  Comm comm_;
  Console& console_;
  Timings& timings_;
  std::vector<Column> columns_;
  ResultLayout layout_;
  SnapshotBatch batch_;
  std::optional<Probes> probes_;
  std::optional<ResultWriter> result_;
  /// Whether the result has been closed with all that it should hold.
  bool closed_ = false;
  /// The snapshots in that file.
  std::int64_t described_ = 0;
  /// The step of the result's last snapshot.
  std::int64_t saved_step_ = -1;
  /// Whether the file at the checkpoint's path, if there is one, belongs to this run.
  bool owns_checkpoint_ = false;
};

}  // namespace catmood
