#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>

#include "catmood/nonlinear/continuation.hpp"

namespace catmood {

/// Follows U' = G + R(U)/ε through one step in one cell, in substeps under error control. The
/// method is Rodas3 (Sandu et al., Atmos. Environ. 31, 1997): of third order, L-stable, and free of
/// Newton's method and so of its wrong roots. Time runs from 0 to 1.
template <Model M>
class Substeps {
  static constexpr std::size_t K = relaxed_count<M>;
  using U = StateOf<M, Scalar>;
  using Relaxed = State<Scalar, K>;

  static constexpr double tolerance = 1e-6;
  /// Enough for a deviation of 1e-300 from an unstable root to grow up.
  static constexpr int most_attempts = 40000;
  /// Transport may carry a cell out of the admissible states, where R can be anything.
  static constexpr int most_inadmissible_steps = 100;

 public:
  /// `change` is Δt G. With ε = 0 the source gets 1e100 times the step to come to rest.
  Substeps(const M& model, const U& start, const U& change, Span<Scalar> span)
      : model_(model),
        start_(start),
        change_(change),
        span_(span),
        rate_(min(span.weight / max(span.e, 1e-100 * span.weight), highest_rate(model, start))),
        floor_(newton_noise * max(largest_magnitude(start), largest_magnitude(change))) {}

  /// Nothing, if the solution blows up or chatters.
  [[nodiscard]] std::optional<Passage<Scalar, K>> run() const {
    if constexpr (MayExchange<M>) {
      if (all(rate_ > 1e-6 * highest_rate(model_, start_) && largest_magnitude(change_) > 0))
        return continue_in_parts(model_, start_, change_, span_);
    }
    return integrate();
  }

 private:
  [[nodiscard]] std::optional<Passage<Scalar, K>> integrate() const {
    Passage<Scalar, K> passage{tail<K>(start_), {}};
    double time = 0;
    // The error estimate may miss a layer that one step jumps, and with it the effects on the way.
    double h = std::min(1.0, 1e-9 * (highest_rate(model_, start_) / rate_).raw);
    for (int attempts = 0, astray = 0; attempts < most_attempts;) {
      if (!all(is_valid(model_, state(time, passage.end))) && ++astray > most_inadmissible_steps)
        break;
      const Point point = linearise(time, passage.end);
      if (!all(is_finite(point.slope) && is_finite(trace(point.jacobian)))) break;
      // An implicit method would damp the growth that it does not resolve.
      const auto growth = point.growth(rate_);
      while (!all(Span<Scalar>{1, h}.damps(growth)) && h > 0) h /= 2;
      for (bool accepted = false; !accepted && attempts < most_attempts && h > 0; ++attempts) {
        h = std::min(h, 1 - time);
        const Trial trial = attempt(point, h);
        accepted = trial.error <= 1;
        if (accepted) {
          passage = {trial.end, passage.mean + trial.integral};
          if (h == 1 - time) return passage;
          time += h;
        }
        h *= next_factor(trial.error);
      }
      if (h == 0) break;
    }
    return std::nullopt;
  }

  struct Point {
    double time;
    Relaxed r;
    Relaxed slope;
    Matrix<Scalar, K> jacobian;
    /// How the slope changes with time, through the conserved fields.
    Relaxed drift;
    std::optional<Constraints<Scalar, K>> constraints;

    [[nodiscard]] Matrix<Scalar, K> growth(Scalar rate) const {
      return constraints ? rate * constraints->reduced_jacobian() : jacobian;
    }
  };
  struct Trial {
    Relaxed end;
    Relaxed integral;
    /// In units of the tolerance; NaN if the step went astray.
    double error;
  };

  /// A cap on Δt/ε where the effects vary. The method then needs the whole Jacobian, which is
  /// singular and has no constraint to help it. Up to this cap its matrix is still regular.
  static Scalar highest_rate(const M& model, const U& start) {
    return effects_vary(model) ? 1e8 / abs(trace(relaxed_jacobian(model, start))) : HUGE_VAL;
  }

  [[nodiscard]] U state(double time, const Relaxed& r) const {
    return with_tail(start_ + time * change_, r);
  }
  [[nodiscard]] Relaxed slope(const Relaxed& R) const { return tail<K>(change_) + rate_ * R; }
  [[gnu::noinline]] Relaxed slope(double time, const Relaxed& r) const {
    return slope(model_.relaxation(state(time, r)));
  }
  [[nodiscard]] Point linearise(double time, const Relaxed& r) const {
    const LinearisedSource<M, Scalar> source(model_, state(time, r));
    auto constraints = constraints_at(model_, state(time, r));
    if (constraints) constraints->drop_varying();
    return {time,
            r,
            slope(source.R),
            rate_ * source.jacobian,
            rate_ * relaxation_along(model_, state(time, r), change_, conserved_count<M>),
            constraints};
  }

  /// The integral of r is one more unknown of the same method, with the stages q.
  [[nodiscard]] Trial attempt(const Point& at, double h) const {
    const ShiftedSystem<M, Scalar> matrix(at.constraints, Scalar(2) - h * at.jacobian);
    // Without a source the stages would be 1/2, 3/2, 0 and 0 times this.
    const Relaxed transport = h * tail<K>(change_);
    const Relaxed k1 = matrix.solve(h * (at.slope + 0.5 * h * at.drift), 0.5 * transport);
    const Relaxed k2 = matrix.solve(h * (at.slope + 1.5 * h * at.drift) + 4 * k1, 1.5 * transport);
    const Relaxed r3 = at.r + 2 * k1;
    const Relaxed k3 = matrix.solve(h * slope(at.time + h, r3) + (k1 - k2), {});
    const Relaxed r4 = r3 + k3;
    const Relaxed k4 = matrix.solve(h * slope(at.time + h, r4) + (k1 - k2) - 8.0 / 3 * k3, {});
    const Relaxed end = r4 + k4;

    const Relaxed q1 = 0.5 * h * (at.r + k1);
    const Relaxed q2 = 0.5 * h * (at.r + k2) + 2 * q1;
    const Relaxed q3 = 0.5 * (h * r4 + (q1 - q2));
    const Relaxed q4 = 0.5 * (h * end + (q1 - q2) - 8.0 / 3 * q3);

    const Relaxed errors = tabulate<K, Scalar>([&](std::size_t i) {
      const Scalar size = max(abs(at.r[i]), abs(end[i]));
      return select(k4[i] == 0, 0, k4[i] / (tolerance * size + floor_));
    });
    return {end, 2 * q1 + q3 + q4, all(is_finite(end)) ? largest_magnitude(errors).raw : NAN};
  }

  static double next_factor(double error) {
    // An error that does not shrink with the step means that a layer was jumped.
    if (!(error < 1e3)) return 0.01;
    return std::clamp(0.9 / std::cbrt(error), 0.1, error < 1e-6 ? 1e3 : 6.0);
  }

  const M& model_;
  U start_;
  U change_;
  Span<Scalar> span_;
  Scalar rate_;
  Scalar floor_;
};

/// Substeps in the `pending` lanes. The other lanes, and those that fail, are NaN.
template <Model M, class T>
[[gnu::noinline]] Passage<T, relaxed_count<M>> follow_by_substeps(const M& model,
                                                                  const StateOf<M, T>& start,
                                                                  const StateOf<M, T>& change,
                                                                  Span<T> span,
                                                                  typename T::Mask pending) {
  constexpr std::size_t K = relaxed_count<M>;
  const auto unknown = tabulate<K, T>([](std::size_t) { return NAN; });
  Passage<T, K> all_lanes{unknown, unknown};
  for (int lane = 0; lane < T::width; ++lane) {
    const auto here = pending && T::lane_numbers() == lane;
    if (!any(here)) continue;
    const auto own = [&](const T& pack) { return Scalar(pack.lanes()[lane]); };
    const auto cell = [&](const StateOf<M, T>& packs) {
      return tabulate<field_count<M>, Scalar>([&](std::size_t f) { return own(packs[f]); });
    };
    const auto alone = model.lane(lane);
    const auto passage =
        Substeps(alone, cell(start), cell(change), {own(span.e), own(span.weight)}).run();
    for (std::size_t i = 0; passage && i < K; ++i) {
      all_lanes.end[i] = select(here, passage->end[i].raw, all_lanes.end[i]);
      all_lanes.mean[i] = select(here, passage->mean[i].raw, all_lanes.mean[i]);
    }
  }
  return all_lanes;
}

}  // namespace catmood
