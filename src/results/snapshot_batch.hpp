#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "results/ledger.hpp"
#include "runtime/comm.hpp"
#include "runtime/timings.hpp"
#include "storage/column.hpp"

namespace catmood {

/// Small snapshots that come in quick succession. They wait in memory for a moment and are written
/// together, since each write must wait for the disk several times.
class SnapshotBatch {
 public:
  /// Collective.
  SnapshotBatch(const Comm& comm, std::span<const Column> columns, std::int64_t own_cells);

  /// False if a snapshot is too large to wait.
  [[nodiscard]] bool has_room() const { return size() < capacity_; }
  [[nodiscard]] std::int64_t size() const { return std::ssize(ledgers_); }
  /// Copies the present values of the columns.
  void add(const Ledger& ledger);
  /// Collective. Whether to drain() it now.
  [[nodiscard]] bool due() const;
  void drain(const std::function<void(std::span<const Ledger>, std::span<const Column>)>& write);

 private:
  Comm comm_;
  std::span<const Column> columns_;
  std::size_t own_cells_;
  std::int64_t capacity_;
  std::vector<Ledger> ledgers_;
  /// By column.
  std::vector<std::vector<double>> values_;
  Stopwatch since_write_;
  double patience_ = 0;
};

}  // namespace catmood
