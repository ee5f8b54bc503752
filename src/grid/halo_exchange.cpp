#include "grid/halo_exchange.hpp"

#include <algorithm>

namespace catmood {

// The DMDA holds each rank's left and right edge, of layer × fields values each. They are points
// with one value, because PETSc allocates in every exchange of points with several.
HaloExchange::HaloExchange(const Comm& comm, bool periodic, std::size_t fields, Index depth,
                           Index smallest_patch, Timings& timings)
    : fields_(fields),
      depth_(depth),
      layer_(std::min(depth, smallest_patch)),
      has_neighbour_{periodic || comm.rank() > 0, periodic || comm.rank() + 1 < comm.size()},
      timings_(timings) {
  const std::int64_t edge = static_cast<Index>(fields) * layer_;
  create_dmda(comm.handle(), periodic, 2 * edge * comm.size(), 1, edge, "halo_", dm_);
  check_petsc(DMCreateGlobalVector(dm_, edges_.address()));
  check_petsc(DMCreateLocalVector(dm_, with_ghosts_.address()));
}

void HaloExchange::fill(Fields state, Index cells) {
  if (!has_neighbour_[0] && !has_neighbour_[1]) return;
  const Timings::Scope timing(timings_, Phase::exchange);
  for (Index filled = 0; filled < depth_; filled += layer_)
    extend(state, cells, std::min(filled, depth_ - layer_));
}

void HaloExchange::extend(Fields state, Index cells, Index filled) {
  {
    const VecWriting edges(edges_);
    double* out = edges.data();
    for (const Index first : {filled, cells - filled - layer_}) {
      for (std::size_t f = 0; f < fields_; ++f) out = std::copy_n(state[f] + first, layer_, out);
    }
  }
  check_petsc(DMGlobalToLocalBegin(dm_, edges_, INSERT_VALUES, with_ghosts_));
  check_petsc(DMGlobalToLocalEnd(dm_, edges_, INSERT_VALUES, with_ghosts_));

  const VecReading received(with_ghosts_);
  const auto unpack = [&](Index edge, Index first_ghost) {
    const double* in = received.data() + edge * static_cast<Index>(fields_) * layer_;
    for (std::size_t f = 0; f < fields_; ++f, in += layer_)
      std::copy_n(in, layer_, state[f] + first_ghost);
  };
  if (has_neighbour_[0]) unpack(0, -filled - layer_);
  if (has_neighbour_[1]) unpack(has_neighbour_[0] ? 3 : 2, cells + filled);
}

}  // namespace catmood
