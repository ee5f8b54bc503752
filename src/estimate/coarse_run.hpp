#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "solver/solver.hpp"

namespace catmood {

/// This rank's cells of every field.
using StateCopy = std::vector<std::vector<double>>;

StateCopy copy_of_state(const Domain& domain);

/// The case of a run at a lower Grid::resolution(), up to `final_time`, with no output. `original`
/// is as it was read, so that the defaults that depend on the data are still open.
Settings coarsened(Settings original, std::int64_t cells, double final_time);

/// A silent run to the end, on as many of the ranks as its cells can occupy.
class CoarseRun {
 public:
  /// Collective. Throws Stopped once `must_stop` holds on some rank, and RunError if it fails.
  CoarseRun(const Comm& comm, const Settings& settings, bool keeps_start,
            const std::function<bool()>& must_stop);

  [[nodiscard]] FieldPart start(std::size_t field) const;
  [[nodiscard]] FieldPart end(std::size_t field) const;
  /// Collective. Whether MOOD has flagged any cell.
  [[nodiscard]] bool was_limited(const Comm& comm) const {
    return comm.reduced<std::int64_t>(solver_ ? solver_->ledger().flagged_cells : 0, MPI_MAX) > 0;
  }

 private:
  void solve(const Settings& settings, bool keeps_start, const std::function<bool()>& must_stop);

  OwnedComm workers_;
  Console console_ = Console::silent();
  Timings timings_;
  /// None on a rank that has no cells.
  std::optional<Solver> solver_;
  StateCopy start_;
};

}  // namespace catmood
