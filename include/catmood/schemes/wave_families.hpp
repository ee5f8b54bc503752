#pragma once

#include <array>
#include <cstddef>

#include "catmood/relaxation/derivatives.hpp"

namespace catmood {

/// Splits a change of state into its slow, middle and fast waves, with no eigenvectors.
///
/// Let B be the flux Jacobian, shifted and scaled so that tr B = 0 and tr B² = 2. If its
/// eigenvalues are then -1, 0 and 1, as for any two fields, for a gas and for Broadwell's model,
/// the projectors on them are (B² - B) / 2, I - B² and (B² + B) / 2. If not, the three still add up
/// to I, so the split stays consistent and only separates the waves less well.
template <Model M, class T>
class WaveFamilies {
  static constexpr std::size_t N = field_count<M>;
  using U = StateOf<M, T>;

 public:
  WaveFamilies(const M& model, const U& state) {
    const auto jacobian = Matrix<T, N>::from_columns(
        [&](std::size_t j) { return slopes(model.flux(vary_field(state, j))); });
    const Matrix<T, N> centred = trace(jacobian) / N - jacobian;
    const T scale = -1 / sqrt(trace(centred * centred) / 2);
    // Where the speeds meet, or are not real, everything goes to the middle family.
    B_ = Matrix<T, N>::from_columns([&](std::size_t j) {
      return select(is_finite(scale) && scale != 0, scale * centred.columns[j], U{});
    });
  }

  [[nodiscard]] std::array<U, 3> split(const U& change) const {
    const U once = B_ * change;
    const U twice = B_ * once;
    return {0.5 * (twice - once), change - twice, 0.5 * (twice + once)};
  }

 private:
  Matrix<T, N> B_;
};

}  // namespace catmood
