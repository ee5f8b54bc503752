#include "grid/plane_halo.hpp"

#include <algorithm>

#include "catmood/stepping/extrapolation.hpp"

namespace catmood {
namespace {

/// To HaloExchange, each row of each field is a field along x. Along y, all of a row is one cell.
Index values_a_cell(const DomainPlan& plan, const Decomposition& cells, std::size_t axis) {
  return axis == 0 ? 1 : cells.own.columns.size() + 2 * plan.reach;
}

}  // namespace

PlaneHalo::Strip::Strip(const Comm& comm, const DomainPlan& plan, const Decomposition& cells,
                        std::size_t axis, Timings& timings)
    : kept(
          std::min(cells.own.along(axis).size(), 2 * std::max<Index>(plan.reach, EndCubic::cells))),
      dropped(cells.own.along(axis).size() - kept),
      neighbours(OwnedComm::split(comm.handle(), cells.place[1 - axis])),
      exchange(neighbours.get(), plan.periodic(axis),
               plan.fields * (axis == 0 ? static_cast<std::size_t>(cells.own.rows.size()) : 1),
               plan.reach * values_a_cell(plan, cells, axis),
               cells.smallest_patch[axis] * values_a_cell(plan, cells, axis), timings) {
  const Range own = cells.own.along(axis);
  lines.cells = Range{0, kept}.grown(plan.reach);
  lines.grid = {-own.begin, plan.grid.along(axis).cells - own.begin - dropped};
  lines.lines = Range{0, cells.own.along(1 - axis).size()}.grown(axis == 0 ? 0 : plan.reach);
  lines.cell_stride = values_a_cell(plan, cells, axis);
  lines.line_stride = axis == 0 ? lines.cells.size() : 1;
  const Index a_field = lines.cells.size() * lines.lines.size();
  values.resize(plan.fields * static_cast<std::size_t>(a_field));
  lines.origin = {values.data() + plan.reach * lines.cell_stride - lines.lines.begin, a_field};
}

PlaneHalo::PlaneHalo(const Comm& comm, const DomainPlan& plan, const Decomposition& cells,
                     Timings& timings)
    : fields_(plan.fields),
      depth_(plan.reach),
      along_x_(comm, plan, cells, 0, timings),
      along_y_(comm, plan, cells, 1, timings) {
  const Box own = cells.own;
  plane_.cells = own.moved(-own.columns.begin, -own.rows.begin);
  plane_.grid = plan.grid.box().moved(-own.columns.begin, -own.rows.begin);
  plane_.aspect = plan.grid.aspect();
  plane_.sides = plan.ends;
  for (std::size_t side = 0; side < 4; ++side) {
    const std::size_t axis = side / 2;
    const Strip& strip = axis == 0 ? along_x_ : along_y_;
    const Lines& lines = strip.lines;
    const Index first = side % 2 == 0 ? -depth_ : strip.kept;
    const Range ghosts = Range{0, depth_}.moved(side % 2 == 0 ? first : first + strip.dropped);
    plane_.ghosts[side] = {axis == 0 ? Box{ghosts, lines.lines} : Box{lines.lines, ghosts},
                           {&lines.at(0, lines.lines.begin, first), lines.origin.stride},
                           axis == 0 ? lines.line_stride : lines.cell_stride};
    side_fluxes_[side] = FieldArrays(fields_, own.along(1 - axis).size(), 0);
    plane_.side_fluxes[side] = side_fluxes_[side].view();
  }
}

Lines PlaneHalo::exchange(std::size_t axis, Fields state) {
  const auto [columns, rows] = plane_.cells;
  const Lines& x = along_x_.lines;
  const Lines& y = along_y_.lines;
  for (std::size_t f = 0; f < fields_; ++f) {
    for (Index row = 0; axis == 0 && row < rows.end; ++row) {
      for (Index cell = 0; cell < along_x_.kept; ++cell)
        x.at(f, row, cell) = state[f][row * columns.end + along_x_.in_patch(cell)];
    }
    for (Index cell = 0; axis == 1 && cell < along_y_.kept; ++cell) {
      const Index row = along_y_.in_patch(cell);
      double* to = std::copy_n(&x.at(f, row, -depth_), depth_, &y.at(f, -depth_, cell));
      to = std::copy_n(state[f] + row * columns.end, columns.end, to);
      std::copy_n(&x.at(f, row, along_x_.kept), depth_, to);
    }
  }
  if (axis == 0)
    along_x_.exchange.fill({x.origin.origin, x.line_stride}, along_x_.kept);
  else
    along_y_.exchange.fill(y.origin.from(-depth_), along_y_.kept * y.cell_stride);
  return axis == 0 ? x : y;
}

}  // namespace catmood
