#pragma once

#include <cstddef>

#include "catmood/relaxation/growth.hpp"

namespace catmood {

/// An equation near one iterate.
template <class T, std::size_t size, std::size_t K>
struct Linearised {
  State<T, size> residual;
  Matrix<T, size> jacobian;
  /// ∂R/∂r, at the last node.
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

  [[nodiscard]] StateOf<M, T> state(const Unknowns& r, std::size_t /*node*/ = 0) const {
    return with_tail(base, r);
  }

  [[nodiscard]] Linearised<T, size, size> linearised(const M& model, const Unknowns& r) const {
    const LinearisedSource<M, T> source(model, state(r));
    return {scale * (r - tail<size>(base)) - right_side(source.R), scale - weight * source.jacobian,
            source.jacobian};
  }

  /// The solution, if R is affine in r.
  [[nodiscard]] Unknowns affine_solution(const M& model) const {
    const Matrix<T, size> jacobian = scale - weight * relaxed_jacobian(model, base);
    return tail<size>(base) + solve(jacobian, right_side(model.relaxation(base)));
  }

 private:
  [[nodiscard]] Unknowns right_side(const Unknowns& R) const { return weight * R + offset; }
};

}  // namespace catmood
