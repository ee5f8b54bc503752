#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "catmood/schemes/node_fluxes.hpp"
#include "catmood/schemes/step.hpp"

namespace catmood {

/// The uniformly accurate scheme of fourth order. collocate(U, G) solves U' = G(t) + S(U) at the
/// three nodes of Radau IIA. Passes alternate between cells and faces, and each gains an order
/// whatever ε is. With M the average of a face's two cells, and sharp(F) = F - δ²F / 24:
///
///     V = collocate(U, 0)                               cells
///     V = collocate(M, -δF(V) / Δx)                     faces
///     V = collocate(U, -δF(V) / Δx)                     cells
///     V = collocate(M - δ²M / 8, -δsharp(F(V)) / Δx)    faces
///     𝓕 = sharp(F(V)), and the new state is the last node of collocate(U, -δ𝓕 / Δx)
template <class S>
class Cat4Ua {
  using T = typename S::T;
  using At = typename S::At;
  using U = typename S::U;
  using Block = NodeBlock<T, S::N>;

 public:
  static constexpr std::array weights = radau::a[2];

  void fluxes(const S& step, Fields in, Range cells, Fields flux) const {
    // Blocks begin on whole packs, so that none spills over the one before.
    for (Index start = cells.begin & -8; start < cells.end; start += Block::cells)
      block_fluxes(step, in, cells.within({start, start + Block::cells}), flux);
  }

  static U update(const S& step, Fields in, Fields flux, At i) {
    const NodeFluxes<T, S::N> sharpened{flux};
    return step.updating(i).collocate(S::load(in, i), step.dt_over_dx, sharpened.drop(i, 0, 1),
                                      S::Solves::Nodal::end)[2];
  }

 private:
  void block_fluxes(const S& step, Fields in, Range cells, Fields flux) const {
    const auto on_cells = on_cells_.for_cells(cells);
    const auto on_faces = on_faces_.for_cells(cells);
    const T ratio = step.dt_over_dx;
    const auto F = [=](const Nodes<T, S::N>& V) {
      return tabulate<3, U>([&](std::size_t j) { return step.model.flux(V[j]); });
    };
    // M, and with `by` 2 the average of the next cells out.
    const auto M = [=](At i, Index by = 1) {
      return 0.5 * (S::load(in, i, -by) + S::load(in, i, by - 1));
    };

    sweep<T>(cells.grown(4), [=](At i) {
      S::prefetch(step.destination, i);
      on_cells.store(i, F(step.in_cell(i).collocate(S::load(in, i))));
    });
    sweep<T>(cells.grown(3).faces(), [=](At i) {
      on_faces.store(i, F(step.on_face(i).collocate(M(i), ratio, on_cells.drop(i, -1, 0))));
    });
    sweep<T>(cells.grown(3), [=](At i) {
      on_cells.store(i,
                     F(step.in_cell(i).collocate(S::load(in, i), ratio, on_faces.drop(i, 0, 1))));
    });
    sweep<T>(cells.grown(1).faces(), [=](At i) {
      const U middle = M(i) + Increment<T, S::N>{0.125, M(i) - M(i, 2)};
      on_faces.store(i,
                     F(step.on_face(i).collocate(middle, ratio / 24, on_cells.sharp_drop_24(i))));
    });
    sweep<T>(cells.faces(), [=](At i) { NodeFluxes<T, S::N>{flux}.store(i, on_faces.sharp(i)); });
  }

  Block on_cells_;
  Block on_faces_;
};

}  // namespace catmood
