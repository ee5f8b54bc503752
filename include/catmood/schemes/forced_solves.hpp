#pragma once

#include <array>
#include <cstddef>

#include "catmood/relaxation/local_solves.hpp"

namespace catmood {

/// The forcing f(x, t) in a pack of cells or faces, as increments Δt f.
template <class T, std::size_t N>
struct Forcing {
  /// In the cells, at each node of Radau IIA; null if there is none.
  Fields arrays;
  Index first;
  bool on_faces;
  double dt;

  [[nodiscard]] bool acts() const { return arrays.origin != nullptr; }

  /// Σ weight_j Δt f_j
  [[nodiscard]] State<T, N> weighted(const std::array<double, 3>& weights) const {
    State<T, N> sum{};
#pragma GCC unroll 1
    for (std::size_t j = 0; j < 3; ++j) sum = sum + Increment<T, N>{weights[j], in_place(j)};
    return sum;
  }
  [[nodiscard, gnu::flatten, gnu::noinline]] State<T, N> at_node(std::size_t j) const {
    return in_place(j);
  }
  [[nodiscard]] State<T, N> in_place(std::size_t j) const {
    return tabulate<N, T>([&](std::size_t f) {
      const auto cell = [&](Index offset) { return T::load(arrays[j * N + f] + first + offset); };
      return dt * (on_faces ? (9 * (cell(-1) + cell(0)) - (cell(-2) + cell(1))) / 16 : cell(0));
    });
  }
};

/// Solves that add the forcing, if there is any, to the increments that they are given. It enters
/// the implicit equations, since it may be as large as R / ε. With no relaxed field, K = 0, there
/// are none.
template <class Solves, class T, std::size_t N, std::size_t K>
class ForcedSolves : public Solves {
  using U = State<T, N>;
  using Change = Increment<T, N>;

 public:
  template <class Here>
  ForcedSolves(const Here& model, Stiffness<T> stiffness, double dt, const SolveSite<T>& site,
               const Fields& forcing, Index offset, bool on_faces)
      : Solves(model, stiffness, dt, site),
        forcing_{{forcing.origin, forcing.stride}, site.pack.first + offset, on_faces, dt} {}

  [[nodiscard]] U implicit_euler(const U& old, const Change& D) const {
    return Solves::implicit_euler(old, forcing_.acts() ? plus(D, copy().at_node(2)) : D);
  }
  using Solves::taylor;
  [[nodiscard]] U taylor(const U& old, const Change& D) const {
    if constexpr (K == 0)
      return Solves::taylor(forcing_.acts() ? old + forcing_.weighted(radau::a[2]) : old, D);
    return forcing_.acts() ? follow(*this, old, D, Nodal::end) : Solves::taylor(old, D);
  }
  [[nodiscard]] U mean(const U& old, const Change& D) const {
    if constexpr (K == 0) return Solves::mean(mean(old), D);
    return forcing_.acts() ? follow(*this, old, D, Nodal::mean) : Solves::mean(old, D);
  }
  [[nodiscard]] U mean(const U& old) const {
    if constexpr (K == 0) return forcing_.acts() ? old + forcing_.weighted(radau::mean) : old;
    return forcing_.acts() ? follow(*this, old, {0, {}}, Nodal::mean) : Solves::mean(old);
  }

  [[nodiscard]] Nodes<T, N> collocate(const U& old, T factor, Nodes<T, N> difference,
                                      Nodal wanted = Nodal::mean) const {
    if (forcing_.acts()) [[unlikely]] {
      for (std::size_t j = 0; j < 3; ++j)
        difference[j] = factor * difference[j] + copy().at_node(j);
      factor = 1;
    }
    return Solves::collocate(old, factor, difference, wanted);
  }
  [[nodiscard]] Nodes<T, N> collocate(const U& old) const {
    return forcing_.acts() ? outlined([=, *this] { return collocate(old, 0, {}); })
                           : Solves::collocate(old);
  }

 private:
  // Rare calls get copies. An address that escaped would keep its object out of the registers.
  [[nodiscard]] Forcing<T, N> copy() const { return forcing_; }
  /// By collocation: the rules of second order cannot follow a stiff forcing through the step.
  [[gnu::flatten, gnu::noinline]] static U follow(ForcedSolves self, U old, Change D,
                                                  Nodal wanted) {
    const Nodes<T, N> V =
        self.collocate(old, D.factor, {D.difference, D.difference, D.difference}, wanted);
    if (wanted == Nodal::end) return V[2];
    return add_weighted<T, N>(old, 1, radau::a[2], {V[0] - old, V[1] - old, V[2] - old});
  }
  static Change plus(const Change& D, const U& more) { return {1, more + D}; }

  Forcing<T, N> forcing_;
};

}  // namespace catmood
