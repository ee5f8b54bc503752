#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "catmood/relaxation/derivatives.hpp"
#include "catmood/relaxation/exchange.hpp"

namespace catmood {

/// The linear constraints on a source with fewer rates than relaxed fields: the rows of a
/// matrix L with L R = 0 at one state. There is one for each row of R that follows the others.
/// Whatever the source adds to the relaxed fields, y, then has L y = 0.
///
/// An implicit equation takes these in place of its own rows. Those say the same, but only to
/// Δt / ε times the rounding error, and not at all for ε = 0. An Exchange is found from samples, so
/// each lane checks it, and keeps its own row where a constraint does not hold.
template <class T, std::size_t K>
class Constraints {
  using Row = State<T, K>;

 public:
  /// R and R_r = ∂R/∂r are those of the state. It takes copies, so that those of its callers can
  /// stay in registers.
  template <Model M>
  [[CATMOOD_FLATTEN, gnu::noinline]] Constraints(M model, StateOf<M, T> state, Row R,
                                                 Matrix<T, K> R_r)
      : exchange_(model.exchange()), reduced_(R_r) {
    const Exchange& exchange = *exchange_;
    const Row r = tail<K>(state);
    const Row sizes = tabulate<K, T>([&](std::size_t i) {
      return abs(R[i]) +
             sum_of(tabulate<K, T>([&](std::size_t j) { return abs(R_r(i, j) * r[j]); }));
    });
    for (const auto& [i, weights] : exchange.invariants) {
      const Row& row = rows_[i] = tabulate<K, T>([&, &w = weights](std::size_t k) { return w[k]; });
      T defect = abs(dot(row, R));
      T size = 0;
      for (std::size_t k = 0; k < K; ++k) {
        defect += abs(dot(row, R_r.columns[k]) * r[k]);
        size += abs(row[k]) * sizes[k];
      }
      holds_[i] = !(defect > 1e-10 * size);
    }
    if (!exchange.varying.empty()) {
      for (const auto& invariant : exchange.invariants) fold_column(invariant.row);
      constrain_varying(effects(model, state), R, sizes);
    }
    if constexpr (AffineSource<M>) check_slopes(R_r);
  }

  template <Model M>
  static Constraints at(const M& model, const StateOf<M, T>& state) {
    return outlined([&] {
      const LinearisedSource<M, T> source(model, state);
      return Constraints(model, state, source.R, source.jacobian);
    });
  }

  /// Takes the average with the constraints of an earlier state: the trapezoidal rule on the way
  /// between.
  void average_with(const Constraints& earlier) {
    for (const std::size_t i : exchange_->varying)
      rows_[i] = select(earlier.holds_[i], 0.5 * (rows_[i] + earlier.rows_[i]), rows_[i]);
  }
  void drop_varying() {
    for (const std::size_t i : exchange_->varying) holds_[i] = T::Mask::everywhere(false);
  }

  /// Calls visit(i, row i of L, where it holds) for each constraint.
  template <class Visit>
  void for_each(Visit visit) const {
    for (const std::size_t i : exchange_->varying) visit(i, rows_[i], holds_[i]);
    for (const auto& invariant : exchange_->invariants)
      visit(invariant.row, rows_[invariant.row], holds_[invariant.row]);
  }
  /// The matrix, with each constrained row replaced by that of L.
  [[nodiscard, CATMOOD_FLATTEN, gnu::noinline]] Matrix<T, K> constrained(
      Matrix<T, K> matrix) const {
    for_each([&](std::size_t i, const Row& row, typename T::Mask holds) {
      unroll<K>([&](std::size_t k) { matrix(i, k) = select(holds, row[k], matrix(i, k)); });
    });
    return matrix;
  }
  /// The right-hand side, with each constrained entry replaced by that of L y.
  [[nodiscard, CATMOOD_FLATTEN, gnu::noinline]] Row constrained(Row right, Row y) const {
    for_each([&](std::size_t i, const Row& row, typename T::Mask holds) {
      right[i] = select(holds, dot(row, y), right[i]);
    });
    return right;
  }

  /// ∂R/∂r, or where the effects vary, how the rates change along their effects. That leaves out
  /// the modes that are neutral in equilibrium, and would pass for growing ones beside it.
  [[nodiscard]] const Matrix<T, K>& reduced_jacobian() const { return reduced_; }

 private:
  /// The one Newton step of an affine source sees no other state, so a constraint must hold in them
  /// all.
  void check_slopes(const Matrix<T, K>& R_r) {
    for_each([&](std::size_t i, const Row& row, typename T::Mask /*holds*/) {
      for (std::size_t k = 0; k < K; ++k) {
        const Row terms = tabulate<K, T>([&](std::size_t n) { return row[n] * R_r(n, k); });
        holds_[i] = holds_[i] && !(abs(sum_of(terms)) > 1e-9 * largest_magnitude(terms));
      }
    });
  }

  /// Eliminates field i from the Jacobian by the chain rule, as it follows the others.
  void fold_column(std::size_t i) {
    for (std::size_t k = 0; k < K; ++k) {
      if (k != i) reduced_.columns[k] = reduced_.columns[k] - rows_[i][k] * reduced_.columns[i];
    }
    reduced_.columns[i] = {};
  }

  /// The effect of each rate on all rows. If the model does not state them, the columns of the
  /// Jacobian span them in equilibrium.
  template <Model M>
  [[nodiscard]] Matrix<T, K> effects([[maybe_unused]] const M& model,
                                     [[maybe_unused]] const StateOf<M, T>& state) const {
    Matrix<T, K> W = reduced_;
    if constexpr (HasEffects<M>) {
      const auto stated = model.effects(state);
      for (const std::size_t p : exchange_->rates) {
        W.columns[p] = {};
        for (const Row& effect : stated) W.columns[p] = W.columns[p] + effect[p] * effect;
      }
    }
    const std::vector<std::size_t>& rates = exchange_->rates;
    for (auto p = rates.begin(); p != rates.end(); ++p) {
      for (auto q = p + 1; q != rates.end(); ++q) {
        const auto better = is_better_pivot(W, *q, *p);
        const Row kept = W.columns[*p];
        W.columns[*p] = select(better, W.columns[*q], kept);
        W.columns[*q] = select(better, kept, W.columns[*q]);
      }
      W.columns[*p] = select(W(*p, *p) != 0, 1 / W(*p, *p), 0) * W.columns[*p];
      for (const std::size_t q : rates) {
        if (q != *p) W.columns[q] = W.columns[q] - W(*p, q) * W.columns[*p];
      }
    }
    return W;
  }

  void constrain_varying(const Matrix<T, K>& W, const Row& R, const Row& sizes) {
    for (const std::size_t i : exchange_->varying) {
      // Out of equilibrium the effects leave a remainder of R. It is spread over the rates by least
      // squares, so that L R = 0 holds.
      T rest = R[i];
      T squares = 1e-16 * sizes[i] * sizes[i] + 1e-300;
      T parts = 0;
      for (const std::size_t p : exchange_->rates) {
        const T part = W(i, p) * R[p];
        rest -= part;
        squares += part * part;
        parts += abs(part);
      }
      holds_[i] = !(abs(rest) > 100 * parts + 1e-12 * sizes[i]);
      rows_[i] = {};
      rows_[i][i] = 1;
      for (const std::size_t p : exchange_->rates)
        rows_[i][p] = -W(i, p) * (1 + rest * (W(i, p) * R[p]) / squares);
      fold_column(i);
    }
    for_each([&](std::size_t i, const Row& /*row*/, typename T::Mask /*holds*/) {
      unroll<K>([&](std::size_t k) { reduced_(i, k) = 0; });
    });
  }

  const Exchange* exchange_;
  MaybeBoxed<Row, K> rows_;
  std::array<typename T::Mask, K> holds_;
  Matrix<T, K> reduced_;
};

/// The Jacobian whose eigenvalues tell whether the source grows.
template <Model M, class T>
Matrix<T, relaxed_count<M>> growth_jacobian(const M& model, const StateOf<M, T>& state) {
  if constexpr (MayExchange<M>) {
    if (effects_vary(model)) [[unlikely]]
      return Constraints<T, relaxed_count<M>>::at(model, StateOf<M, T>(state)).reduced_jacobian();
  }
  return relaxed_jacobian(model, state);
}

/// Solves (e - h ∂R/∂r) x = right at one state, where right = e a + (an effect of the source). The
/// constrained rows then say L x = L a.
template <Model M, class T>
class ShiftedSystem {
  static constexpr std::size_t K = relaxed_count<M>;

 public:
  ShiftedSystem(const std::optional<Constraints<T, K>>& constraints, const Matrix<T, K>& matrix)
      : constraints_(constraints), matrix_(constrained(matrix)) {}

  [[nodiscard]] State<T, K> solve(const State<T, K>& right, const State<T, K>& a) const {
    if constexpr (MayExchange<M>)
      return matrix_.solve(constraints_ ? constraints_->constrained(right, a) : right);
    return matrix_.solve(right);
  }

 private:
  [[nodiscard]] Matrix<T, K> constrained(const Matrix<T, K>& matrix) const {
    if constexpr (MayExchange<M>) return constraints_ ? constraints_->constrained(matrix) : matrix;
    return matrix;
  }

  const std::optional<Constraints<T, K>>& constraints_;
  Eliminated<T, K> matrix_;
};

/// The constraints at a state; none if the model has no Exchange.
template <Model M, class T>
std::optional<Constraints<T, relaxed_count<M>>> constraints_at(
    [[maybe_unused]] const M& model, [[maybe_unused]] const StateOf<M, T>& state) {
  if constexpr (MayExchange<M>) {
    if (model.exchange() != nullptr)
      return Constraints<T, relaxed_count<M>>::at(model, StateOf<M, T>(state));
  }
  return std::nullopt;
}

}  // namespace catmood
