#pragma once

#include <cstddef>

#include "catmood/relaxation/local_solves.hpp"
#include "catmood/stepping/stepper.hpp"

namespace catmood {

/// The forcing f(x, t) in a pack of cells or faces.
template <class T, std::size_t N>
struct Forcing {
  ForcingArrays arrays;
  Index first;
  bool on_faces;
  double dt;

  /// Δt f
  [[nodiscard]] State<T, N> increment(std::size_t row) const {
    const Fields values =
        arrays.values.from_field(arrays.steady ? 0 : row * N).from(arrays.uniform ? 0 : first);
    return tabulate<N, T>([&](std::size_t f) {
      const auto cell = [&](Index offset) { return T::load(values[f] + offset); };
      return on_faces ? (dt * 9 / 16) * (cell(-1) + cell(0)) - (dt / 16) * (cell(-2) + cell(1))
                      : dt * cell(0);
    });
  }
};

/// Solves that add the forcing, if there is any, to the increments that they are given. K fields
/// relax.
template <class Solves, class T, std::size_t N, std::size_t K>
class ForcedSolves : public Solves {
  using U = State<T, N>;
  using Change = Increment<T, N>;

 public:
  template <class Here>
  ForcedSolves(const Here& model, Stiffness<T> stiffness, double dt, const SolveSite<T>& site,
               const ForcingArrays& forcing, Index offset, bool on_faces)
      : Solves(model, stiffness, dt, site),
        forcing_{forcing, site.pack.first + offset, on_faces, dt} {}

  [[nodiscard]] U implicit_euler(const U& old, const Change& D) const {
    return Solves::implicit_euler(
        old, forced(D, is_stiff() ? ForcingArrays::last_node : ForcingArrays::for_end));
  }
  using Solves::taylor;
  [[nodiscard]] U taylor(const U& old, const Change& D) const {
    return is_stiff() ? follow(*this, old, D, Nodal::end)
                      : Solves::taylor(old, forced(D, ForcingArrays::for_end));
  }
  [[nodiscard]] U mean(const U& old, const Change& D) const {
    return is_stiff() ? follow(*this, old, D, Nodal::mean)
                      : Solves::mean(old, forced(D, ForcingArrays::for_mean));
  }
  [[nodiscard]] U mean(const U& old) const {
    return forcing_.arrays.acts() ? mean(old, {0, {}}) : Solves::mean(old);
  }

  /// What the plain solves must take for `difference`, so as to have the forcing too.
  [[nodiscard]] Nodes<T, N> with_forcing(const T& factor, const Nodes<T, N>& difference) const {
    if (!forcing_.arrays.acts()) return difference;
    const auto at_node = [&](std::size_t j) { return Change{1 / factor, forcing_.increment(j)}; };
    const Change first = at_node(0);
    if (forcing_.arrays.steady)
      return tabulate<3, U>([&](std::size_t j) { return difference[j] + first; });
    return {difference[0] + first, difference[1] + at_node(1), difference[2] + at_node(2)};
  }

  [[nodiscard]] Nodes<T, N> collocate(const U& old, T factor, Nodes<T, N> difference,
                                      Nodal wanted = Nodal::mean) const {
    if (forcing_.arrays.acts()) {
      unroll<3>(
          [&](std::size_t j) { difference[j] = factor * difference[j] + forcing_.increment(j); });
      factor = 1;
    }
    return Solves::collocate(old, factor, difference, wanted);
  }
  [[nodiscard]] Nodes<T, N> collocate(const U& old) const {
    if (!forcing_.arrays.acts()) return Solves::collocate(old);
    return outlined_if<(K > 0)>([=, *this] { return collocate(old, 0, {}); });
  }

 private:
  [[nodiscard]] bool is_stiff() const { return K > 0 && forcing_.arrays.stiff; }
  [[nodiscard]] Change forced(const Change& D, std::size_t row) const {
    return forcing_.arrays.acts() ? Change{1, forcing_.increment(row) + D} : D;
  }
  /// By collocation: the rules of second order cannot follow a stiff forcing through the step. It
  /// gets copies, since an address that escaped would keep its object out of the registers.
  [[CATMOOD_FLATTEN, gnu::noinline]] static U follow(ForcedSolves self, U old, Change D,
                                                     Nodal wanted) {
    const Nodes<T, N> V =
        self.collocate(old, D.factor, {D.difference, D.difference, D.difference}, wanted);
    if (wanted == Nodal::end) return V[2];
    return add_weighted<T, N>(old, 1, radau::a[2], {V[0] - old, V[1] - old, V[2] - old});
  }

  Forcing<T, N> forcing_;
};

}  // namespace catmood
