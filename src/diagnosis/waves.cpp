#include <algorithm>
#include <array>

#include "diagnosis/diagnosis.hpp"
#include "numerics/linear_algebra.hpp"
#include "surveys/samples.hpp"

namespace catmood {

/// Compares the eigenvalues of ∂F/∂U + B with the real axis, and with the model's `speeds`.
Diagnosis::WaveFaults Diagnosis::wave_faults() const {
  const Index samples = affordable(usual_samples, domain_.fields());
  double fastest = 0;
  sample_cells(domain_, samples, [&](Index cell, std::span<const double> state) {
    fastest = std::max(fastest, equations_.speed(state, domain_.where(cell)));
  });
  // In two dimensions that is a weighted sum of the two speeds.
  fastest /= 1 + domain_.grid().aspect();
  fastest = domain_.comm().reduced(fastest, MPI_MAX);

  Eigensystem waves(domain_.fields());
  std::vector<double> jacobian(domain_.fields() * domain_.fields());
  WaveFaults faults;
  const auto look = [&](Index cell, std::span<const double> state, std::size_t axis) {
    const auto place = [&] {
      return fmt::format("at t = {:.6g}, {} ({})", domain_.patch().time, domain_.place(cell),
                         state_text(type_, state));
    };
    equations_.flux_jacobian(state, domain_.where(cell), axis, jacobian);
    waves.find(jacobian);
    // A vacuum may have no finite Jacobian.
    if (waves.radius() == 0) return;
    std::array<double, 2> given{};
    equations_.speeds(state, domain_.where(cell), axis, given);
    // Rounding splits a repeated eigenvalue by a root of the rounding error.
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
            "the model's `{}` are {:.4g} and {:.4g} {}, but it has a wave of speed "
            "{:.4g} there.",
            axis == 0 ? "speeds" : "speeds_y", given[0], given[1], place(), speed.real());
      }
    }
  };
  for (std::size_t axis = 0; axis < type_.dimensions; ++axis)
    sample_cells(domain_, samples, [&](Index cell, StateView state) { look(cell, state, axis); });
  return {domain_.comm().first_text(faults.not_hyperbolic),
          domain_.comm().first_text(faults.speeds_too_slow)};
}

void Diagnosis::warn_about_waves(Console& console) const {
  const auto [not_hyperbolic, too_slow] = wave_faults();
  if (!not_hyperbolic.empty()) {
    console.warn("hyperbolic",
                 "{}\nShort waves grow without bound there, so finer grids will not converge. "
                 "Change the data or the model.",
                 not_hyperbolic);
  }
  if (!too_slow.empty())
    console.warn("speeds", "{}\nThe step may be unstable, and shocks wrong. Widen `speeds`.",
                 too_slow);
}

}  // namespace catmood
