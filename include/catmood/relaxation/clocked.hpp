#pragma once

#include <array>
#include <cstddef>

#include "catmood/models/placed.hpp"
#include "catmood/relaxation/local_solves.hpp"

namespace catmood {

/// Makes a model whose R depends on t autonomous, by adding the time as a first field, the clock.
template <Model M, class T>
struct Clocked {
  static constexpr auto name = M::name;
  static constexpr std::array<const char*, field_count<M> + 1> fields{};
  static constexpr int relaxed = M::relaxed;
  static constexpr bool affine = AffineSource<M>;
  /// What the clock shows after one step: so little that it never counts in the size of a state.
  static constexpr double tick = 0x1p-200;
  template <class V>
  using W = State<V, field_count<M> + 1>;

  Placed<M, T> model;
  double dt;

  [[nodiscard]] Clocked<M, Scalar> lane(int which) const { return {model.lane(which), dt}; }
  [[nodiscard]] const Exchange* exchange() const
    requires MayExchange<Placed<M, T>>
  {
    return model.exchange();
  }

  template <class V>
  [[nodiscard]] State<V, relaxed> relaxation(const W<V>& state) const {
    return now(state).relaxation(tail<field_count<M>>(state));
  }
  template <class V>
    requires HasEffects<M>
  [[nodiscard]] auto effects(const W<V>& state) const {
    return now(state).effects(tail<field_count<M>>(state));
  }
  template <class V>
    requires HasDrag<M>
  [[nodiscard]] V drag(const W<V>& state) const {
    return now(state).drag(tail<field_count<M>>(state));
  }
  template <class V>
    requires Has<M, member::Equilibrium> || HasDrag<M>
  [[nodiscard]] State<V, relaxed> equilibrium(const W<V>& state) const {
    return now(state).equilibrium(tail<field_count<M>>(state));
  }
  template <class V>
    requires Has<M, member::Admissible>
  [[nodiscard]] typename V::Mask admissible(const W<V>& state) const {
    return now(state).admissible(tail<field_count<M>>(state));
  }

 private:
  template <class V>
  [[nodiscard]] Placed<M, V> now(const W<V>& state) const {
    return model.template as<V>().later(state[0] * (dt / tick));
  }
};

/// LocalSolves for such a model. Its functions take and return states without the clock.
template <Model M, class T, bool general>
class ClockedSolves {
  static constexpr std::size_t N = field_count<M>;
  using U = StateOf<M, T>;
  using W = State<T, N + 1>;
  using Change = Increment<T, N>;
  static constexpr double tick = Clocked<M, T>::tick;

 public:
  ClockedSolves(const Placed<M, T>& model, Stiffness<T> stiffness, double dt,
                const SolveSite<T>& site)
      : solves_({model, dt}, stiffness, dt, site) {}

  [[nodiscard]] Span<T> span(double fraction = 1) const { return solves_.span(fraction); }
  [[nodiscard]] typename T::Mask damps(const U& state) const {
    return solves_.damps(with_clock(tick, state));
  }
  [[nodiscard]] U implicit_euler(const U& old, const Change& D) const {
    return tail<N>(solves_.implicit_euler(with_clock(0, old), ticking(D)));
  }
  [[nodiscard]] U taylor(const U& old, const Change& D) const {
    return tail<N>(solves_.taylor(with_clock(0, old), ticking(D)));
  }
  [[nodiscard]] U mean(const U& old, const Change& D) const {
    return tail<N>(solves_.mean(with_clock(0, old), ticking(D)));
  }
  [[nodiscard]] U mean(const U& old) const { return mean(old, {0, {}}); }

  [[nodiscard]] Nodes<T, N> collocate(const U& old, const T& factor, const Nodes<T, N>& difference,
                                      Nodal wanted = Nodal::mean) const {
    const auto D =
        tabulate<3, W>([&](std::size_t j) { return with_clock(tick, factor * difference[j]); });
    const auto V = solves_.collocate(with_clock(0, old), 1, D, wanted);
    return tabulate<3, U>([&](std::size_t j) { return tail<N>(V[j]); });
  }
  [[nodiscard]] Nodes<T, N> collocate(const U& old) const { return collocate(old, 0, {}); }

 private:
  static W with_clock(double clock, const U& state) {
    return tabulate<N + 1, T>([&](std::size_t f) { return f == 0 ? T(clock) : state[f - 1]; });
  }
  static Increment<T, N + 1> ticking(const Change& D) { return {1, with_clock(tick, D.value())}; }

  LocalSolves<Clocked<M, T>, T, general> solves_;
};

}  // namespace catmood
