#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <tuple>

#include "catmood/binding/equations.hpp"
#include "catmood/binding/surveys.hpp"
#include "catmood/relaxation/equilibrium.hpp"
#include "catmood/schemes/make_stepper.hpp"
#include "catmood/schemes/weno5.hpp"

namespace catmood {

/// A model behind the Equations interface. Every kernel of the model is compiled here.
template <Model M>
class BoundModel final : public Equations {
  static constexpr std::size_t N = field_count<M>;
  static constexpr std::size_t K = relaxed_count<M>;

 public:
  explicit BoundModel(const M& model) : model_(model) {}

  [[nodiscard]] bool valid(In state) const override { return all(is_valid(model_, read(state))); }
  [[nodiscard]] double speed(In state) const override {
    return largest_speed(model_, read(state)).raw;
  }

  [[nodiscard]] bool subcharacteristic([[maybe_unused]] In state) const override {
    if constexpr (requires { model_.subcharacteristic(read(state)); }) {
      return all(model_.subcharacteristic(read(state)));
    }
    return true;
  }

  [[nodiscard]] bool realizable([[maybe_unused]] In state) const override {
    if constexpr (HasRealizability<M>) return all(model_.realizable(read(state)));
    return true;
  }

  [[nodiscard]] double quantity([[maybe_unused]] std::size_t which,
                                [[maybe_unused]] In state) const override {
    if constexpr (HasQuantities<M>) return model_.derived(read(state))[which].raw;
    return 0;
  }

  /// Newton's method on the model's own `derived`, so that no model has to invert it by hand.
  [[nodiscard]] bool impose([[maybe_unused]] std::size_t which, [[maybe_unused]] double value,
                            [[maybe_unused]] std::size_t field,
                            [[maybe_unused]] Out state) const override {
    if constexpr (HasQuantities<M>) {
      for (const double start : {0.0, 1.0}) {
        state[field] = start;
        for (int iteration = 0; iteration < 200 && std::isfinite(state[field]); ++iteration) {
          const Dual<Scalar> present = model_.derived(vary_field(read(state), field))[which];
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

  [[nodiscard]] bool equilibrate([[maybe_unused]] Out state) const override {
    if constexpr (K > 0) {
      const auto found = equilibrium_of(model_, read(state));
      if (!found) return false;
      write(*found, state);
    }
    return true;
  }

  void relaxation([[maybe_unused]] In state, [[maybe_unused]] Out values) const override {
    if constexpr (K > 0) write(model_.relaxation(read(state)), values);
  }

  void relaxation_jacobian([[maybe_unused]] In state, [[maybe_unused]] Out rows) const override {
    if constexpr (K > 0) {
      for (std::size_t f = 0; f < N; ++f) {
        const auto column = slopes(model_.relaxation(vary_field(read(state), f)));
        for (std::size_t i = 0; i < K; ++i) rows[i * N + f] = column[i].raw;
      }
    }
  }

  [[nodiscard]] Rates relaxation_rates([[maybe_unused]] In state) const override {
    if constexpr (K > 0) {
      const Matrix<Scalar, K> J = relaxed_jacobian(model_, read(state));
      const Eliminated<Scalar, K> inverse(J);
      double times = 0;
      for (std::size_t i = 0; i < K; ++i) {
        State<Scalar, K> unit{};
        unit[i] = 1;
        times += inverse.solve(unit)[i].raw;
      }
      return {std::isfinite(times) ? 1 / std::abs(times) : 0, std::abs(trace(J).raw)};
    }
    return {0, 0};
  }

  [[nodiscard]] double growth_rate([[maybe_unused]] In state) const override {
    if constexpr (K > 0) return catmood::growth_rate(relaxed_jacobian(model_, read(state)));
    return 0;
  }

  [[nodiscard]] bool suits_one_step([[maybe_unused]] const Ode& given,
                                    [[maybe_unused]] bool strict) const override {
    if constexpr (K > 0) {
      const CellOde<M, Pack> ode = read<Pack>(given);
      using Euler = LocalEquation<M, Pack, Pack>;
      const Euler euler{ode.start + ode.change, ode.span.e, ode.span.weight, {}};
      const SecondLook<M, Pack, Euler> look{model_, euler, ode, Pack::Mask::everywhere(true)};
      return all(strict ? look.first.evident : look.trusts_first());
    }
    return true;
  }

  [[nodiscard]] bool can_reach([[maybe_unused]] const Ode& given,
                               [[maybe_unused]] In end) const override {
    if constexpr (K > 0) {
      const CellOde<M, Pack> ode = read<Pack>(given);
      return all(ode.span.damps_between(model_, ode.start, read<Pack>(end), trusted_growth));
    }
    return true;
  }

  [[nodiscard]] bool follow(const Ode& given, Out end) const override {
    const CellOde<M, Scalar> ode = read<Scalar>(given);
    write(ode.start + ode.change, end);
    if constexpr (K > 0) {
      const auto passage = Substeps<M>(model_, ode.start, ode.change, ode.span).run();
      if (!passage) return false;
      write(passage->end, end.last(K));
    }
    return true;
  }

  [[nodiscard]] double speed_between(const Patch& patch, In boundary_states,
                                     std::span<const FieldScale> scales) const override {
    return survey_speed_between(model_, patch, boundary_states, scales);
  }
  [[nodiscard]] std::vector<double> relaxed_extremes(const Patch& patch, const Method& method,
                                                     double dt) const override {
    return survey_relaxed_extremes(model_, patch, method, dt);
  }
  [[nodiscard]] StepReport survey(Fields state, Index cells) const override {
    return survey_cells(model_, state, cells);
  }

  [[nodiscard]] std::unique_ptr<Stepper> stepper(const Method& method) const override {
    return make_stepper<Pack>(model_, method);
  }
  [[nodiscard]] std::unique_ptr<Transport> weno() const override {
    return std::make_unique<Weno5<M, Pack>>(model_);
  }

 private:
  template <class T = Scalar>
  static State<T, N> read(In state) {
    return tabulate<N, T>([&](std::size_t f) { return state[f]; });
  }
  template <class T>
  static CellOde<M, T> read(const Ode& ode) {
    return {read<T>(ode.start), read<T>(ode.change), {ode.stiffness.e, ode.stiffness.w * ode.dt}};
  }
  template <std::size_t count>
  static void write(const State<Scalar, count>& from, Out to) {
    for (std::size_t i = 0; i < count; ++i) to[i] = from[i].raw;
  }

  M model_;
};

template <Model M, class Visit>
void for_each_parameter([[maybe_unused]] Visit visit) {
  if constexpr (requires { M::parameters; }) {
    std::apply([&](const auto&... parameter) { (visit(parameter), ...); }, M::parameters);
  }
}

template <Model M>
ModelType model_type() {
  ModelType type;
  type.name = M::name;
  if constexpr (requires { M::description; }) type.description = M::description;
  if constexpr (HasRealizability<M>) type.unrealizable = M::unrealizable;
  type.fields.assign(M::fields.begin(), M::fields.end());
  if constexpr (requires { M::odd_fields; })
    type.odd_fields.assign(M::odd_fields.begin(), M::odd_fields.end());
  if constexpr (HasQuantities<M>) {
    for (const Quantity& quantity : M::quantities)
      type.quantities.push_back({quantity.name, quantity.instead_of});
  }
  for_each_parameter<M>([&](const auto& parameter) {
    const M defaults{};
    type.parameters.push_back(
        {parameter.name, parameter.help, defaults.*parameter.member, parameter.bound});
  });
  type.relaxed = relaxed_count<M>;
  type.affine = AffineSource<M>;
  type.constant_speeds = ConstantSpeeds<M>;
  type.vector_width = Pack::width;
  type.make = [](std::span<const double> values) -> std::unique_ptr<Equations> {
    M model{};
    auto value = values.begin();
    for_each_parameter<M>([&](const auto& parameter) { model.*parameter.member = *value++; });
    return std::make_unique<BoundModel<M>>(model);
  };
  return type;
}

}  // namespace catmood
