#include "diagnosis/oscillation.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "surveys/samples.hpp"

namespace catmood {
namespace {

using Complex = Eigensystem::Complex;

/// By Fourier's analysis of symmetric systems, the second-order fluxes are stable at any frequency
/// ω below stable_cfl, and at the default CFL number while ω Δt is below stable_angle.
constexpr double stable_cfl = 0.45;
constexpr double stable_angle = 0.25;
/// The ω Δt that steps are planned for. It leaves room for the frequency to grow.
constexpr double planned_angle = 0.1;

/// A smaller imaginary part is harmless, or is a rounding error.
bool oscillates(Complex value) { return value.imag() > 1e-3 * std::abs(value.real()); }

/// What one step of a scheme makes of exp(z).
Complex amplification(Scheme scheme, Complex z) {
  if (facts_of(scheme).order == 1) return 1.0 / (1.0 - z);
  if (facts_of(scheme).order == 2) return 1.0 / (1.0 - z + z * z / 2.0);
  return (60.0 + z * (24.0 + 3.0 * z)) / (60.0 - z * (36.0 - z * (9.0 - z)));
}

/// How far steps of `dt` miss exp(rate × span), where it has not died away.
double miss(Scheme scheme, Complex rate, double dt, double span) {
  return std::abs(std::exp(rate * span) -
                  std::exp(std::log(amplification(scheme, rate * dt)) * (span / dt)));
}

/// The largest change of a field, as a part of that field's range.
double largest_part(std::span<const Complex> change, std::span<const FieldScale> scales) {
  double largest = 0;
  for (std::size_t f = 0; f < change.size(); ++f) {
    if (scales[f].range > 0) largest = std::max(largest, std::abs(change[f]) / scales[f].range);
  }
  return largest;
}

}  // namespace

Oscillation::Oscillation(const Domain& domain, const Equations& equations, Settings& settings)
    : domain_(domain),
      equations_(equations),
      settings_(settings),
      possible_(settings.model.type.has_several_rates() &&
                settings.method.scheme != Scheme::petsc_ts),
      rows_(settings.model.type.relaxed * domain.fields()),
      columns_(domain.fields() * domain.fields()),
      modes_(domain.fields()) {
  if (!possible_) return;
  for (Index cell = 0; cell < domain.patch().cells; ++cell)
    least_epsilon_ = std::min(least_epsilon_, domain.epsilon(cell));
  least_epsilon_ = domain.comm().reduced(least_epsilon_, MPI_MIN);
  possible_ = least_epsilon_ < never;
  if (!settings.method.frequency) settings.method.frequency = possible_ ? frequency_in(2048) : 0;
  settings.resolved["relaxation_frequency"] = frequency_ = *settings.method.frequency;
}

void Oscillation::find_modes(Eigensystem& modes, Index cell, std::span<const double> state) {
  equations_.relaxation_jacobian(state, domain_.where(cell), rows_);
  const std::size_t fields = state.size();
  const std::size_t conserved = settings_.model.type.conserved();
  for (std::size_t i = 0; i < rows_.size(); ++i)
    columns_[i % fields * fields + conserved + i / fields] = rows_[i];
  modes.find(columns_);
}

double Oscillation::frequency_in(Index samples) {
  double frequency = 0;
  sample_cells(domain_, affordable(samples, domain_.fields()),
               [&](Index cell, std::span<const double> state) {
                 find_modes(modes_, cell, state);
                 // A repeated eigenvalue may split by the root of the rounding error.
                 const double noise = 1e-7 * modes_.radius();
                 for (const Complex value : modes_.values()) {
                   if (oscillates(value) && value.imag() > noise)
                     frequency = std::max(frequency, value.imag());
                 }
               });
  return domain_.comm().reduced(frequency, MPI_MAX);
}

double Oscillation::stable_dt(double speed) const {
  return stable_dt(speed, frequency_ * stable_angle / planned_angle);
}

double Oscillation::stable_dt(double speed, double frequency) const {
  const MethodSettings& method = settings_.method;
  const bool always_stable = method.scheme == Scheme::first_order ||
                             (method.scheme == Scheme::cat4_ua && method.mood == Mood::off);
  if (frequency == 0 || always_stable) return never;
  return std::max(stable_cfl * domain_.grid().dx() / speed,
                  stable_angle * least_epsilon_ / frequency);
}

void Oscillation::check_step(double dt, double speed, Console& console) {
  if (!possible_) return;
  const double stable = stable_dt(speed, frequency_in(32));
  if (dt <= 1.1 * stable) return;
  console.warn("fed",
               "at t = {:.6g} the source oscillates so fast that steps of {:.3g} "
               "can feed energy into the waves.\nUse -cfl {}, or -dt {:.3g}.",
               domain_.patch().time, dt, stable_cfl, 0.99 * stable);
}

void Oscillation::check_data(double dt, double usual_dt, std::span<const FieldScale> scales,
                             Console& console) {
  const Scheme scheme = settings_.method.scheme;
  const TimeSettings& end = settings_.time;
  const double span = std::min(end.final_time, usual_dt * static_cast<double>(end.max_steps));
  Eigensystem modes(domain_.fields(), true);
  std::vector<double> change(domain_.fields());
  // Σ error, Σ error² and Σ error × amplitude, in parts of the fields' ranges. Their ratios are
  // means weighted by the error, so that a pulse counts as much as a wave that fills the domain.
  std::array sums{0.0, 0.0, 0.0};
  double resolving = usual_dt;
  double frequency = 0;
  const auto look = [&](Index cell, std::span<const double> state) {
    const double epsilon = domain_.epsilon(cell);
    // With ε = 0 the user has asked for the limit.
    if (epsilon == 0 || epsilon == never) return;
    for (std::size_t f = 0; f < change.size(); ++f)
      change[f] = state[f] - domain_.patch().next[f][cell];
    find_modes(modes, cell, state);
    for (std::size_t mode = 0; mode < change.size(); ++mode) {
      const Complex rate = modes.values()[mode] / epsilon;
      if (!oscillates(rate)) continue;
      const double moved = largest_part(modes.part_of(change, mode), scales);
      const double amplitude =
          std::min(4 * moved / std::abs(amplification(scheme, rate * dt) - 1.0), 1.0);
      const double error = amplitude * std::min(miss(scheme, rate, usual_dt, span), 1.0);
      if (!(error > 0.01)) continue;
      sums = {sums[0] + error, sums[1] + error * error, sums[2] + error * amplitude};
      frequency = std::max(frequency, rate.imag());
      while (miss(scheme, rate, resolving, span) > 0.01 && resolving * std::abs(rate) > 1e-4)
        resolving *= 0.8;
    }
  };
  sample_cells(domain_, affordable(512, domain_.fields()), look);
  domain_.comm().reduce(sums, MPI_SUM);
  std::array extremes{frequency, -resolving};
  domain_.comm().reduce(extremes, MPI_MAX);
  // Balanced data also excite a small oscillation, through the error of a coarse grid.
  if (!(sums[1] > 0.07 * sums[0] && sums[2] > 0.2 * sums[0])) return;
  console.warn("oscillation",
               "the data hold an oscillation of the source, of frequency {:.3g}, that steps of "
               "{:.3g} damp or put out of phase.\n-dt {:.2g} resolves it{}. If only the slow modes "
               "matter, start from data in balance.",
               extremes[0], usual_dt, -extremes[1],
               facts_of(scheme).order < 4 ? "; -scheme cat4-ua needs far fewer steps" : "");
}

}  // namespace catmood
