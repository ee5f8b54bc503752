#include "diagnosis/wave_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "models/names.hpp"
#include "numerics/linear_algebra.hpp"
#include "surveys/samples.hpp"

namespace catmood {

WaveFaults check_waves(const Domain& domain, const Equations& equations, const ModelType& type) {
  const Index samples = affordable(256, domain.fields());
  double fastest = 0;
  sample_cells(domain, samples, [&](Index cell, std::span<const double> state) {
    fastest = std::max(fastest, equations.speed(state, domain.where(cell)));
  });
  fastest = domain.comm().reduced(fastest, MPI_MAX);

  Eigensystem waves(domain.fields());
  std::vector<double> jacobian(domain.fields() * domain.fields());
  WaveFaults faults;
  sample_cells(domain, samples, [&](Index cell, std::span<const double> state) {
    const auto place = [&] {
      return fmt::format("at t = {:.6g}, x = {:.9g} ({})", domain.patch().time, domain.x(cell),
                         state_text(type, state));
    };
    equations.flux_jacobian(state, domain.where(cell), jacobian);
    waves.find(jacobian);
    // So it is at a vacuum, which has no Jacobian.
    if (waves.radius() == 0) return;
    std::array<double, 2> given{};
    equations.speeds(state, domain.where(cell), given);
    // Speeds that meet split by a root of the rounding error.
    const double noise = 1e-3 * std::max(waves.radius(), 0.1 * fastest);
    for (const auto speed : waves.values()) {
      if (speed.imag() > noise && faults.not_hyperbolic.empty()) {
        faults.not_hyperbolic = fmt::format(
            "the equations are not hyperbolic {}: two waves have the speeds {:.4g} ± "
            "{:.3g}i.",
            place(), speed.real(), speed.imag());
      }
      const double excess =
          std::max(std::min(given[0], 0.0) - speed.real(), speed.real() - std::max(given[1], 0.0));
      if (excess > 0.02 * fastest + noise && faults.speeds_too_slow.empty()) {
        faults.speeds_too_slow = fmt::format(
            "the model's `speeds` are {:.4g} and {:.4g} {}, but it has a wave of speed "
            "{:.4g} there.",
            given[0], given[1], place(), speed.real());
      }
    }
  });
  return {first_text(domain.comm(), faults.not_hyperbolic),
          first_text(domain.comm(), faults.speeds_too_slow)};
}

}  // namespace catmood
