#pragma once

#include <array>
#include <vector>

#include "grid/domain_plan.hpp"
#include "grid/halo_exchange.hpp"

namespace catmood {

/// Lines of cells that run along one axis, each with ghost cells at both ends.
struct Lines {
  /// The first cell of the first line.
  Fields origin;
  Index cell_stride = 1;
  Index line_stride = 0;
  /// Which lines there are, as the patch's rows or columns.
  Range lines;
  /// The cells of a line, ghosts included, and the whole grid in the same numbering.
  Range cells;
  Range grid;

  [[nodiscard]] double& at(std::size_t field, Index line, Index cell) const {
    return origin[field][line * line_stride + cell * cell_stride];
  }
};

/// The ghost cells around a patch of two dimensions. They lie apart from the state, beside copies
/// of the patch's edges, and are exchanged along x and then along y, which brings the corners.
class PlaneHalo {
 public:
  /// Collective.
  PlaneHalo(const Comm& comm, const DomainPlan& plan, const Decomposition& cells, Timings& timings);

  /// Collective. Leaves the ghost cells beyond a physical boundary to the caller, who must fill
  /// those along x before the exchange along y.
  Lines exchange(std::size_t axis, Fields state);

  [[nodiscard]] const Plane& plane() const { return plane_; }

 private:
  /// One axis. Of a long patch it keeps only those cells at each end that ghost cells are made
  /// from.
  struct Strip {
    Strip(const Comm& comm, const DomainPlan& plan, const Decomposition& cells, std::size_t axis,
          Timings& timings);

    Index kept;
    Index dropped;
    OwnedComm neighbours;
    HaloExchange exchange;
    std::vector<double> values;
    Lines lines;

    /// The patch's number of one of its cells.
    [[nodiscard]] Index in_patch(Index cell) const {
      return cell < kept / 2 ? cell : cell + dropped;
    }
  };

  std::size_t fields_;
  Index depth_;
  Strip along_x_;
  Strip along_y_;
  std::array<FieldArrays, 4> side_fluxes_;
  Plane plane_;
};

}  // namespace catmood
