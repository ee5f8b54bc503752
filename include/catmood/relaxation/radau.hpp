#pragma once

#include <array>
#include <cstddef>

#include "catmood/nonlinear/local_equation.hpp"
#include "catmood/relaxation/radau_table.hpp"

namespace catmood {

/// A state or a flux at the three nodes of a step. The last node is the step's end.
template <class T, std::size_t N>
using Nodes = std::array<State<T, N>, 3>;

/// base + factor Σ weights[l] values[l]
template <class T, std::size_t N>
State<T, N> add_weighted(const State<T, N>& base, const T& factor,
                         const std::array<double, 3>& weights, const Nodes<T, N>& values) {
  return tabulate<N, T>([&](std::size_t f) {
    T change = (factor * weights[0]) * values[0][f];
    change = multiply_add(factor * weights[1], values[1][f], change);
    return base[f] + multiply_add(factor * weights[2], values[2][f], change);
  });
}

/// The matrix of the collocation below for one field, with ∂R/∂r = -k at each node. It is solved by
/// Cramer's rule, with one division. Only its diagonal varies among cells.
template <class T>
class AtOneRate {
 public:
  AtOneRate(Span<T> step, const State<T, 3>& k) {
    const auto off = [&](std::size_t j, std::size_t l) { return step.e * radau::inverse[j][l]; };
    const auto d =
        tabulate<3, T>([&](std::size_t j) { return multiply_add(step.weight, k[j], off(j, j)); });
    adjugate_ = tabulate<3, State<T, 3>>([&](std::size_t j) {
      return tabulate<3, T>([&](std::size_t l) {
        const std::size_t p = (j + 1) % 3;
        const std::size_t q = (j + 2) % 3;
        if (j == l) return multiply_add(d[p], d[q], -off(p, q) * off(q, p));
        const std::size_t other = 3 - j - l;
        return multiply_add(-off(j, l), d[other], off(j, other) * off(other, l));
      });
    });
    reciprocal_ = 1 / times(adjugate_[0], {d[0], off(1, 0), off(2, 0)});
  }

  [[nodiscard]] State<T, 3> solve(const State<T, 3>& right) const {
    return tabulate<3, T>([&](std::size_t j) { return reciprocal_ * times(adjugate_[j], right); });
  }

 private:
  static T times(const State<T, 3>& a, const State<T, 3>& b) {
    return multiply_add(a[0], b[0], multiply_add(a[1], b[1], a[2] * b[2]));
  }

  State<State<T, 3>, 3> adjugate_;
  T reciprocal_;
};

/// Collocation of U' = G(t) + R(U)/ε, in the relaxed fields r of the three nodes V:
///
///     e Σ_l (a⁻¹)_jl (r_l - r(U)) = e Δt G_j + w Δt R(V_j)
///
/// In this form the source of a node appears in its own rows alone.
template <Model M, class T>
struct Collocation {
  static constexpr std::size_t K = relaxed_count<M>;
  static constexpr std::size_t nodes = 3;
  static constexpr std::size_t size = nodes * K;
  using Unknowns = State<T, size>;

  /// The conserved fields of each node, with the old relaxed ones.
  Nodes<T, field_count<M>> base;
  /// e Δt G
  Nodes<T, K> push;
  Span<T> step;
  /// Δt G, for the Constraints. Unlike `push`, it does not vanish at ε = 0.
  Nodes<T, MayExchange<M> ? K : 0> transport;

  [[nodiscard]] StateOf<M, T> state(const Unknowns& r, std::size_t node) const {
    return with_tail(base[node], tabulate<K, T>([&](std::size_t i) { return r[node * K + i]; }));
  }

  /// The average of the relaxed fields over the step.
  static State<T, K> mean_of(const Unknowns& r) {
    const auto& b = radau::a[2];
    return tabulate<K, T>(
        [&](std::size_t i) { return b[0] * r[i] + b[1] * r[K + i] + b[2] * r[2 * K + i]; });
  }

  [[nodiscard]] Linearised<T, size, K> linearised(const M& model, const Unknowns& r) const {
    Linearised<T, size, K> all{};
    for (std::size_t j = 0; j < nodes; ++j) {
      const LinearisedSource<M, T> source(model, state(r, j));
      all.source_jacobian = source.jacobian;
      for (std::size_t i = 0; i < K; ++i) {
        const std::size_t row = j * K + i;
        all.residual[row] = -(push[j][i] + step.weight * source.R[i]);
        for (std::size_t l = 0; l < nodes; ++l) {
          const T coupling = all.jacobian(row, l * K + i) = step.e * radau::inverse[j][l];
          all.residual[row] += coupling * (r[l * K + i] - tail<K>(base[l])[i]);
        }
        for (std::size_t k = 0; k < K; ++k)
          all.jacobian(row, j * K + k) -= step.weight * source.jacobian(i, k);
      }
      if constexpr (MayExchange<M>) {
        if (model.exchange() != nullptr)
          constrain({model, state(r, j), source.R, source.jacobian}, r, j, all);
      }
    }
    return all;
  }

  /// The solution, if R is affine in r.
  [[nodiscard]] Unknowns affine_solution(const M& model) const {
    const Unknowns old = tabulate<size, T>([&](std::size_t i) { return tail<K>(base[0])[i % K]; });
    if constexpr (K == 1) {
      const AtOneRate<T> system(step, tabulate<3, T>([&](std::size_t j) {
                                  return -relaxed_jacobian(model, base[j])(0, 0);
                                }));
      return old + system.solve(tabulate<3, T>([&](std::size_t j) {
        return multiply_add(step.weight, model.relaxation(base[j])[0], push[j][0]);
      }));
    } else {
      const auto at_old = linearised(model, old);
      return old - solve(at_old.jacobian, at_old.residual);
    }
  }

 private:
  [[CATMOOD_FLATTEN, gnu::noinline]] void constrain(const Constraints<T, K>& constraints,
                                                    const Unknowns& r, std::size_t j,
                                                    Linearised<T, size, K>& all) const {
    const auto added = tabulate<K, T>([&](std::size_t i) {
      T sum = -transport[j][i];
      for (std::size_t l = 0; l < nodes; ++l)
        sum += radau::inverse[j][l] * (r[l * K + i] - tail<K>(base[l])[i]);
      return sum;
    });
    constraints.for_each([&](std::size_t i, const State<T, K>& L, typename T::Mask holds) {
      const std::size_t row = j * K + i;
      all.residual[row] = select(holds, dot(L, added), all.residual[row]);
      for (std::size_t column = 0; column < size; ++column) {
        T& entry = all.jacobian(row, column);
        entry = select(holds, radau::inverse[j][column / K] * L[column % K], entry);
      }
    });
    all.source_jacobian = constraints.reduced_jacobian();
  }
};

}  // namespace catmood
