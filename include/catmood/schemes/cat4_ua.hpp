#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "catmood/balance/products.hpp"
#include "catmood/media/layers.hpp"
#include "catmood/schemes/node_fluxes.hpp"

namespace catmood {

/// The uniformly accurate scheme of fourth order. collocate(U, G) solves U' = G(t) + R(U) / ε at
/// the three nodes of Radau IIA. Passes alternate between cells and faces, and each gains an order
/// whatever ε is. With Ū the average of a face's two cells, and the deconvolution D(F) = F - δ²F /
/// 24:
///
///     V = collocate(U, 0)                               cells
///     V = collocate(Ū, -δF(V) / Δx)                     faces
///     V = collocate(U, -δF(V) / Δx)                     cells
///     V = collocate(Ū - δ²Ū / 8, -δD(F(V)) / Δx)        faces
///     𝓕 = D(F(V)), and the new state is the last node of collocate(U, -δ𝓕 / Δx)
///
/// A source that is not stiff joins each G, by as many iterations as the pass has orders.
template <class S>
class Cat4Ua {
  using T = typename S::T;
  using At = typename S::At;
  using U = typename S::U;
  using Here = typename S::Here;
  using M = typename S::ModelType;
  /// A flux, and then its state if there are products.
  static constexpr std::size_t width = S::N + product_fields<M>;
  using Both = Nodes<T, width>;
  using Drops = std::array<Drop<T, S::N>, 3>;
  using Block = NodeBlock<T, width>;

 public:
  static constexpr std::array weights = radau::a[2];
  static constexpr Index radius = 3;

  void fluxes(const S& step, Fields in, Range cells, Fields flux) const {
    // Blocks begin on whole packs, so that none spills over the one before.
    for (Index start = cells.begin & -8; start < cells.end; start += Block::cells)
      block_fluxes(step, in, cells.within({start, start + Block::cells}), flux);
  }

  template <class Repaired = NoRepairs>
  static U update(const S& step, Fields in, Fields flux, At i, Repaired faces = {}) {
    if constexpr (S::repairs && Hydrostatic<M>) {
      const double* const balance = flux[3 * S::N];
      if (any(i.load(balance) != taken_at::candidate || i.load(balance, 1) != taken_at::candidate))
        return outlined([=, &step] { return updated<true>(step, in, flux, i, faces); });
    }
    return updated<false>(step, in, flux, i, faces);
  }

 private:
  /// A `repaired` face may have taken its flux at another place than the candidate.
  template <bool repaired, class Repaired>
  static U updated(const S& step, Fields in, Fields flux, At i, Repaired faces) {
    [[maybe_unused]] const Fields balance = flux.from_field(3 * S::N);
    const auto combine = [&](const auto& psi) {
      const auto on_face = [&](Index offset) {
        const auto own = psi(step.face(i, offset));
        const auto second =
            (psi(step.face(i, offset - 1)) + psi(step.face(i, offset + 1))) - 2 * own;
        const auto deconvolved = own - 1.0 / 24 * second;
        if constexpr (repaired)
          return select(
              i.load(balance[0], offset) == taken_at::candidate, deconvolved,
              outlined([=, &step] { return rest_flux_on_face(psi, step, balance, i, offset); }));
        else
          return deconvolved;
      };
      return on_face(0) - on_face(1);
    };
    const auto fluxes = NodeFluxes<T, S::N>{flux}.drop(i, 0, 1);
    const auto drops = tabulate<3, Drop<T, S::N>>([&](std::size_t j) {
      return FaceStates<S>::after(flux, 3).template across<3>(step.cell(i, 0, radau::c[j]),
                                                              fluxes[j], i, faces, j);
    });
    return collocate<5>(step, i, S::load(in, i), drops, Stencil{share_in_cell(step, i), combine},
                        faces)[2];
  }

  void block_fluxes(const S& step, Fields in, Range cells, Fields flux) const {
    const auto on_cells = on_cells_.for_cells(cells);
    const auto on_faces = on_faces_.for_cells(cells);
    const auto F = [=](const Here& here, const Nodes<T, S::N>& V) {
      return tabulate<3, State<T, width>>([&](std::size_t j) {
        return joined(here.later(radau::c[j] * step.dt).flux(V[j]), head<product_fields<M>>(V[j]));
      });
    };
    const auto drops = [=](const Here& here, const Both& difference, const Both& middle) {
      return tabulate<3, Drop<T, S::N>>([&](std::size_t j) {
        return drop_of(here.later(radau::c[j] * step.dt), head<S::N>(difference[j]),
                       tail<S::N>(difference[j]), tail<S::N>(middle[j]));
      });
    };
    // Ū, and with `by` 2 the average of the next cells out.
    const auto average = [=](At i, Index by = 1) {
      const T share = share_on_face(step, i);
      return 0.5 * (carried_to(step.face(i), share, step, in, i, -by) +
                    carried_to(step.face(i), share, step, in, i, by - 1));
    };
    const auto on_face = [=]<int pass>(At i, const U& middle, const Drops& drop,
                                       const auto& stencil) {
      const auto fluxes = F(step.face(i), collocate<pass>(step, i, middle, drop, stencil));
      if constexpr (AveragesFluxes<M>) {
        const auto defect =
            joined(flux_defect<pass>(step, in, middle, i), State<T, product_fields<M>>{});
        on_faces.store(i, {fluxes[0] + defect, fluxes[1] + defect, fluxes[2] + defect});
      } else {
        on_faces.store(i, fluxes);
      }
    };

    sweep<T>(cells.grown(4), [=](At i) {
      S::prefetch(step.destination, i);
      on_cells.store(i, F(step.cell(i), step.in_cell(i).collocate(S::load(in, i))));
    });
    sweep<T>(cells.grown(3).faces(), [=](At i) {
      const Drops drop = drops(step.face(i), on_cells.drop(i, -1, 0), on_cells.mean(i, -1, 0));
      on_face.template operator()<2>(i, average(i), drop, between_cells(step, i));
    });
    sweep<T>(cells.grown(3), [=](At i) {
      const Drops drop = drops(step.cell(i), on_faces.drop(i, 0, 1), on_faces.mean(i, 0, 1));
      const auto V = collocate<3>(step, i, S::load(in, i), drop, between_faces(step, i));
      on_cells.store(i, F(step.cell(i), V));
    });
    sweep<T>(cells.grown(1).faces(), [=](At i) {
      const U middle = average(i) + Increment<T, S::N>{0.125, average(i) - average(i, 2)};
      const auto combine = [&](const auto& psi) {
        return 1.0 / 24 *
               ((psi(step.cell(i, 1)) - psi(step.cell(i, -2))) +
                27 * between_cells(step, i).combine(psi));
      };
      Both at_face{};  // NOLINT(misc-const-correctness): only without products
      if constexpr (HasProduct<M>) {
        const Both mean = on_cells.mean(i, -1, 0);
        const Both bend = on_cells.bend(i, -1);
        unroll<3>([&](std::size_t j) { at_face[j] = mean[j] - 0.125 * bend[j]; });
      }
      on_face.template operator()<4>(i, middle,
                                     drops(step.face(i), on_cells.deconvolved_drop_24(i), at_face),
                                     Stencil{share_on_face(step, i), combine});
    });
    sweep<T>(cells.faces(), [=](At i) {
      const Both deconvolved = on_faces.deconvolved(i);
      unroll<3>([&](std::size_t j) {
        i.store(flux.from_field(j * S::N), head<S::N>(deconvolved[j]));
        if constexpr (HasProduct<M>) {
          const auto states = FaceStates<S>::after(flux, 3);
          i.store(states.candidate(j), tail<S::N>(deconvolved[j]));
          // The middle of two deconvolved states misses the cell's own by this.
          i.store(states.curvature(j), 1.0 / 12 * tail<S::N>(on_faces.bend(i, 0)[j]));
        }
      });
    });
  }

  /// The even passes are on faces. The drop of pass 4 is 24 times too large.
  static constexpr bool is_on_faces(int pass) { return pass % 2 == 0; }
  static constexpr double scale_of(int pass) { return pass == 4 ? 24 : 1; }

  template <int pass, class AnyStencil, class Repaired = NoRepairs>
  static Nodes<T, S::N> collocate(const S& step, At i, const U& old, const Drops& drops,
                                  [[maybe_unused]] const AnyStencil& stencil,
                                  [[maybe_unused]] Repaired faces = {}) {
    const T ratio = T(step.dt_over_dx) / scale_of(pass);
    const auto forced = [&] {
      if constexpr (pass == 5) return step.updating(i);
      return is_on_faces(pass) ? step.on_face(i) : step.in_cell(i);
    }();
    // NOLINTNEXTLINE(misc-const-correctness): only without a forcing or a source
    Nodes<T, S::N> drop{drops[0].value, drops[1].value, drops[2].value};
    // The forcing joins the drop once, for all iterations.
    if constexpr (S::repairs) drop = forced.with_forcing(ratio, drop);
    if constexpr (HasSource<M>)
      drop = with_sources<pass>(step, i, old, drop, drops, stencil, forced, faces);
    const typename S::Unforced& solves = forced;
    auto V = solves.collocate(old, ratio, drop, pass == 5 ? Nodal::end : Nodal::mean);
    if constexpr (!std::is_same_v<Repaired, NoRepairs> && S::may_oscillate) {
      // A repaired flux stands still while an oscillation turns, which feeds it. Only the update
      // that this flux was made for damps that.
      const auto second_order = faces.left || faces.right;
      if (step.oscillates() && any(second_order)) {
        const U mean = add_weighted(U{}, T(1), radau::a[2], drop);
        V[2] = select(second_order, solves.taylor(old, {ratio, mean}), V[2]);
      }
    }
    return V;
  }

  /// `drop` with the source at each node. Beside a product it is taken at the middles of `drops`.
  template <int pass, class AnyStencil, class Repaired>
  static Nodes<T, S::N> with_sources(const S& step, At i, const U& old, const Nodes<T, S::N>& drop,
                                     const Drops& drops, const AnyStencil& stencil,
                                     const typename S::Solves& forced,
                                     [[maybe_unused]] Repaired faces) {
    const Here here = is_on_faces(pass) ? step.face(i) : step.cell(i);
    const T ratio = T(step.dt_over_dx) / scale_of(pass);
    const auto sourced = [&](const Nodes<T, S::N>& V) {
      return tabulate<3, U>([&](std::size_t j) {
        return with_source(drop[j], here.later(radau::c[j] * step.dt), V[j], step.dx,
                           around(drops[j].middle, stencil), scale_of(pass));
      });
    };
    if constexpr (HasProduct<M>) {
      const U bias = bias_at_rest<(pass >= 4)>(old, here, stencil.share, [&](Index n) {
        return is_on_faces(pass) ? step.cell(i, n - 1) : step.face(i, n);
      });
      auto G = sourced(tabulate<3, U>([&](std::size_t j) { return drops[j].middle - bias; }));
      if constexpr (!std::is_same_v<Repaired, NoRepairs>) {
        const auto own = iterated<pass>(here, old, ratio, forced, sourced);
        unroll<3>([&](std::size_t j) { G[j] = select(faces.left || faces.right, own[j], G[j]); });
      }
      return G;
    } else {
      return iterated<pass>(here, old, ratio, forced, sourced);
    }
  }

  /// sourced(V), at states V that gain an order with each iteration.
  template <int pass, class Sourced>
  static Nodes<T, S::N> iterated(const Here& here, const U& old, const T& ratio,
                                 const typename S::Solves& forced, const Sourced& sourced) {
    const typename S::Unforced& solves = forced;
    const bool relaxed = relaxed_count<M> > 0 && source_reads_relaxed(here, old);
    Nodes<T, S::N> V = relaxed ? forced.collocate(old) : Nodes<T, S::N>{old, old, old};
    Nodes<T, S::N> G;
#pragma GCC unroll 1
    for (int order = 1; order < pass; ++order) {
      G = sourced(V);
      if (order + 1 == pass) break;
      V = relaxed ? solves.collocate(old, ratio, G) : tabulate<3, U>([&](std::size_t j) {
        return add_weighted(old, ratio, radau::a[j], G);
      });
    }
    return G;
  }

  Block on_cells_;
  Block on_faces_;
};

}  // namespace catmood
