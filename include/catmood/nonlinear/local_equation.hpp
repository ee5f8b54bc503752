#pragma once

#include <cstddef>

#include "catmood/nonlinear/growth.hpp"

namespace catmood {

/// An equation near one iterate.
template <class T, std::size_t size, std::size_t K>
struct Linearised {
  State<T, size> residual;
  Matrix<T, size> jacobian;
  /// The growth_jacobian(), at the last node.
  Matrix<T, K> source_jacobian;
};

/// Every implicit equation of the second-order schemes has this form, in the relaxed fields r of V:
///
///     scale (r(V) - r(base)) = weight R(V) + offset
///
/// V shares its conserved fields with `base`. The weight is a number or a matrix.
template <Model M, class T, class Weight>
struct LocalEquation {
  static constexpr std::size_t size = relaxed_count<M>;
  static constexpr std::size_t nodes = 1;
  using Unknowns = State<T, size>;

  StateOf<M, T> base;
  T scale;
  Weight weight;
  Unknowns offset;
  /// The constraints at the old state, if the source acts between it and V, and not at V alone.
  const Constraints<T, size>* old_constraints = nullptr;

  [[nodiscard]] StateOf<M, T> state(const Unknowns& r, std::size_t /*node*/ = 0) const {
    return with_tail(base, r);
  }

  [[nodiscard]] Linearised<T, size, size> linearised(const M& model, const Unknowns& r) const {
    const LinearisedSource<M, T> source(model, state(r));
    const Unknowns added = r - tail<size>(base);
    const Linearised<T, size, size> own{scale * added - right_side(source.R),
                                        scale - weight * source.jacobian, source.jacobian};
    if constexpr (MayExchange<M>) {
      if (model.exchange() != nullptr) {
        Constraints<T, size> constraints(model, state(r), source.R, source.jacobian);
        if (old_constraints != nullptr) constraints.average_with(*old_constraints);
        return {constraints.constrained(own.residual, added), constraints.constrained(own.jacobian),
                constraints.reduced_jacobian()};
      }
    }
    return own;
  }

  /// The solution, if R is affine in r.
  [[nodiscard]] Unknowns affine_solution(const M& model) const {
    if constexpr (MayExchange<M>) {
      const auto at_base = linearised(model, tail<size>(base));
      return tail<size>(base) - solve(at_base.jacobian, at_base.residual);
    } else {
      const Matrix<T, size> jacobian = scale - weight * relaxed_jacobian(model, base);
      return tail<size>(base) + solve(jacobian, right_side(model.relaxation(base)));
    }
  }

 private:
  [[nodiscard]] Unknowns right_side(const Unknowns& R) const { return weight * R + offset; }
};

}  // namespace catmood
