#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "catmood/models/bound.hpp"
#include "catmood/stepping/stepper.hpp"
#include "grid/grid.hpp"

namespace catmood {

/// What a Domain is to hold.
struct DomainPlan {
  Grid grid;
  /// Left, right, bottom and top.
  std::array<Boundary, 4> ends{};
  /// As RankGrid.
  std::array<int, 2> wished_ranks{};
  std::size_t fields = 0;
  /// The ghost cells that one step reads.
  Index reach = 0;
  /// The steps between two exchanges, given the cells of the smallest patch.
  std::function<int(Index)> steps_at_once;
  bool has_flags = false;
  /// As in Patch.
  bool fits_cubics = false;
  std::array<std::uint64_t, 2> metered{};

  /// None if it varies.
  std::optional<double> epsilon;
  bool has_places = false;
  /// One for each coefficient of the model.
  std::vector<Bound> coefficients;
  /// Whether values between the cells need fourth order, or second.
  bool fourth_order = false;
  /// Whether the coefficients go on smoothly behind a wall, or are mirrored.
  bool continue_behind_walls = false;

  [[nodiscard]] bool periodic(std::size_t axis = 0) const {
    return ends[2 * axis] == Boundary::periodic;
  }
};

}  // namespace catmood
