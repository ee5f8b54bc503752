#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "boundaries/boundary_data.hpp"
#include "grid/domain.hpp"
#include "petsc_solvers/snes_cell_solver.hpp"
#include "solver/forcing_data.hpp"
#include "solver/integrator.hpp"

namespace catmood {

/// What the kernels need to know of the settings. It has no cell solver yet.
Method method_of(const Settings& settings);

/// Our own schemes: one exchange, then the tile loop. A failed step is retried with kernels that
/// allow an affine source to grow, where that differs, and then with the first-order scheme.
class TileIntegrator final : public Integrator {
 public:
  /// Collective.
  TileIntegrator(Domain& domain, const Settings& settings, const Equations& equations,
                 BoundaryData& boundary, Timings& timings);

  Attempt attempt(Steps& steps, std::int64_t step_number, int retry) override;
  [[nodiscard]] int most_retries() const override { return static_cast<int>(ladder_.size()) - 1; }
  [[nodiscard]] bool retry_counts(int retry) const override {
    return ladder_[static_cast<std::size_t>(retry)].scheme != ladder_[0].scheme;
  }
  [[nodiscard]] std::string retry_description() const override {
    return "even with the first-order scheme";
  }

 private:
  struct Rung {
    Scheme scheme;
    std::unique_ptr<Stepper> stepper;
  };

  void evaluate_boundaries(Steps& steps, Scheme scheme);
  /// Collective. As Attempt::end_fluxes, to the same bits on any ranks.
  void sum_side_fluxes(const Plane& plane, std::span<double> sums);

  Domain& domain_;
  BoundaryData& boundary_;
  Timings& timings_;
  std::optional<ForcingData> forcing_;
  std::optional<SnesCellSolvers> snes_;
  /// For the first attempt, and for each retry.
  std::vector<Rung> ladder_;
  std::vector<double> boundary_states_;
  std::vector<double> end_fluxes_;
  std::vector<std::int64_t> digits_;
};

}  // namespace catmood
