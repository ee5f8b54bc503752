#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "catmood/schemes/stepper.hpp"
#include "grid/decomposition.hpp"
#include "grid/halo_exchange.hpp"
#include "options/settings.hpp"

namespace catmood {

/// This rank's part of the grid, with the two copies of the state that live on it.
class Domain {
 public:
  /// Collective. The state starts as zeros.
  Domain(const Comm& comm, const Settings& settings, Profile& profile);

  /// What it will allocate for each cell.
  static double bytes_a_cell(const Settings& settings);

  [[nodiscard]] const Comm& comm() const { return comm_; }
  [[nodiscard]] const Grid& grid() const { return grid_; }
  /// By global numbers.
  [[nodiscard]] Range own() const { return decomposition_.own; }
  [[nodiscard]] const Patch& patch() const { return patch_; }
  [[nodiscard]] std::size_t fields() const { return fields_; }
  /// How many steps the halo is deep enough for.
  [[nodiscard]] int steps_at_once() const { return steps_at_once_; }

  /// From here on, cells count from this rank's first.
  [[nodiscard]] double x(Index cell) const { return grid_.centre(own().begin + cell); }
  [[nodiscard]] std::span<double> field(std::size_t f) const {
    return {patch_.current[f], static_cast<std::size_t>(patch_.cells)};
  }
  void get(Index cell, std::span<double> state) const;
  void set(Index cell, std::span<const double> state) const;
  [[nodiscard]] Stiffness<double> stiffness(Index cell) const;

  /// Collective.
  void fill_halo(Fields state) { halo_.fill(state, patch_.cells); }
  /// Makes `next` the current state.
  void swap_states() { std::swap(patch_.current, patch_.next); }

 private:
  void sample_epsilon(const Settings& settings);

  Comm comm_;
  Grid grid_;
  std::size_t fields_;
  Decomposition decomposition_;
  int steps_at_once_;
  HaloExchange halo_;
  std::array<FieldArrays, 2> states_;
  Stiffness<double> uniform_stiffness_;
  FieldArrays stiffness_;
  std::vector<std::uint8_t> flags_;
  Patch patch_;
};

}  // namespace catmood
