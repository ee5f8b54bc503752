#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "grid/grid.hpp"
#include "results/ledger.hpp"
#include "storage/parallel_write.hpp"
#include "text/named_values.hpp"

namespace catmood {

/// A result has the format of its number of dimensions.
constexpr std::int64_t newest_format_version = 2;
constexpr const char* checksums_dataset = "state/checksums";
/// The datasets that a result may lack, and what stands for an entry that is missing.
inline constexpr std::array optional_datasets{std::pair{Ledger::counts_dataset, 0.0},
                                              std::pair{Ledger::tables_dataset, no_checksum},
                                              std::pair{checksums_dataset, no_checksum}};

/// What a result file holds. docs/result-format.md describes it for readers.
struct ResultLayout {
  Grid grid;
  /// The datasets of shape snapshots × cells, or snapshots × rows × columns.
  std::vector<std::string> columns;
  std::int64_t ledger_entries = 0;
  bool has_boundary_table = false;
  std::vector<double> probes;
  std::vector<double> probes_y;
  /// The datasets in /probes of shape samples × probes, and those of one value a sample.
  std::vector<std::string> probe_fields;
  std::vector<std::string> probe_totals;
  std::int64_t planned_snapshots = 1;
  NamedValues attributes;
  IoHints hints;

  [[nodiscard]] double snapshot_bytes() const;
  /// The cells' centres along an axis. Only for two dimensions, where they are few.
  [[nodiscard]] std::vector<double> centres(std::size_t axis) const;
  /// The datasets that grow along /time, and those that grow along /probes/time.
  [[nodiscard]] std::vector<std::string> snapshot_series() const;
  [[nodiscard]] std::vector<std::string> probe_series() const;
  /// The datasets that the columns of /state/checksums stand for.
  [[nodiscard]] std::vector<std::string> checksummed() const;
};

/// One rank. Writes a file with all groups, attributes and scales, and no snapshot yet.
void create_skeleton(const std::string& path, const ResultLayout& layout);

}  // namespace catmood
