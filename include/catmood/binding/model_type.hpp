#pragma once

#include <memory>
#include <span>
#include <tuple>

#include "catmood/binding/bound_model.hpp"

namespace catmood {

template <Model M, class Visit>
void for_each_parameter([[maybe_unused]] Visit visit) {
  if constexpr (requires { M::parameters; }) {
    std::apply([&](const auto&... parameter) { (visit(parameter), ...); }, M::parameters);
  }
}

/// The fields with a constant flux and a product that is not. A dual number tells which is which:
/// it stays `constant` unless it has been computed from the state.
template <Model M>
std::vector<bool> advected_fields() {
  const M defaults{};
  const auto model = Placed<M, Scalar>::from_rows(defaults, 0, [](std::size_t) { return 1.0; });
  const auto state = vary(StateOf<M, Scalar>{}, {}, 0, field_count<M>);
  const auto flux = model.flux(state);
  const auto product = model.product(state, state);
  std::vector<bool> advected(field_count<M>);
  for (std::size_t f = 0; f < advected.size(); ++f)
    advected[f] = flux[f].constant && !product[f].constant;
  return advected;
}

/// A model that is too large is refused at once, before its kernels take minutes to compile.
template <TooLarge M>
ModelType model_type() {
  static_assert(check_model<M>());
  return {};
}

template <Model M>
  requires(!TooLarge<M>)
ModelType model_type() {
  static_assert(check_model<M>());
  ModelType type;
  type.name = M::name;
  if constexpr (requires { M::description; }) type.description = M::description;
  if constexpr (HasRealizability<M>) type.unrealizable = M::unrealizable;
  type.fields.assign(M::fields.begin(), M::fields.end());
  if constexpr (requires { M::odd_fields; })
    type.odd_fields[0].assign(M::odd_fields.begin(), M::odd_fields.end());
  if constexpr (Planar<M>) {
    type.dimensions = 2;
    if constexpr (requires { M::odd_fields_y; })
      type.odd_fields[1].assign(M::odd_fields_y.begin(), M::odd_fields_y.end());
    type.mirror_images[1].assign(Mirror<M, 1>::images.begin(), Mirror<M, 1>::images.end());
  }
  if constexpr (HasQuantities<M>) {
    for (const Quantity& quantity : M::quantities)
      type.quantities.push_back({quantity.name, quantity.instead_of});
  }
  for_each_parameter<M>([&](const auto& parameter) {
    const M defaults{};
    type.parameters.push_back(
        {parameter.name, parameter.help, defaults.*parameter.member, parameter.bound});
  });
  if constexpr (HasCoefficients<M>) {
    for (const Coefficient& a : M::coefficients)
      type.coefficients.push_back({a.name, a.help, a.value, a.bound});
  }
  if constexpr (HasSource<M>) type.sourced.assign(M::sourced.begin(), M::sourced.end());
  type.mirror_images[0].assign(Mirror<M>::images.begin(), Mirror<M>::images.end());
  if constexpr (HasProduct<M>) type.advected = advected_fields<M>();
  type.has_product = HasProduct<M>;
  type.has_effects = HasEffects<M>;
  type.has_rate = HasRate<M>;
  type.uses_places = UsesPlaces<M>;
  type.balanced = Balanced<M>;
  type.allows_vacuum = AllowsVacuum<M>;
  if constexpr (requires {
                  M::allows_vacuum;
                  M::vacuum_threshold;
                })
    type.vacuum_threshold = M::vacuum_threshold;
  type.large = Large<M>;
  type.relaxed = relaxed_count<M>;
  type.affine = AffineSource<M>;
  type.constant_speeds = ConstantSpeeds<M>;
  type.vector_width = Pack::width;
  type.schemes = compiled_schemes;
  type.make = [](std::span<const double> values) -> std::unique_ptr<Equations> {
    M model{};
    auto value = values.begin();
    for_each_parameter<M>([&](const auto& parameter) { model.*parameter.member = *value++; });
    if constexpr (relaxed_count<M> > 1 && !HasRate<M>)
      return std::make_unique<BoundModel<Exchanging<M>>>(Exchanging<M>{model});
    else
      return std::make_unique<BoundModel<M>>(model);
  };
  return type;
}

}  // namespace catmood
