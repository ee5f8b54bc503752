#pragma once

#include <array>
#include <memory>

#include "catmood/binding/equations.hpp"

namespace catmood {

/// Von Neumann analysis of a scheme on linear Xin-Jin, with MOOD off. No formula of the scheme is
/// repeated here: its coefficients are the response of the real step to an impulse.
class Amplification {
 public:
  /// `stiffness` is Δt / ε.
  Amplification(Scheme scheme, Fallback fallback, double a, double stiffness);

  /// The largest over all wave numbers.
  [[nodiscard]] double spectral_radius(double cfl);
  /// Every CFL number up to it is stable. Infinite if all up to `highest_cfl` are, and 0 if
  /// `lowest_cfl` is not.
  [[nodiscard]] double max_cfl();
  /// What one step makes of a uniform v = 1, with u = 0. The exact factor is exp(-Δt / ε).
  [[nodiscard]] double relaxation_factor();

  static constexpr double lowest_cfl = 0.01;
  static constexpr double highest_cfl = 100;
  /// Growth below this in one step cannot be told from rounding.
  static constexpr double tolerated_growth = 1e-12;

 private:
  static constexpr Index reach = longest_reach;
  /// [to field][from field][offset + reach]
  using Stencil = std::array<std::array<std::array<double, 2 * reach + 1>, 2>, 2>;
  [[nodiscard]] Stencil stencil(double cfl);

  std::unique_ptr<Stepper> stepper_;
  FieldArrays before_;
  FieldArrays after_;
};

}  // namespace catmood
