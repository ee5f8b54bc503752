#pragma once

#include <cmath>
#include <cstddef>
#include <limits>

#include "catmood/limiter/wave_families.hpp"
#include "catmood/nonlinear/growth.hpp"

namespace catmood {

/// The waves of the flux as one step sees it: the frozen ones where the source is slow, and those
/// of the equilibrium system where it is stiff.
///
/// P = (I - (Δt/2) J)⁻¹ is what half a step leaves of a change of state, and A P² approximates
/// the Jacobian of F(mean(U, 0)), with A the flux Jacobian. It is centred by a multiple of P², not
/// of I, so that the modes which the step removes do not count as waves at rest.
template <Model M, class T>
struct Waves {
  static constexpr std::size_t N = field_count<M>;
  static constexpr std::size_t K = relaxed_count<M>;
  using U = StateOf<M, T>;

  CentredJacobian<T, N> jacobian;
  /// Where WaveFamilies separates them exactly.
  typename T::Mask exact;
  /// Where `slow` and `fast` are the model's own speeds.
  typename T::Mask tight;
  T slow;
  T centre;
  T fast;
  /// Δt times the mean rate of relaxation, times the e of Stiffness.
  T damping;

  static Waves at(const M& model, const U& state, Span<T> step) {
    // Only a small model without a source repays being compiled in each place.
    return outlined_if<(K > 0 || N > 4)>([&] { return compute(model, state, step); });
  }

 private:
  static Waves compute(const M& model, const U& state, Span<T> step) {
    const Matrix<T, N> A = flux_jacobian(model, state);
    if constexpr (K == 0) {
      const T centre = trace(A) / N;
      return of(model, state, A - centre, centre, 0);
    } else {
      const Matrix<T, K> J = relaxed_jacobian(model, state);
      const Matrix<T, N> P2 = damping_squared(model, state, J, step);
      const Matrix<T, N> AP2 = A * P2;
      const T centre = trace(AP2) / max(trace(P2), 1e-300);
      return of(model, state, AP2 - centre * P2, centre, step.weight * abs(trace(J)) / K);
    }
  }

  static Waves of(const M& model, const U& state, const Matrix<T, N>& centred, T centre,
                  T damping) {
    const auto jacobian = CentredJacobian<T, N>::of(centred);
    const auto exact = jacobian.splits_exactly();
    // This factor bounds any N real values with that mean and spread.
    const T square = select(exact, 1, 2 - 2.0 / N) * jacobian.square;
    const State<T, 2> own = model.speeds(state);
    const auto bounded = [&](T speed) { return min(max(speed, own[0]), own[1]); };
    const T needed = max(max(centre - own[0], own[1] - centre) - 1e-9 * largest_magnitude(own), 0);
    const auto tight = square >= needed * needed;
    if (all(tight)) return {jacobian, exact, tight, own[0], bounded(centre), own[1], damping};
    const T radius = sqrt(square);
    return {jacobian,        exact,
            tight,           select(tight, own[0], bounded(centre - radius)),
            bounded(centre), select(tight, own[1], bounded(centre + radius)),
            damping};
  }

  /// P². A source that grows counts as slow.
  static Matrix<T, N> damping_squared(const M& model, const U& state, const Matrix<T, K>& J,
                                      Span<T> step) {
    const auto damps = step.damps(effects_vary(model) ? growth_jacobian(model, state) : J);
    const T half = select(damps, step.weight / 2, 0);
    const T e = select(damps, max(step.e, 1e-100 * half), 1);
    const auto constraints = constraints_at(model, state);
    const ShiftedSystem<M, T> relaxed(constraints, e - half * J);
    return Matrix<T, N>::from_columns([&](std::size_t j) {
      const U unit = tabulate<N, T>([&](std::size_t f) { return f == j ? 1.0 : 0.0; });
      const bool conserved = j < conserved_count<M>;
      const State<T, K> once = relaxed.solve(
          conserved ? half * slopes(model.relaxation(vary_field(state, j))) : e * tail<K>(unit),
          tail<K>(unit));
      const State<T, K> again = relaxed.solve(e * once, once);
      return with_tail(unit, conserved ? once + again : again);
    });
  }
};

/// A large model has no split, and keeps its own speeds.
template <Model M, class T>
  requires Large<M>
struct Waves<M, T> {
  typename T::Mask exact;
  T slow;
  T fast;
  T damping;

  static Waves at(const M& model, const StateOf<M, T>& state, Span<T> /*step*/) {
    const State<T, 2> own = model.speeds(state);
    return {T::Mask::everywhere(false), own[0], own[1], std::numeric_limits<double>::infinity()};
  }
};

}  // namespace catmood
