#pragma once

#include <cstddef>

#include "catmood/core/state.hpp"

namespace catmood {

/// A small square matrix in each lane.
template <class T, std::size_t K>
struct Matrix {
  State<State<T, K>, K> columns;

  template <class Column>
  static Matrix from_columns(Column column) {
    return {tabulate<K, State<T, K>>(column)};
  }

  friend State<T, K> operator*(const Matrix& a, const State<T, K>& x) {
    State<T, K> product = x[0] * a.columns[0];
    unroll<K - 1>([&](std::size_t j) { product = product + x[j + 1] * a.columns[j + 1]; });
    return product;
  }
  friend Matrix operator*(const Matrix& a, const Matrix& b) {
    return from_columns([&](std::size_t j) { return a * b.columns[j]; });
  }
  friend Matrix operator*(const T& factor, const Matrix& a) {
    return from_columns([&](std::size_t j) { return factor * a.columns[j]; });
  }
  friend T trace(const Matrix& a) {
    T sum = a.columns[0][0];
    unroll<K - 1>([&](std::size_t i) { sum += a.columns[i + 1][i + 1]; });
    return sum;
  }
  /// shift * I - a
  friend Matrix operator-(const T& shift, const Matrix& a) {
    return from_columns([&](std::size_t j) {
      return tabulate<K, T>(
          [&](std::size_t i) { return i == j ? shift - a.columns[j][i] : -a.columns[j][i]; });
    });
  }
};

/// Solves a x = b by elimination, each lane with its own pivots. A singular lane is not finite.
template <class T, std::size_t K>
State<T, K> solve(Matrix<T, K> a, State<T, K> b) {
  const auto entry = [&](std::size_t row, std::size_t column) -> T& {
    return a.columns[column][row];
  };
  const auto swap_where = [](typename T::Mask condition, T& first, T& second) {
    const T kept = first;
    first = select(condition, second, first);
    second = select(condition, kept, second);
  };
  State<T, K> reciprocals;
  for (std::size_t pivot = 0; pivot < K; ++pivot) {
    for (std::size_t row = pivot + 1; row < K; ++row) {
      const auto larger = abs(entry(row, pivot)) > abs(entry(pivot, pivot));
      for (std::size_t j = pivot; j < K; ++j) swap_where(larger, entry(pivot, j), entry(row, j));
      swap_where(larger, b[pivot], b[row]);
    }
    // As a reciprocal, the division leaves the loop over cells when the Jacobian is constant.
    reciprocals[pivot] = 1.0 / entry(pivot, pivot);
    for (std::size_t row = pivot + 1; row < K; ++row) {
      const T factor = entry(row, pivot) * reciprocals[pivot];
      for (std::size_t j = pivot + 1; j < K; ++j) entry(row, j) -= factor * entry(pivot, j);
      b[row] -= factor * b[pivot];
    }
  }
  for (std::size_t row = K; row-- > 0;) {
    for (std::size_t j = row + 1; j < K; ++j) b[row] -= entry(row, j) * b[j];
    b[row] *= reciprocals[row];
  }
  return b;
}

}  // namespace catmood
