#include "analysis/self_convergence.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "grid/dmda.hpp"

namespace catmood {
namespace {

constexpr Index stencil = 8;

/// Lagrange weights of the points 0, ..., 7 at `position`.
std::array<double, stencil> weights_at(double position) {
  std::array<double, stencil> weights{};
  for (int j = 0; j < stencil; ++j) {
    double weight = 1;
    for (int k = 0; k < stencil; ++k) weight *= k == j ? 1 : (position - k) / (j - k);
    weights[static_cast<std::size_t>(j)] = weight;
  }
  return weights;
}

/// Brings a range of one field's cells to this rank, whoever owns them. It wraps around the ends.
class CellFetcher {
 public:
  CellFetcher(const Domain& from, Range cells) : from_(from) {
    const std::int64_t total = from.grid().cells;
    std::vector<PetscInt> indices;
    for (Index cell = cells.begin; cell < cells.end; ++cell)
      indices.push_back(static_cast<PetscInt>((cell + total) % total));
    const auto count = static_cast<PetscInt>(indices.size());
    Owned<IS, ISDestroy> wanted;
    check_petsc(ISCreateGeneral(PETSC_COMM_SELF, count, indices.data(), PETSC_COPY_VALUES,
                                wanted.address()));
    check_petsc(VecCreateMPI(from.comm().handle(), static_cast<PetscInt>(from.patch().cells),
                             PETSC_DETERMINE, global_.address()));
    check_petsc(VecCreateSeq(PETSC_COMM_SELF, count, local_.address()));
    check_petsc(VecScatterCreate(global_, wanted, local_, nullptr, scatter_.address()));
  }

  VecReading fetch(std::size_t field) {
    std::ranges::copy(from_.field(field), VecWriting(global_).data());
    check_petsc(VecScatterBegin(scatter_, global_, local_, INSERT_VALUES, SCATTER_FORWARD));
    check_petsc(VecScatterEnd(scatter_, global_, local_, INSERT_VALUES, SCATTER_FORWARD));
    return VecReading(local_);
  }

 private:
  const Domain& from_;
  OwnedVec global_;
  OwnedVec local_;
  Owned<VecScatter, VecScatterDestroy> scatter_;
};

}  // namespace

std::vector<Norms> difference_from_finer(const Domain& coarse, const Domain& fine, bool periodic) {
  // At a physical end the stencil shifts inwards.
  const auto first_point = [&](Index cell) {
    const Index centred = 2 * cell + 1 - stencil / 2;
    return periodic ? centred : std::clamp<Index>(centred, 0, fine.grid().cells - stencil);
  };
  std::array<std::array<double, stencil>, stencil> weights{};
  for (std::size_t offset = 0; offset < weights.size(); ++offset)
    weights[offset] = weights_at(static_cast<double>(offset) + 0.5);

  const Range own = coarse.own();
  const Range needed{first_point(own.begin), first_point(own.end - 1) + stencil};
  CellFetcher fetcher(fine, needed);
  std::vector<Norms> norms;
  for (std::size_t f = 0; f < coarse.fields(); ++f) {
    const VecReading values = fetcher.fetch(f);
    NormSum sum;
    for (Index cell = own.begin; cell < own.end; ++cell) {
      const auto& weight = weights[static_cast<std::size_t>(2 * cell - first_point(cell))];
      const double finer = std::inner_product(
          weight.begin(), weight.end(), values.data() + (first_point(cell) - needed.begin), 0.0);
      sum.add(coarse.patch().current[f][cell - own.begin] - finer);
    }
    norms.push_back(sum.over_ranks(coarse.comm(), coarse.grid().dx()));
  }
  return norms;
}

}  // namespace catmood
