#include "results/snapshot_batch.hpp"

#include <algorithm>
#include <utility>

#include "results/result_writer.hpp"

namespace catmood {
namespace {

constexpr std::int64_t most_waiting = 4096;
constexpr double longest_wait = 1;
/// Snapshots wait this many times as long as the last write took.
constexpr double pause_after_write = 20;

}  // namespace

SnapshotBatch::SnapshotBatch(const Comm& comm, std::span<const Column> columns,
                             std::int64_t own_cells)
    : comm_(comm),
      columns_(columns),
      own_cells_(static_cast<std::size_t>(own_cells)),
      capacity_(std::min(most_waiting, ResultWriter::cells_a_write / std::ssize(columns) /
                                           comm.reduced(own_cells, MPI_MAX))),
      values_(columns.size()) {}

void SnapshotBatch::add(const Ledger& ledger) {
  ledgers_.push_back(ledger);
  for (std::size_t c = 0; c < columns_.size(); ++c) {
    values_[c].resize(ledgers_.size() * own_cells_);
    columns_[c].open()(0, std::span(values_[c]).last(own_cells_));
  }
}

bool SnapshotBatch::due() const {
  if (ledgers_.empty()) return false;
  return !has_room() || comm_.reduced(since_write_.seconds() - patience_, MPI_MAX) >= 0;
}

void SnapshotBatch::drain(
    const std::function<void(std::span<const Ledger>, std::span<const Column>)>& write) {
  if (ledgers_.empty()) return;
  const Stopwatch writing;
  std::vector<Column> copies;
  copies.reserve(columns_.size());
  for (std::size_t c = 0; c < columns_.size(); ++c) {
    const double* const all = values_[c].data();
    copies.push_back({columns_[c].name, [all](std::int64_t first, std::span<double> values) {
                        std::copy_n(all + first, values.size(), values.begin());
                      }});
  }
  write(std::exchange(ledgers_, {}), copies);
  patience_ = std::min(longest_wait, pause_after_write * writing.seconds());
  since_write_ = {};
}

}  // namespace catmood
