#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "catmood/core/subnormals.hpp"
#include "catmood/limiter/wave_families.hpp"
#include "catmood/stepping/step.hpp"

namespace catmood {

/// The value at the right face of c, from five point values (Jiang and Shu, J. Comput. Phys. 126,
/// 1996), with the weights of Borges et al. (227, 2008), which keep fifth order at extrema.
template <class T>
T weno5(T a, T b, T c, T d, T e) {
  const auto square = [](T x) { return x * x; };
  const auto roughness = [&](T curvature, T slope) {
    return 13.0 / 12 * square(curvature) + square(slope) / 4;
  };
  const T left = roughness(a - 2 * b + c, a - 4 * b + 3 * c);
  const T centre = roughness(b - 2 * c + d, b - d);
  const T right = roughness(c - 2 * d + e, 3 * c - 4 * d + e);
  const T contrast = abs(left - right);
  // Relative, so that the weights do not depend on the units.
  const T floor = 1e-30 * (left + centre + right) + 1e-300;
  const auto weight = [&](double ideal, T own) {
    return ideal * (1 + square(contrast / (own + floor)));
  };
  const T w0 = weight(0.1, left);
  const T w1 = weight(0.6, centre);
  const T w2 = weight(0.3, right);
  return (w0 * (2 * a - 7 * b + 11 * c) + w1 * (5 * c + 2 * d - b) + w2 * (2 * c + 5 * d - e)) /
         (6 * (w0 + w1 + w2));
}

/// Finite-difference WENO5, wave family by wave family, on the local Lax-Friedrichs splitting
/// F ± α U.
template <Model M, class T>
class Weno5 final : public Transport {
  using At = catmood::At<T>;
  using U = StateOf<M, T>;
  static constexpr std::size_t N = field_count<M>;

 public:
  explicit Weno5(const M& model) : model_(model) {}

  void rate(const Patch& patch, std::span<const double> boundary_states) override {
    const FlushSubnormals flush;
    Ends<M>(model_, patch, 0, patch.time, boundary_states.data())
        .fill_ghosts(patch.current, Range{0, patch.cells}.grown(3));
    for (Index start = 0; start < patch.cells; start += tile_cells<N>) {
      const Range cells = Range{0, patch.cells - start}.within({0, tile_cells<N>});
      tile_rate(patch.current.from(start), patch.next.from(start), cells, patch.dx);
    }
  }

 private:
  void tile_rate(Fields in, Fields out, Range cells, double dx) const {
    const Fields F = point_flux_.view();
    const Fields flux = face_flux_.view();
    double* const speed = speed_.view()[0];
    sweep<T>(cells.grown(3), [=, copy = model_](At i) {
      const Placed<M, T> model{copy, {}};
      const U state = i.template load<N>(in);
      i.store(F, model.flux(state));
      i.store(speed, largest_speed(model, state));
    });
    sweep<T>(cells.faces(), [=, copy = model_](At i) {
      const Placed<M, T> model{copy, {}};
      T alpha = i.load(speed, -3);
      for (Index offset = -2; offset <= 2; ++offset) alpha = max(alpha, i.load(speed, offset));
      const auto families =
          families_at(model, 0.5 * (i.template load<N>(in, -1) + i.template load<N>(in)));
      U sum{};
      for (const Index direction : {1, -1}) {
        const Index upwind = direction > 0 ? -1 : 0;
        sum = sum + face_value(families, [&](Index along) {
                const Index cell = upwind + direction * along;
                return i.template load<N>(F, cell) +
                       static_cast<double>(direction) * alpha * i.template load<N>(in, cell);
              });
      }
      i.store(flux, 0.5 * sum);
    });
    sweep<T>(cells, [=](At i) {
      i.store(out, 1 / dx * (i.template load<N>(flux) - i.template load<N>(flux, 1)));
    });
  }

  static auto families_at([[maybe_unused]] const Placed<M, T>& model,
                          [[maybe_unused]] const U& state) {
    if constexpr (Large<M>) {
      return OneFamily<T, N>{};
    } else {
      const auto A = flux_jacobian(model, state);
      return CentredJacobian<T, N>::of(A - trace(A) / N).families();
    }
  }

  /// From `value(-2)` to `value(2)`, which count downwind from the cell before the face. Splitting
  /// differences, not values, keeps uniform flow uniform to the bit.
  template <class Families, class Value>
  static U face_value(const Families& families, Value value) {
    const U centre = value(0);
    std::array<decltype(families.split(centre)), 4> parts;
    for (Index n = 0; n < 4; ++n) parts[n] = families.split(value(n < 2 ? n - 2 : n - 1) - centre);
    U change{};
    for (std::size_t family = 0; family < parts[0].size(); ++family) {
      for (std::size_t f = 0; f < N; ++f) {
        const auto part = [&](std::size_t n) { return parts[n][family][f]; };
        change[f] += weno5<T>(part(0), part(1), 0, part(2), part(3));
      }
    }
    return centre + change;
  }

  M model_;
  FieldArrays point_flux_ = tile_arrays<N>();
  FieldArrays face_flux_ = tile_arrays<N>();
  FieldArrays speed_ = tile_arrays<N>(1);
};

}  // namespace catmood
