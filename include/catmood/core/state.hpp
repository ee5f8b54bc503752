#pragma once

#include <array>
#include <cstddef>
#include <type_traits>
#include <utility>

#include "catmood/core/simd.hpp"

namespace catmood {

/// The fields of one cell, or of one pack of cells. `auto [rho, m, z] = U` unpacks it.
template <class T, std::size_t N>
using State = std::array<T, N>;

/// {entry(0), ..., entry(N - 1)}, unrolled, so that the entries live in registers.
template <std::size_t N, class T, class Entry>
State<T, N> tabulate(Entry entry) {
  return [&]<std::size_t... i>(std::index_sequence<i...>) {
    return State<T, N>{T(entry(i))...};
  }(std::make_index_sequence<N>{});
}

template <std::size_t N, class Body>
void unroll(Body body) {
  [&]<std::size_t... i>(std::index_sequence<i...>) {
    (body(i), ...);
  }(std::make_index_sequence<N>{});
}

template <class T, std::size_t N>
State<T, N> operator+(const State<T, N>& a, const State<T, N>& b) {
  return tabulate<N, T>([&](std::size_t i) { return a[i] + b[i]; });
}

template <class T, std::size_t N>
State<T, N> operator-(const State<T, N>& a, const State<T, N>& b) {
  return tabulate<N, T>([&](std::size_t i) { return a[i] - b[i]; });
}

template <class T, std::size_t N>
State<T, N> operator*(const std::type_identity_t<T>& factor, const State<T, N>& a) {
  return tabulate<N, T>([&](std::size_t i) { return factor * a[i]; });
}

template <class T, std::size_t N>
State<T, N> select(typename T::Mask condition, const State<T, N>& yes, const State<T, N>& no) {
  return tabulate<N, T>([&](std::size_t i) { return T::choose(condition, yes[i], no[i]); });
}

template <class T, std::size_t N>
State<T, N> left_neighbours(const State<T, N>& before, const State<T, N>& pack) {
  return tabulate<N, T>([&](std::size_t i) { return left_neighbours(before[i], pack[i]); });
}

/// The last K entries: the relaxed fields of a state.
template <std::size_t K, class T, std::size_t N>
State<T, K> tail(const State<T, N>& a) {
  return tabulate<K, T>([&](std::size_t i) { return a[N - K + i]; });
}

/// Entry by entry, since GCC copies a whole state through memory.
template <class T, std::size_t N, std::size_t K>
State<T, N> with_tail(const State<T, N>& a, const State<T, K>& last) {
  return tabulate<N, T>([&](std::size_t i) { return i < N - K ? a[i] : last[i - (N - K)]; });
}

template <class T, std::size_t N>
T largest_magnitude(const State<T, N>& a) {
  T largest = abs(a[0]);
  unroll<N - 1>([&](std::size_t i) { largest = max(largest, abs(a[i + 1])); });
  return largest;
}

template <class T, std::size_t N>
T sum_of(const State<T, N>& a) {
  T sum = a[0];
  unroll<N - 1>([&](std::size_t i) { sum += a[i + 1]; });
  return sum;
}

/// One test serves all fields, since a sum is finite only if every term is.
template <class T, std::size_t N>
typename T::Mask is_finite(const State<T, N>& a) {
  return is_finite(sum_of(a));
}

/// The lanes in which test(i) holds for every i below N, and for some.
template <std::size_t N, class Test>
auto in_every(Test test) {
  auto holds = test(std::size_t{0});
  unroll<N - 1>([&](std::size_t i) { holds = holds && test(i + 1); });
  return holds;
}
template <std::size_t N, class Test>
auto in_some(Test test) {
  auto holds = test(std::size_t{0});
  unroll<N - 1>([&](std::size_t i) { holds = holds || test(i + 1); });
  return holds;
}

}  // namespace catmood
