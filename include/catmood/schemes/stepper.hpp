#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "catmood/core/arrays.hpp"
#include "catmood/relaxation/cell_solver.hpp"
#include "catmood/relaxation/stiffness.hpp"

// The virtual seam between the solver and the kernels. It is crossed once a patch.

namespace catmood {

enum class Scheme { cat2_ua, cat2_tay, cat2_trap, imex_rk2, first_order, petsc_ts };
enum class MoodBounds { wide, paper, off };
enum class Fallback { rusanov, hll };
enum class Boundary { periodic, outflow, reflect, dirichlet };

/// Ghost cells that one step reads on each side.
constexpr Index step_reach = 4;
/// The most steps that a tile takes while it is in cache.
constexpr int max_steps_at_once = 16;

/// γ of imex-rk2. Its second stage lies at t + Δt / (2γ).
constexpr double imex_gamma = 0.29289321881345248;

struct MoodSettings {
  MoodBounds bounds = MoodBounds::wide;
  /// ε₁ of each field; none for a field that is not watched.
  std::vector<std::optional<double>> eps1;
  double eps2 = 1e-3;
};

struct Method {
  Scheme scheme = Scheme::cat2_ua;
  MoodSettings mood;
  Fallback fallback = Fallback::rusanov;
  /// None if ε varies; the patch then has it.
  std::optional<Stiffness<double>> stiffness;
  CellSolver* cell_solver = nullptr;
  bool bypass_newton = false;
};

/// One rank's cells.
struct Patch {
  Index cells = 0;
  double dx = 0;
  /// With `step_reach` ghost cells a step, filled wherever the patch has a neighbour.
  Fields current;
  Fields next;
  /// e and w of each cell and ghost cell, if ε varies.
  Fields stiffness;
  /// If not null, receives 1 for the cells that MOOD flagged in the last step, and 0 for the rest.
  std::uint8_t* flags = nullptr;
  /// Left and right. `periodic` stands for any neighbour.
  std::array<Boundary, 2> ends{};
};

/// Consecutive steps between two exchanges.
struct StepPlan {
  std::span<const double> dt;
  /// Dirichlet states as [step][stage: 0, 1][side][field].
  std::span<const double> boundary_states;
  /// Receives the conserved fields' flux through the patch's ends, as [step][side][field].
  std::span<double> end_fluxes;
};

struct StepReport {
  /// A cell that a step left invalid; the leftmost, for one step. `next` is then unusable.
  std::optional<Index> invalid_cell;
  double max_speed = 0;
  std::int64_t flagged_cells = 0;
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
