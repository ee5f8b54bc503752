#pragma once

#include <cstddef>

#include "catmood/relaxation/radau.hpp"

// The implicit equations for R = -k r |r|, where k depends on the conserved fields alone. Each has
// one root, which the cell's ODE reaches, and needs k only once a node.

namespace catmood {

/// Solves linear × r + quadratic × r |r| = right for r.
template <class T>
T signed_quadratic_root(const T& linear, const T& quadratic, const T& right) {
  const T root = sqrt(multiply_add(4 * quadratic, abs(right), linear * linear));
  return select(right == 0, 0, 2 * right / (linear + root));
}

template <Model M, class T, class Weight>
State<T, 1> drag_root(const M& model, const LocalEquation<M, T, Weight>& equation) {
  const State<T, 1> quadratic = equation.weight * State<T, 1>{model.drag(equation.base)};
  const T right = multiply_add(equation.scale, equation.base.back(), equation.offset[0]);
  return {signed_quadratic_root(equation.scale, quadratic[0], right)};
}

/// Newton's method, from a step of implicit Euler to each node.
template <Model M, class T>
State<T, 3> drag_root(const M& model, const Collocation<M, T>& equation) {
  constexpr int most_iterations = 24;
  const auto [e, weight] = equation.step;
  const T old = equation.base[0].back();
  const auto k = tabulate<3, T>([&](std::size_t j) { return model.drag(equation.base[j]); });
  auto r = tabulate<3, T>([&](std::size_t j) {
    return signed_quadratic_root(e, radau::c[j] * weight * k[j],
                                 e * old + radau::c[j] * equation.push[j][0]);
  });
  auto pending = T::Mask::everywhere(true);
  for (int iteration = 0; iteration < most_iterations && any(pending); ++iteration) {
    const auto residual = tabulate<3, T>([&](std::size_t j) {
      T rate = radau::inverse[j][0] * (r[0] - old);
      unroll<2>([&](std::size_t l) {
        rate = multiply_add(T(radau::inverse[j][l + 1]), r[l + 1] - old, rate);
      });
      return multiply_add(e, rate, weight * k[j] * r[j] * abs(r[j]) - equation.push[j][0]);
    });
    const auto slopes = tabulate<3, T>([&](std::size_t j) { return 2 * k[j] * abs(r[j]); });
    // At rest and with ε = 0 the matrix is singular.
    pending = pending && largest_magnitude(residual) > 0;
    const auto change = select(pending, AtOneRate<T>(equation.step, slopes).solve(residual), {});
    r = r - change;
    // What is left of the residual is the square of the change.
    pending = pending && in_some<3>([&](std::size_t j) {
                return weight * k[j] * change[j] * change[j] >
                       1e-16 * (e + weight * slopes[j]) * largest_magnitude(r);
              });
  }
  return r;
}

}  // namespace catmood
