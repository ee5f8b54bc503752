#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "results/checksum.hpp"

namespace catmood {

/// Everything besides the fields that a run needs in order to go on.
struct Ledger {
  double time = 0;
  std::int64_t step = 0;
  std::int64_t flagged_cells = 0;
  /// Those of the flagged cells that took the limited flux, and no lower one.
  std::int64_t limited_cells = 0;
  std::int64_t substepped_cells = 0;
  std::int64_t redone_steps = 0;
  std::int64_t snes_solves = 0;
  std::int64_t probe_samples = 0;
  /// A limit on the next step, from an adaptive TS or from waves between cells; else 0.
  double suggested_dt = 0;
  /// Δx ΣU and Δx Σ|U| of each tracked field at the start.
  std::vector<double> initial_totals;
  std::vector<double> initial_sizes;
  /// The time integral of the flux through the ends, as [side][field][sum, lost low part].
  std::vector<double> end_transport;
  /// TimeTable::checksum_until(time) of the table at each end, if it has one.
  std::array<double, 2> table_checksums{no_checksum, no_checksum};

  explicit Ledger(std::size_t tracked_fields = 0)
      : initial_totals(tracked_fields),
        initial_sizes(tracked_fields),
        end_transport(4 * tracked_fields) {}

  /// The row of the dataset /state/ledger, and back.
  [[nodiscard]] std::vector<double> row() const;
  static Ledger from_row(const std::vector<double>& row);

  /// The columns of a dataset that results of the first release lack.
  static constexpr const char* counts_dataset = "state/counts";
  static constexpr std::array counts{&Ledger::limited_cells, &Ledger::substepped_cells};
  /// Holds table_checksums, in the results of runs with a boundary table.
  static constexpr const char* tables_dataset = "state/tables";
};

}  // namespace catmood
