#pragma once

#include <cstddef>
#include <limits>
#include <numbers>

#include "catmood/models/placed.hpp"
#include "catmood/relaxation/local_solves.hpp"

namespace catmood {

/// A model with an affine source, taken to relax all its fields at one rate. Each evaluation checks
/// that, and gives NaN where it is not so.
template <Model M>
struct PresumedOneRate : M {
  static constexpr bool presumes_one_rate = true;
};

template <class M>
concept OneRate = HasRate<M> || requires { requires M::presumes_one_rate; };

/// The rate k and the value of R = k (E - r) at one state, where k and the equilibrium E depend on
/// the conserved fields alone. k is NaN if it is negative.
template <Model M, class T>
struct LinearRelaxation {
  static constexpr std::size_t K = relaxed_count<M>;
  T k;
  State<T, K> R;

  [[CATMOOD_FLATTEN, gnu::noinline]] static LinearRelaxation at(const Placed<M, T>& model,
                                                                const StateOf<M, T>& U) {
    constexpr double unknown = std::numeric_limits<double>::quiet_NaN();
    if constexpr (HasRate<M>) {
      const T k = model.template call<member::Rate>(U);
      const State<T, K> E = model.equilibrium(U);
      return {select(k >= 0, k, unknown), tabulate<K, T>([&](std::size_t i) {
                return k * (E[i] - U[conserved_count<M> + i]);
              })};
    } else {
      // Tests ∂R/∂r z = -k z for one irregular vector z. In practice only -k I passes that.
      const auto z = [](std::size_t f) {
        return 1 + 1 / (std::numbers::sqrt2 + static_cast<double>(f));
      };
      const auto R = model.relaxation(tabulate<field_count<M>, Dual<T>>([&](std::size_t f) {
        return f < conserved_count<M> ? Dual<T>(U[f]) : Dual<T>(U[f], z(f));
      }));
      const T k = R[0].slope / -z(conserved_count<M>);
      const auto alike = in_every<K>([&](std::size_t i) {
        return abs(R[i].slope + k * z(conserved_count<M> + i)) <= 1e-13 * k;
      });
      return {select(alike, k, unknown), tabulate<K, T>([&](std::size_t i) { return R[i].value; })};
    }
  }
};

/// LocalSolves for such a source. They are those of ClosedForms for each field, so they need no
/// matrix, and a difference of R stands for its derivative.
template <Model M, class T>
class OneRateSolves {
  static constexpr std::size_t N = field_count<M>;
  static constexpr std::size_t C = conserved_count<M>;
  static constexpr std::size_t K = relaxed_count<M>;
  using U = StateOf<M, T>;
  using Change = Increment<T, N>;
  using Source = LinearRelaxation<M, T>;

 public:
  OneRateSolves(const Placed<M, T>& model, Stiffness<T> stiffness, double dt,
                const SolveSite<T>& /*site*/)
      : model_(model), e_(stiffness.e), h_(stiffness.w * (dt / 2)), dt_(dt) {}

  [[nodiscard]] Span<T> span(double fraction = 1) const { return {e_, 2 * fraction * h_}; }

  [[nodiscard]] U implicit_euler(const U& old, const Change& D) const {
    return relaxed(old + D, 2 * h_);
  }
  template <class Ode>
  [[nodiscard]] U stage(const U& base, double fraction, const Ode& /*ode*/) const {
    return relaxed(base, 2 * fraction * h_);
  }
  [[nodiscard]] U trapezoid(const U& old, const Change& D) const {
    const Source start = source_at(old, 0);
    const U moved = old + D;
    const Source end = source_at(moved, 1);
    const T factor = h_ / (e_ + h_ * end.k);
    return plus(moved, [&](std::size_t i) { return factor * (start.R[i] + end.R[i]); });
  }

  [[nodiscard, CATMOOD_FLATTEN, gnu::noinline]] U taylor(const U& old, const Change& D) const {
    const U moved = old + D;
    const Source end = source_at(moved, 1);
    return stepped(source_at(old, 0), moved, end, end);
  }
  [[nodiscard, CATMOOD_FLATTEN, gnu::noinline]] U taylor(const U& old, const Change& D,
                                                         const Change& D_prime) const {
    const U moved = old + D;
    return stepped(source_at(old, 0), moved, source_at(moved, 1), source_at(old + D_prime, 1));
  }

  [[nodiscard, CATMOOD_FLATTEN, gnu::noinline]] U mean(const U& old, const Change& D) const {
    U V = old;
    unroll<C>([&](std::size_t f) { V[f] = multiply_add(D.factor, D.difference[f], old[f]); });
    const Source start = source_at(old, 0);
    const Source end = source_at(V, 1);
    const T reciprocal = 1 / denominator(start.k, end.k);
    const T push = (e_ / 2 + h_ * start.k) * reciprocal;
    const T of_start = (e_ + h_ * end.k) * (h_ / 2) * reciprocal;
    const T of_end = push * h_ - of_start;
    const T of_D = push * (e_ / 2) * D.factor;
    unroll<C>([&](std::size_t f) { V[f] = multiply_add(D.factor / 2, D.difference[f], old[f]); });
    unroll<K>([&](std::size_t i) {
      const T change = multiply_add(of_end, end.R[i], of_start * start.R[i]);
      V[C + i] += multiply_add(of_D, D.difference[C + i], change);
    });
    return V;
  }
  [[nodiscard, CATMOOD_FLATTEN, gnu::noinline]] U mean(const U& old) const {
    const Source start = source_at(old, 0);
    const T factor = h_ * (e_ / 2 + h_ * start.k) / denominator(start.k, start.k);
    return plus(old, [&](std::size_t i) { return factor * start.R[i]; });
  }

  [[nodiscard, CATMOOD_FLATTEN, gnu::noinline]] Nodes<T, N> collocate(
      const U& old, const T& factor, const Nodes<T, N>& difference,
      Nodal /*wanted*/ = Nodal::mean) const {
    Nodes<T, N> V{old, old, old};
    const auto sources = tabulate<3, Source>([&](std::size_t j) {
      unroll<C>([&](std::size_t f) {
        unroll<3>([&](std::size_t l) { V[j][f] += factor * radau::a[j][l] * difference[l][f]; });
      });
      return source_at(V[j], radau::c[j]);
    });
    const AtOneRate<T> system(span(), {sources[0].k, sources[1].k, sources[2].k});
    unroll<K>([&](std::size_t i) {
      const State<T, 3> change = system.solve(tabulate<3, T>([&](std::size_t j) {
        return multiply_add(2 * h_, sources[j].R[i], (e_ * factor) * difference[j][C + i]);
      }));
      unroll<3>([&](std::size_t j) { V[j][C + i] += change[j]; });
    });
    return V;
  }
  [[nodiscard, CATMOOD_FLATTEN, gnu::noinline]] Nodes<T, N> collocate(const U& old) const {
    const Source start = source_at(old, 0);
    const State<T, 3> factors =
        AtOneRate<T>(span(), {start.k, start.k, start.k}).solve({2 * h_, 2 * h_, 2 * h_});
    return tabulate<3, U>([&](std::size_t j) {
      return plus(old, [&](std::size_t i) { return factors[j] * start.R[i]; });
    });
  }

 private:
  [[nodiscard]] Source source_at(const U& state, double when) const {
    return Source::at(model_.later(when * dt_), state);
  }
  [[nodiscard]] T denominator(T k0, T k1) const { return e_ * e_ / 2 + h_ * (e_ + h_ * k0) * k1; }

  /// With change(i) more in each relaxed field.
  template <class Entry>
  static U plus(const U& state, Entry change) {
    U sum;
    unroll<C>([&](std::size_t f) { sum[f] = state[f]; });
    unroll<K>([&](std::size_t i) { sum[C + i] = state[C + i] + change(i); });
    return sum;
  }

  /// e (V - base) = weight R(V)
  [[nodiscard, CATMOOD_FLATTEN, gnu::noinline]] U relaxed(const U& base, T weight) const {
    const Source end = source_at(base, 1);
    const T factor = weight / (e_ + weight * end.k);
    return plus(base, [&](std::size_t i) { return factor * end.R[i]; });
  }

  [[nodiscard]] U stepped(const Source& start, const U& moved, const Source& end,
                          const Source& drifted) const {
    const T reciprocal = h_ / denominator(start.k, end.k);
    const T of_end = (e_ + h_ * start.k) * reciprocal;
    const T of_drift = e_ / 2 * reciprocal;
    return plus(moved, [&](std::size_t i) {
      return multiply_add(of_end, end.R[i], of_drift * (start.R[i] - drifted.R[i]));
    });
  }

  Placed<M, T> model_;
  T e_;
  T h_;  // w Δt / 2
  double dt_;
};

}  // namespace catmood
