#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "catmood/binding/equations.hpp"
#include "grid/decomposition.hpp"
#include "grid/fetch_cells.hpp"
#include "grid/medium.hpp"
#include "grid/plane_halo.hpp"

namespace catmood {

/// This rank's part of the grid, with the two copies of the state that live on it.
class Domain {
 public:
  /// Collective. The state starts as zeros, and the medium is yet to be filled.
  Domain(const Comm& comm, const DomainPlan& plan, Timings& timings);

  /// What it will allocate for each cell.
  static double bytes_a_cell(const DomainPlan& plan);

  [[nodiscard]] const Comm& comm() const { return comm_; }
  [[nodiscard]] const Grid& grid() const { return grid_; }
  /// Its cells by global numbers, and their columns alone.
  [[nodiscard]] Box box() const { return decomposition_.own; }
  [[nodiscard]] Range own() const { return box().columns; }
  [[nodiscard]] const Decomposition& decomposition() const { return decomposition_; }
  [[nodiscard]] const Patch& patch() const { return patch_; }
  [[nodiscard]] std::size_t fields() const { return fields_; }
  /// How many steps the halo is deep enough for.
  [[nodiscard]] int steps_at_once() const { return steps_at_once_; }

  /// From here on, cells count from this rank's first, row after row.
  [[nodiscard]] double x(Index cell) const {
    return grid_.centre(own().begin + (grid_.is_planar() ? cell % own().size() : cell));
  }
  [[nodiscard]] double y(Index cell) const {
    return grid_.along(1).centre(box().rows.begin + cell / own().size());
  }
  /// "x = 0.5", or "x = 0.5, y = 2".
  [[nodiscard]] std::string place(Index cell) const;
  [[nodiscard]] FieldPart part(std::size_t f) const { return {box(), field(f)}; }
  /// For fetch_cells().
  [[nodiscard]] std::array<Index, 2> periods() const { return periods_; }
  [[nodiscard]] std::span<double> field(std::size_t f) const {
    return {patch_.current[f], static_cast<std::size_t>(patch_.cells)};
  }
  /// Collective. The least and the greatest value of a field on the whole grid.
  [[nodiscard]] std::ranges::min_max_result<double> extremes(std::size_t f) const;
  void get(Index cell, std::span<double> state) const;
  void set(Index cell, std::span<const double> state) const;
  [[nodiscard]] Stiffness<double> stiffness(Index cell) const;
  [[nodiscard]] double epsilon(Index cell) const { return stiffness(cell).e / stiffness(cell).w; }
  /// At the time of the current state.
  [[nodiscard]] Where where(Index cell) const {
    return {patch_.places.from_if_any(cell), patch_.time, grid_.aspect()};
  }
  /// The left (0) or the right (1) end of the grid.
  [[nodiscard]] Where end(std::size_t side, double time) const { return {medium_.end(side), time}; }
  [[nodiscard]] const Medium& medium() const { return medium_; }
  [[nodiscard]] Medium& medium() { return medium_; }
  void set_time(double time) { patch_.time = time; }

  /// Collective. In one dimension.
  void fill_halo(Fields state) { halo_->fill(state, patch_.cells); }
  /// Collective. In two, as PlaneHalo::exchange() of the current state.
  Lines exchange_along(std::size_t axis) { return plane_halo_->exchange(axis, patch_.current); }
  /// Makes `next` the current state.
  void swap_states() { std::swap(patch_.current, patch_.next); }

 private:
  Comm comm_;
  Grid grid_;
  std::size_t fields_;
  Decomposition decomposition_;
  int steps_at_once_;
  std::array<Index, 2> periods_{};
  /// It has one of the two.
  std::unique_ptr<HaloExchange> halo_;
  std::unique_ptr<PlaneHalo> plane_halo_;
  std::array<FieldArrays, 2> states_;
  Stiffness<double> uniform_stiffness_;
  Medium medium_;
  std::vector<std::uint8_t> flags_;
  Patch patch_;
};

}  // namespace catmood
