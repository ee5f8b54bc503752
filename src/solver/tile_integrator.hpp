#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "grid/domain.hpp"
#include "solver/boundary_data.hpp"
#include "solver/integrator.hpp"
#include "solver/snes_cell_solver.hpp"

namespace catmood {

/// Our own schemes: one exchange, then the tile loop. A retry uses the first-order scheme.
class TileIntegrator final : public Integrator {
 public:
  /// Collective.
  TileIntegrator(Domain& domain, const Settings& settings, const Equations& equations,
                 BoundaryData& boundary, Profile& profile);

  Attempt attempt(Steps& steps, std::int64_t step_number, int retry) override;
  [[nodiscard]] int most_retries() const override { return scheme_ == Scheme::first_order ? 0 : 1; }
  [[nodiscard]] std::string retry_description() const override {
    return "even with the first-order scheme";
  }

 private:
  void evaluate_boundaries(Steps& steps, bool with_stage);

  Domain& domain_;
  BoundaryData& boundary_;
  Profile& profile_;
  Scheme scheme_;
  std::optional<SnesCellSolver> snes_;
  std::unique_ptr<Stepper> stepper_;
  std::unique_ptr<Stepper> first_order_;
  std::vector<double> boundary_states_;
  std::vector<double> end_fluxes_;
};

}  // namespace catmood
