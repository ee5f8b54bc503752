#pragma once

#include <cmath>
#include <cstddef>
#include <memory>
#include <span>
#include <stdexcept>
#include <vector>

#include "catmood/binding/equations.hpp"
#include "catmood/binding/surveys.hpp"
#include "catmood/models/check.hpp"
#include "catmood/plane/waves_between.hpp"
#include "catmood/relaxation/equilibrium.hpp"
#include "catmood/schemes/weno5.hpp"
#include "catmood/stepping/make_stepper.hpp"

namespace catmood {

// Which arguments count depends on the members that a model has.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-parameter"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wunused-but-set-parameter"
#endif

/// A model behind the Equations interface. Every kernel of the model is compiled here.
template <Model M>
class BoundModel final : public Equations {
  static constexpr std::size_t N = field_count<M>;
  static constexpr std::size_t K = relaxed_count<M>;
  static constexpr bool needs_roots = K > 0 && !HasRate<M>;

 public:
  explicit BoundModel(const M& model) : model_(model) {}

  void expect(const Exchange& exchange) override {
    exchange_ = exchange;
    if constexpr (MayExchange<Placed<M, Scalar>>)
      model_.known_exchange = exchange_.empty() ? nullptr : &exchange_;
  }
  [[nodiscard]] const Exchange& exchange() const override { return exchange_; }

  [[nodiscard]] bool valid(In state, Where at) const override {
    return all(is_valid(here(at), read(state)));
  }
  [[nodiscard]] double speed(In state, Where at) const override {
    if constexpr (Planar<M>) return plane::speed_of(model_, read(state), at.aspect).raw;
    return largest_speed(here(at), read(state)).raw;
  }

  [[nodiscard]] bool subcharacteristic(In state, Where at) const override {
    if constexpr (Has<M, member::Subcharacteristic, Scalar>) {
      return all(here(at).template call<member::Subcharacteristic>(read(state)));
    }
    return true;
  }

  [[nodiscard]] bool realizable(In state, Where at) const override {
    if constexpr (HasRealizability<M>)
      return all(here(at).template call<member::Realizable>(read(state)));
    return true;
  }

  [[nodiscard]] double quantity(std::size_t which, In state, Where at) const override {
    if constexpr (HasQuantities<M>)
      return here(at).template call<member::Derived>(read(state))[which].raw;
    return 0;
  }

  /// Newton's method on the model's own `derived`, so that no model has to invert it by hand.
  [[nodiscard]] bool impose(std::size_t which, double value, std::size_t field, Out state,
                            Where at) const override {
    if constexpr (HasQuantities<M>) {
      for (const double start : {0.0, 1.0}) {
        state[field] = start;
        for (int iteration = 0; iteration < 200 && std::isfinite(state[field]); ++iteration) {
          const Dual<Scalar> present =
              here(at).template call<member::Derived>(vary_field(read(state), field))[which];
          if (present.value.raw == value) return true;
          const double step = ((present.value - value) / present.slope).raw;
          const bool converged = std::abs(step) <= newton_tolerance * std::abs(state[field]);
          state[field] -= step;
          if (converged && std::isfinite(present.slope.raw)) return true;
        }
      }
    }
    return false;
  }

  [[nodiscard]] bool equilibrate(Out state, Where at) const override {
    if constexpr (K > 0) {
      const auto found = equilibrium_of(here(at), read(state));
      if (!found) return false;
      write(*found, state);
    }
    return true;
  }

  void relaxation(In state, Where at, Out values) const override {
    if constexpr (K > 0) write(here(at).relaxation(read(state)), values);
  }

  void relaxation_jacobian(In state, Where at, Out rows) const override {
    if constexpr (K > 0) {
      for (std::size_t f = 0; f < N; ++f) {
        const auto column = slopes(here(at).relaxation(vary_field(read(state), f)));
        for (std::size_t i = 0; i < K; ++i) rows[i * N + f] = column[i].raw;
      }
    }
  }

  void product(In state, In slopes, Where at, Out values) const override {
    if constexpr (HasProduct<M>) write(here(at).product(read(state), read(slopes)), values);
  }
  void speeds(In state, Where at, std::size_t axis, Out values) const override {
    along(axis, at, [&](const auto& model) { write(model.speeds(read(state)), values); });
  }

  void flux_jacobian(In state, Where at, std::size_t axis, Out columns) const override {
    along(axis, at, [&](const auto& model) {
      for (std::size_t f = 0; f < N; ++f)
        write(wave_column(model, read(state), f), columns.subspan(f * N));
    });
  }

  [[nodiscard]] double quantity_slope(std::size_t which, In state, Where at,
                                      In direction) const override {
    if constexpr (HasQuantities<M>) {
      const auto varied = vary(read(state), read(direction), 0, N);
      return here(at).template call<member::Derived>(varied)[which].slope.raw;
    }
    return 0;
  }

  /// Only x, t and the slopes are varied, so a quantity that ignores them stays a `constant` Dual.
  [[nodiscard]] bool quantities_need_grid() const override {
    if constexpr (HasQuantities<M> && TakesPlace<M, member::Derived>) {
      using D = Dual<Scalar>;
      auto model = Placed<M, D>::from_rows(model_, 0, [](std::size_t row) {
        return row == 0 || row > coefficient_count<M> ? D(1, 1) : D(1);
      });
      model.place.t = D(1, 1);
      return !std::ranges::all_of(model.template call<member::Derived>(StateOf<M, D>{}),
                                  &D::constant);
    }
    return false;
  }

  /// The root of |tr (∂S/∂U)²|, which does not depend on the units.
  [[nodiscard]] double source_rate(In state, Where at) const override {
    if constexpr (HasSource<M>) {
      const auto S_U = Matrix<Scalar, M::sourced.size()>::from_columns([&](std::size_t n) {
        const auto varied = vary_field(read(state), field_named<M>(M::sourced[n]));
        return slopes(here(at).template call<member::Source>(varied));
      });
      return sqrt(abs(trace(S_U, S_U))).raw;
    }
    return 0;
  }

  void carry_to_end(const Patch& patch, std::size_t side, Index cell, Where end,
                    Out state) const override {
    const Ends<M> ends(model_, patch, 0, end.time, nullptr);
    for (std::size_t f = 0; f < N; ++f) state[f] = patch.current[f][cell];
    write(carry_with_discharge(read(state), here({patch.places.from_if_any(cell), end.time}),
                               here(end), ends.share_at(patch.current, static_cast<int>(side))),
          state);
  }

  [[nodiscard]] std::vector<double> velocities() const override {
    std::vector<double> all;
    if constexpr (HasVelocities<M>) {
      for (std::size_t i = 0; i < K; ++i) all.push_back(model_.velocity_of(i));
    }
    return all;
  }

  [[nodiscard]] Rates relaxation_rates(In state, Where at) const override {
    if constexpr (HasRate<M>) {
      const double rate = Scalar(here(at).template call<member::Rate>(read(state))).raw;
      return {rate, rate};
    } else if constexpr (K > 0) {
      const Matrix<Scalar, K> R_r = relaxed_jacobian(here(at), read(state));
      const auto constraints = constraints_at(here(at), read(state));
      const ShiftedSystem<Placed<M, Scalar>, Scalar> inverse(constraints, R_r);
      double times = 0;
      for (std::size_t i = 0; i < K; ++i) {
        State<Scalar, K> unit{};
        unit[i] = 1;
        times += inverse.solve(unit, {})[i].raw;
      }
      return {std::isfinite(times) ? 1 / std::abs(times) : 0, std::abs(trace(R_r).raw)};
    }
    return {0, 0};
  }

  [[nodiscard]] double growth_rate(In state, Where at) const override {
    if constexpr (needs_roots) return catmood::growth_rate(growth_jacobian(here(at), read(state)));
    return 0;
  }

  [[nodiscard]] bool suits_one_step(const Ode& given, bool strict) const override {
    if constexpr (needs_roots && !UsesPlaces<M>) {
      using Here = Placed<M, Pack>;
      using Euler = LocalEquation<Here, Pack, Pack>;
      const Here model = here<Pack>(given.at);
      const auto ode = read<Pack>(given);
      const Euler euler{ode.start + ode.change, ode.span.e, ode.span.weight, {}};
      const SecondLook<Here, Pack, Euler> look{model, euler, ode, Pack::Mask::everywhere(true)};
      return all(strict ? look.first.evident : look.trusts_first());
    }
    return true;
  }

  [[nodiscard]] bool can_reach(const Ode& given, In end) const override {
    if constexpr (needs_roots && !UsesPlaces<M>) {
      const auto ode = read<Pack>(given);
      return all(
          ode.span.damps_between(here<Pack>(given.at), ode.start, read<Pack>(end), trusted_growth));
    }
    return true;
  }

  [[nodiscard]] bool follow(const Ode& given, Out end) const override {
    const auto ode = read<Scalar>(given);
    const auto model = here(given.at);
    write(ode.start + ode.change, end);
    if constexpr (HasRate<M>) {
      const OneRateSolves<M, Scalar> solves(model, {given.stiffness.e, given.stiffness.w}, given.dt,
                                            {});
      write(solves.taylor(ode.start, {1, ode.change}), end);
    } else if constexpr (K > 0) {
      const auto passage = Substeps(model, ode.start, ode.change, ode.span).run();
      if (!passage) return false;
      write(passage->end, end.last(K));
    }
    return true;
  }

  [[nodiscard]] double speed_between(const Patch& patch, In boundary_states,
                                     std::span<const FieldScale> scales) const override {
    if constexpr (Planar<M>)
      return plane::survey_speed_between(model_, patch, scales);
    else
      return survey_speed_between(model_, patch, boundary_states, scales);
  }
  [[nodiscard]] std::vector<double> relaxed_extremes(const Patch& patch, const Method& method,
                                                     double dt) const override {
    return survey_relaxed_extremes(model_, patch, method, dt);
  }
  [[nodiscard]] StepReport survey(const Patch& patch, Fields state) const override {
    return survey_cells(model_, patch, state);
  }

  [[nodiscard]] std::unique_ptr<Stepper> stepper(const Method& method) const override {
    return make_stepper<Pack>(model_, method);
  }
  [[nodiscard]] std::unique_ptr<Transport> weno() const override {
    if constexpr (UsesPlaces<M> || HasProduct<M> || Planar<M> || !is_compiled(Scheme::petsc_ts))
      throw std::logic_error("this model has no kernels for petsc-ts");
    else
      return std::make_unique<Weno5<M, Pack>>(model_);
  }

 private:
  template <class T = Scalar>
  [[nodiscard]] Placed<M, T> here(Where at) const {
    return Placed<M, T>::at(model_, at.places, at.time);
  }
  /// Calls visit(model) with the flux and the speeds of that axis.
  template <class Visit>
  void along(std::size_t axis, Where at, Visit visit) const {
    if constexpr (Planar<M>) {
      if (axis == 1) {
        visit(plane::AlongY<M>{model_});
        return;
      }
    }
    visit(here(at));
  }
  template <class T = Scalar>
  static State<T, N> read(In state) {
    return tabulate<N, T>([&](std::size_t f) { return state[f]; });
  }
  template <class T>
  static CellOde<Placed<M, T>, T> read(const Ode& ode) {
    return {read<T>(ode.start), read<T>(ode.change), {ode.stiffness.e, ode.stiffness.w * ode.dt}};
  }
  template <std::size_t count>
  static void write(const State<Scalar, count>& from, Out to) {
    for (std::size_t i = 0; i < count; ++i) to[i] = from[i].raw;
  }

  M model_;
  Exchange exchange_;
};

#pragma GCC diagnostic pop

}  // namespace catmood
