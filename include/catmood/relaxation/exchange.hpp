#pragma once

#include <cstddef>
#include <vector>

namespace catmood {

/// The structure of a source with fewer rates than relaxed fields, as in drag or chemistry. Some
/// rows of R are its rates, and the others follow from them. Rows count from the first relaxed
/// field.
struct Exchange {
  /// Σ weights[k] R_k = 0 in every state. The weight of `row` is 1, and that of another Invariant's
  /// row is 0.
  struct Invariant {
    std::size_t row;
    std::vector<double> weights;
  };

  std::vector<Invariant> invariants;
  /// Rows that follow the rates by factors that depend on the state, as the work -p dα follows dα.
  std::vector<std::size_t> varying;
  /// The other rows.
  std::vector<std::size_t> rates;

  [[nodiscard]] bool empty() const { return invariants.empty() && varying.empty(); }
};

/// A model together with what the run has found out about its source.
template <class M>
struct Exchanging : M {
  /// Null if every row of R is a rate.
  const Exchange* known_exchange = nullptr;
};

/// A Placed model that may have an Exchange.
template <class M>
concept MayExchange = requires(const M model) { model.exchange(); };

template <class M>
bool effects_vary([[maybe_unused]] const M& model) {
  if constexpr (MayExchange<M>)
    return model.exchange() != nullptr && !model.exchange()->varying.empty();
  return false;
}

}  // namespace catmood
