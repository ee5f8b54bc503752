#pragma once

// Public. docs/library.md has an example.

#include <mpi.h>

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "catmood/errors.hpp"

namespace catmood {

/// One run, on a communicator of the caller's. PETSc must be initialised while it is in use.
/// It installs no signal handler, and neither reads nor changes PETSc's global options.
class Simulation {
 public:
  /// Collective. `options` reads like an options file; `-output` defaults to `none`.
  Simulation(MPI_Comm comm, std::string_view options);
  Simulation(Simulation&& other) noexcept;
  Simulation& operator=(Simulation&& other) noexcept;
  /// Collective. Harmless after PetscFinalize.
  ~Simulation();

  /// Collective. One step; false, without a step, once the run is finished.
  bool step();
  /// Collective. Steps until exactly `time`, or until the run is finished.
  void advance_to(double time);
  /// Collective. Steps until the run is finished.
  void run();
  /// Collective. Calls `observer` after every later step.
  void observe(std::function<void(const Simulation&)> observer);

  /// Whether `-final_time`, `-max_steps` or `-max_wall_time` is reached. All output is then
  /// written.
  [[nodiscard]] bool finished() const;
  [[nodiscard]] double time() const;
  [[nodiscard]] std::int64_t steps() const;

  /// Along x.
  [[nodiscard]] std::int64_t cells() const;
  /// The global number of this rank's first cell, along x.
  [[nodiscard]] std::int64_t first_cell() const;
  /// The centre of a cell, by its global number.
  [[nodiscard]] double x(std::int64_t cell) const;
  /// The same along y. One dimension has one row.
  [[nodiscard]] std::int64_t cells_y() const;
  [[nodiscard]] std::int64_t first_row() const;
  [[nodiscard]] double y(std::int64_t row) const;
  /// The cells in each of this rank's rows.
  [[nodiscard]] std::int64_t own_columns() const;
  [[nodiscard]] const std::vector<std::string>& field_names() const;
  /// This rank's cells of a field, row after row, valid until the next step.
  [[nodiscard]] std::span<const double> field(std::string_view name) const;
  /// Collective. A cell's size times the sum of a field, the same to the bit on any number of
  /// ranks.
  [[nodiscard]] double total(std::string_view name) const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace catmood
