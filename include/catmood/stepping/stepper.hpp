#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "catmood/core/arrays.hpp"
#include "catmood/nonlinear/cell_solver.hpp"
#include "catmood/relaxation/stiffness.hpp"
#include "catmood/schemes/scheme_table.hpp"

// The interface between the solver and the kernels, which is called once a patch.

namespace catmood {

enum class Fallback { rusanov, hll };
enum class Boundary { periodic, outflow, reflect, dirichlet, characteristic };

/// Whether the kernels are given a state for such an end.
constexpr bool has_state(Boundary kind) {
  return kind == Boundary::dirichlet || kind == Boundary::characteristic;
}

/// What gave a cell its new state. The numbers are those of `-output_fields mood`.
enum class Level : std::uint8_t { candidate = 0, first_order = 1, limited = 2 };

/// The most steps that a tile takes while it is in cache.
constexpr int max_steps_at_once = 16;

/// γ of imex-rk2. Its second stage lies at t + Δt / (2γ).
constexpr double imex_gamma = 0.29289321881345248;

/// How much a field varies, and how large it is.
struct FieldScale {
  double range = 0;
  double size = 0;
};

struct MoodSettings {
  Mood kind = Mood::off;
  /// For `wide` and `paper`: ε₁ of each field; none for a field that is not watched.
  std::vector<std::optional<double>> eps1;
  double eps2 = 1e-3;
  /// For `sharp`: the scale of each field, and the cells across the whole grid.
  std::vector<FieldScale> scales;
  std::int64_t cells = 0;
  /// The parts of a scale below which there is no front, and no overshoot on a coarse grid.
  double front_tolerance = 1e-4;
  double overshoot_tolerance = 1e-4;
  /// The fields in which `sharp` lets only a tenth of the usual wiggles pass.
  std::vector<bool> bounded;
};

struct Method {
  Scheme scheme = Scheme::cat2_ua;
  MoodSettings mood;
  Fallback fallback = Fallback::rusanov;
  /// None if ε varies; the patch then has it.
  std::optional<Stiffness<double>> stiffness;
  LastResort last_resort;
  /// Whether to expect an affine source to grow. If not, a cell in which it does is invalid.
  bool expects_growth = false;
  /// Whether ∂R/∂r has eigenvalues that are not real.
  bool oscillates = false;
  /// Whether the patch has a forcing.
  bool forced = false;
  /// In two dimensions: the fields that cannot cross a wall that is normal to x, and to y.
  std::array<std::vector<std::size_t>, 2> sealed_fields;

  [[nodiscard]] Index reach() const { return reach_of(scheme, mood.kind); }
};

/// The forcing f(x, t) of one step.
struct ForcingArrays {
  /// Its values at the three nodes of Radau IIA come first. Then the constants that would give the
  /// same state on average over the step, and at its end.
  enum Row : std::size_t { last_node = 2, for_mean, for_end, rows };
  /// [row][field], in the cells; null if there is none.
  Fields values;
  /// If it does not depend on t there is one row, and if not on x one pack of cells.
  bool steady = false;
  bool uniform = false;
  /// Whether it varies in time in a relaxed field, where it may be as large as R / ε.
  bool stiff = false;

  [[nodiscard]] bool acts() const { return values.origin != nullptr; }
  [[nodiscard]] ForcingArrays from(Index cell) const {
    return {values.from_if_any(uniform ? 0 : cell), steady, uniform, stiff};
  }
};

/// A view of the fields in a Box of cells.
struct Sheet {
  Box cells;
  /// At its first column and row.
  Fields fields;
  Index row_stride = 0;

  [[nodiscard]] Fields at(Index column, Index row) const {
    return fields.from((row - cells.rows.begin) * row_stride + column - cells.columns.begin);
  }
};

/// What a Patch has more in two dimensions. Sides count left, right, bottom, top.
struct Plane {
  /// The patch's cells, which lie row after row, and the whole grid in the same numbering.
  Box cells;
  Box grid;
  /// Δx / Δy
  double aspect = 0;
  std::array<Boundary, 4> sides{};
  /// The ghost cells, filled at physical boundaries too. The last two include the corners.
  std::array<Sheet, 4> ghosts;
  /// Where a side is a boundary of the grid, receives F or `aspect` × H on each of its faces.
  std::array<Fields, 4> side_fluxes;

  [[nodiscard]] bool has_boundary(std::size_t side) const {
    const Range own = cells.along(side / 2);
    const Range whole = grid.along(side / 2);
    return sides[side] != Boundary::periodic &&
           (side % 2 == 0 ? own.begin == whole.begin : own.end == whole.end);
  }
};

/// One rank's cells.
struct Patch {
  Index cells = 0;
  double dx = 0;
  /// With the method's reach in ghost cells for each step, filled wherever the patch has a
  /// neighbour.
  Fields current;
  Fields next;
  /// e and w of each cell and ghost cell, if ε varies.
  Fields stiffness;
  /// The same at their left faces, for a scheme that needs more than the cells' average there.
  Fields face_stiffness;
  /// If the model uses places: x, each coefficient, and then each one's slope, in the cells and at
  /// their left faces.
  Fields places;
  Fields face_places;
  ForcingArrays forcing;
  /// That of `current`.
  double time = 0;
  /// If not null, receives the Level of each cell in the last step.
  std::uint8_t* flags = nullptr;
  /// The whole grid, in the patch's numbering, and what its left and right end are.
  Range grid;
  std::array<Boundary, 2> ends{};
  /// Bit f is set if a table gives field f at that characteristic end. Where such a field is the
  /// flux of the first one, as a discharge is, exactly that much passes. It is read from stage 1,
  /// mid-step.
  std::array<std::uint64_t, 2> metered{};
  /// Whether boundary data are joined to the cells by an EndCubic. The halo must hold its cells.
  bool fits_cubics = false;
  /// Null in one dimension. In two, it takes the place of the ghost cells and the ends above.
  const Plane* plane = nullptr;

  /// Whether a boundary of the grid is this patch's left (0) or right (1) end.
  [[nodiscard]] bool has_boundary(std::size_t side) const {
    return ends[side] != Boundary::periodic && (side == 0 ? grid.begin == 0 : grid.end == cells);
  }
};

/// Consecutive steps between two exchanges.
struct StepPlan {
  /// When each begins, and how long it is.
  std::span<const double> times;
  std::span<const double> dt;
  /// The ends' states as [step][stage: 0, 1][side][field].
  std::span<const double> boundary_states;
  /// Receives the first fields' flux through the patch's ends, as [step][side][field].
  std::span<double> end_fluxes;
};

/// Cells that needed more than the scheme's own formulas.
struct CellCounts {
  /// By MOOD, to any level; and those of them that fell to first order.
  std::int64_t flagged = 0;
  std::int64_t first_order = 0;
  std::int64_t substepped = 0;

  CellCounts& operator+=(const CellCounts& more) {
    flagged += more.flagged;
    first_order += more.first_order;
    substepped += more.substepped;
    return *this;
  }
};

struct StepReport {
  /// A cell that a step left invalid; the leftmost, for one step. `next` is then unusable.
  std::optional<Index> invalid_cell;
  /// In two dimensions a speed is that along x, plus Δx / Δy times that along y.
  double max_speed = 0;
  /// The fastest wave that the sharp cascade met between two cells of `current`.
  double speed_between = 0;
  CellCounts counts;
};

class Stepper {
 public:
  virtual ~Stepper() = default;
  /// Writes `next`. Of `current` it changes only the ghost cells beyond a physical boundary.
  virtual StepReport advance(const Patch& patch, const StepPlan& plan) = 0;
};

/// The flux term alone, for a time integrator that is not ours.
class Transport {
 public:
  virtual ~Transport() = default;
  /// Writes -F(U)_x of `current` to `next`. Dirichlet states are given as [side][field].
  virtual void rate(const Patch& patch, std::span<const double> boundary_states) = 0;
};

}  // namespace catmood
