#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "catmood/core/arrays.hpp"
#include "results/ledger.hpp"
#include "results/result_layout.hpp"
#include "storage/column.hpp"
#include "storage/parallel_write.hpp"
#include "storage/staged_file.hpp"

namespace catmood {

/// Consecutive samples of the probes. Only the first rank's values count.
struct ProbeSamples {
  std::int64_t first = 0;
  std::vector<double> times;
  /// One list for each of the layout's probe_fields, then for each of its probe_totals.
  std::vector<std::vector<double>> series;
};

/// Appends to a result file. Every function is collective.
///
/// The first rank makes room for the new rows, all ranks fill in their cells, and only then does
/// the first rank let the datasets grow. So a kill at any moment leaves the file whole, and so
/// does a failed write, which is a RunError on all ranks. The writer is of no use after that.
class ResultWriter {
 public:
  /// The most values of one column that a rank hands to HDF5 at a time.
  static constexpr std::int64_t cells_a_write = 1 << 19;

  /// `own_cells` are those that this rank writes, numbered row after row.
  ResultWriter(const Comm& comm, std::string path, ResultLayout layout, Range own_cells);

  /// A snapshot for each ledger. If there are several, each column gives this rank's cells of one
  /// after the other, cells_a_write at most in all.
  void append(std::span<const Ledger> ledgers, std::span<const Column> columns);
  void append(const ProbeSamples& samples);
  [[nodiscard]] std::int64_t snapshots() const { return snapshots_; }
  /// On the first rank alone. Those of the snapshots.
  [[nodiscard]] std::vector<double> times() const;

 private:
  /// Runs on the first rank, which alone has file_ and datasets_.
  void on_root(const std::function<void()>& work) const;
  void open();
  /// Returns where HDF5 finds /x, and each column with its new rows.
  std::vector<std::int64_t> make_room(std::int64_t rows);
  /// Returns this rank's share of the checksum of each row.
  [[nodiscard]] std::vector<std::int64_t> write_cells(hid_t dataset, const Column& column,
                                                      std::int64_t rows) const;
  /// `checksums` are those of /x, and then of each column's rows.
  void commit(std::span<const Ledger> ledgers, std::span<const std::int64_t> checksums);
  void write_rows(const std::string& name, std::int64_t first_row, std::span<const double> values);

  Comm comm_;
  std::string path_;
  ResultLayout layout_;
  Range own_cells_;
  std::int64_t snapshots_ = 0;
  std::unique_ptr<StagedFile> file_;
  std::map<std::string, Hdf5Handle> datasets_;
};

}  // namespace catmood
