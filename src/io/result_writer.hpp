#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "catmood/core/arrays.hpp"
#include "io/column.hpp"
#include "io/hdf5.hpp"
#include "io/ledger.hpp"
#include "io/result_layout.hpp"
#include "support/comm.hpp"

namespace catmood {

/// Consecutive samples of the probes. Only the first rank's values count.
struct ProbeSamples {
  std::int64_t first = 0;
  std::vector<double> times;
  /// One list for each of the layout's probe_fields, then for each of its probe_totals.
  std::vector<std::vector<double>> series;
};

/// Appends to a result file through MPI-IO. Every function is collective.
///
/// Disk space is claimed before HDF5 is asked to write, so a full disk is a RunError on all ranks
/// and leaves the file whole. Any other failure aborts the job: the other ranks would hang in the
/// collective call, and closing the file could ruin it.
class ResultWriter {
 public:
  /// `own_cells` is this rank's part of the grid.
  ResultWriter(const Comm& comm, std::string path, ResultLayout layout, Range own_cells);
  ResultWriter(const ResultWriter&) = delete;
  ResultWriter& operator=(const ResultWriter&) = delete;
  ~ResultWriter();

  void append(const Ledger& ledger, std::span<const Column> columns);
  void append(const ProbeSamples& samples);
  [[nodiscard]] std::int64_t snapshots() const { return snapshots_; }

 private:
  /// Throws RunError unless every rank can open the file.
  void require_access() const;
  void open();
  /// Claims the disk space for the datasets and their `clock` to have that many rows.
  void reserve(const std::vector<std::string>& names, const std::string& clock, std::int64_t rows);
  void write_rows(const std::string& name, std::int64_t first_row, std::int64_t rows,
                  const double* values);
  /// Writes `clock` last, between two flushes: its length says how many rows are complete.
  void commit(const std::string& clock, std::int64_t first_row, std::span<const double> times);
  void write_cells(const Column& column);

  Comm comm_;
  std::string path_;
  ResultLayout layout_;
  Range own_cells_;
  std::int64_t largest_patch_;
  std::int64_t snapshots_ = 0;
  std::vector<std::string> snapshot_series_;
  std::vector<std::string> probe_series_;
  std::vector<double> buffer_;
  Hdf5Handle collective_;
  Hdf5Handle file_;
  std::map<std::string, Hdf5Handle> datasets_;
};

}  // namespace catmood
