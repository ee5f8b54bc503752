#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "estimate/extrapolation.hpp"
#include "grid/grid.hpp"

namespace catmood {

/// Above this part of a field's range, an error draws a warning.
constexpr double tolerated_part = 0.05;
/// What the advice aims at.
constexpr double advised_part = 0.01;
/// Of a field's size: what rounding adds up to in a long run.
constexpr double rounding_part = 1e-11;

/// What the three grids have shown of one field.
struct FieldEvidence {
  Coarsening coarsening;
  /// At the end, from the run itself to the coarsest grid.
  std::array<double, 3> ranges{};
  double initial_range = 0;
  /// How large its values are, or would be if it were not zero.
  double size = 0;
  /// Of the whole run, since a jump in one field spoils the order of all.
  Regime regime = Regime::smooth;
};

struct FieldEstimate {
  std::string name;
  Coarsening coarsening;
  Extrapolation extrapolation;
  /// The mean error, over the field's range; over its size if it is flat.
  double part = 0;
  bool flat = false;
  /// Whether the grids fail to converge, by differences that matter.
  bool diverges = false;
  /// Whether most of the error has been found by the control runs.
  bool biased = false;
};

FieldEstimate estimate_field(std::string name, const FieldEvidence& evidence, const Grid& grid,
                             int scheme_order);

struct ErrorEstimate {
  /// Empty if none could be made.
  std::vector<FieldEstimate> fields;
  /// Why not.
  std::string obstacle;
  Grid grid;
  /// The Grid::resolution() of the run, and of the two coarser grids.
  std::array<std::int64_t, 3> cells{};
  /// A fault of this run that all three grids may share; empty if none is known.
  std::string blind_spot;
  /// Whether data that varied, and could not leave the domain, have become flat.
  bool all_damped = false;
  double seconds = 0;

  [[nodiscard]] std::string shape(std::int64_t resolution) const {
    return grid.with_resolution(resolution).shape();
  }
  /// Those that would bring every field to advised_part, if the grids converge and any is above.
  [[nodiscard]] std::optional<std::int64_t> advised_cells() const;
  /// Empty if the result can be trusted.
  [[nodiscard]] std::string warning() const;
};

}  // namespace catmood
