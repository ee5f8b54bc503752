#include "boundaries/side_data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "catmood/stepping/extrapolation.hpp"

namespace catmood {

SideData::SideData(const Domain& domain, const Settings& settings, const Equations& equations)
    : domain_(domain),
      equations_(equations),
      fields_(domain.fields()),
      kinds_(domain.patch().plane->sides),
      greatest_(2 * fields_ + 1, -never),
      state_(fields_) {
  const ModelType& type = settings.model.type;
  const Plane& plane = *domain.patch().plane;
  const Index depth = settings.method.reach();
  greatest_.back() = 0;
  for (std::size_t number = 0; number < 4; ++number) {
    const std::size_t axis = number / 2;
    const Range near = plane.cells.along(axis).grown(depth);
    const Range whole = plane.grid.along(axis);
    for (const VariableFormula& formula : settings.ends[number].formulas)
      varies_ = varies_ || Formula(formula.text, side_variables).uses("t");
    if (!has_state(kinds_[number]) || !near.contains(number % 2 == 0 ? whole.begin - 1 : whole.end))
      continue;
    Side& side = sides_[number];
    side.formulas.emplace(type, equations, settings.ends[number].formulas, side_variables);
    side.lines = plane.cells.along(1 - axis).grown(depth);
    side.states = FieldArrays(fields_, side.lines.end, depth);
    side.corners = FieldArrays(fields_, 2, 0);
  }
  for (std::size_t axis = 0; axis < 2; ++axis) {
    for (std::size_t f = 0; f < fields_; ++f) {
      const bool odd = std::ranges::count(type.odd_fields[axis], type.fields[f]) > 0;
      mirrors_[axis].emplace_back(odd ? -1 : 1, type.mirror_images[axis][f]);
    }
  }
}

std::string SideData::evaluate(double time) {
  if (std::ranges::none_of(kinds_, has_state)) return {};
  if (evaluated_at_ && (*evaluated_at_ == time || !varies_)) return {};
  complaint_.clear();
  std::ranges::fill(greatest_, -never);
  for (std::size_t side = 0; side < 4; ++side) {
    if (sides_[side].formulas) evaluate_side(side, time);
  }
  // One reduction also tells of a failure.
  if (!complaint_.empty()) greatest_.back() = never;
  domain_.comm().reduce(greatest_, MPI_MAX);
  const std::string cause = speed() == never ? domain_.comm().first_text(complaint_) : "";
  evaluated_at_ = cause.empty() ? std::optional(time) : std::nullopt;
  return cause;
}

void SideData::evaluate_side(std::size_t number, double time) {
  Side& side = sides_[number];
  const std::size_t across = 1 - number / 2;
  const Grid normal = domain_.grid().along(number / 2);
  const Grid tangent = domain_.grid().along(across);
  const auto set = [&](double position, Fields to) {
    Formula::Arguments point{position, position, time};
    point[number / 2] = number % 2 == 0 ? normal.x_min : normal.x_max;
    if (!side.formulas->evaluate(point, domain_.where(0), state_) && complaint_.empty()) {
      complaint_ =
          fmt::format("the boundary data (-bc_{}_*) at x = {:.9g}, y = {:.9g}, t = {:.9g} {}",
                      side_names[number], point[0], point[1], time, side.formulas->complaint());
    }
    for (std::size_t f = 0; f < fields_; ++f) {
      *to[f] = state_[f];
      greatest_[f] = std::max(greatest_[f], -state_[f]);
      greatest_[fields_ + f] = std::max(greatest_[fields_ + f], state_[f]);
    }
    greatest_.back() = std::max(greatest_.back(), equations_.speed(state_, domain_.where(0)));
  };
  const bool periodic = kinds_[2 * across] == Boundary::periodic;
  const Range whole = domain_.patch().plane->grid.along(across);
  const Range lines = periodic ? side.lines : side.lines.within(whole);
  for (Index line = lines.begin; line < lines.end; ++line)
    set(tangent.inside(2 * (line - whole.begin) + 1, periodic), side.states.view().from(line));
  if (has_state(kinds_[2 * across])) set(tangent.x_min, side.corners.view());
  if (has_state(kinds_[2 * across + 1])) set(tangent.x_max, side.corners.view().from(1));
  // Beyond the sides across, the data go on as the cells do.
  extend(across, {side.states.view(), 1, 0, {0, 1}, side.lines, whole}, 0,
         [&](std::size_t end) { return side.corners.view().from(static_cast<Index>(end % 2)); });
}

template <class Data>
void SideData::extend(std::size_t axis, const Lines& lines, Index line, Data data) {
  if (kinds_[2 * axis] == Boundary::periodic) return;
  const std::array depths{lines.grid.begin - lines.cells.begin, lines.cells.end - lines.grid.end};
  // Layer by layer: on a very short grid, a ghost mirrors a ghost of the other end.
  for (Index depth = 0; depth < std::ranges::max(depths); ++depth) {
    for (const std::size_t side : {2 * axis, 2 * axis + 1}) {
      if (depth >= depths[side % 2]) continue;
      const Index inwards = side % 2 == 0 ? 1 : -1;
      const Index edge = side % 2 == 0 ? lines.grid.begin : lines.grid.end - 1;
      const Index ghost = edge - inwards * (depth + 1);
      if (has_state(kinds_[side])) {
        extend_data(lines, line, ghost, side, data(side));
        continue;
      }
      for (std::size_t f = 0; f < fields_; ++f) {
        const auto [sign, image] = mirrors_[axis][f];
        lines.at(f, line, ghost) = kinds_[side] == Boundary::reflect
                                       ? sign * lines.at(image, line, edge + inwards * depth)
                                       : lines.at(f, line, edge);
      }
    }
  }
}

void SideData::extend_data(const Lines& lines, Index line, Index ghost, std::size_t side,
                           Fields data) {
  const Index inwards = side % 2 == 0 ? 1 : -1;
  const Index edge = side % 2 == 0 ? lines.grid.begin : lines.grid.end - 1;
  const bool cubic = domain_.patch().fits_cubics &&
                     std::cmp_greater_equal(domain_.grid().along(side / 2).cells, EndCubic::cells);
  for (std::size_t f = 0; f < fields_; ++f) {
    std::array<double, EndCubic::cells> inside{};
    for (Index n = 0; n < (cubic ? std::ssize(inside) : 2); ++n)
      inside[static_cast<std::size_t>(n)] = lines.at(f, line, edge + n * inwards);
    state_[f] =
        beyond_end(*data[f], inside, static_cast<double>((edge - ghost) * inwards) - 0.5, cubic);
  }
  const bool valid = equations_.valid(state_, domain_.where(0));
  for (std::size_t f = 0; f < fields_; ++f) {
    const double nearer = ghost + inwards == edge ? *data[f] : lines.at(f, line, ghost + inwards);
    lines.at(f, line, ghost) = valid ? state_[f] : nearer;
  }
}

void SideData::fill_ghosts(Domain& domain) {
  Lines lines;
  for (std::size_t axis = 0; axis < 2; ++axis) {
    lines = domain.exchange_along(axis);
    for (Index line = lines.lines.begin; line < lines.lines.end; ++line) {
      extend(axis, lines, line,
             [&](std::size_t side) { return sides_[side].states.view().from(line); });
    }
  }
  even_out_corners(lines);
}

/// Where two sides with data meet, x and y have been extended in turn, which is not the same as y
/// and x. The average of the two orders favours neither.
void SideData::even_out_corners(const Lines& columns) {
  const Plane& plane = *domain_.patch().plane;
  if (!sides_[0].formulas && !sides_[1].formulas) return;
  const Lines rows{columns.origin,    1, columns.cell_stride, columns.cells, columns.lines,
                   plane.grid.columns};
  const auto visit_ghosts = [&](Index row, auto visit) {
    for (const Range ghosts :
         {Range{rows.cells.begin, rows.grid.begin}, Range{rows.grid.end, rows.cells.end}}) {
      for (Index cell = ghosts.begin; cell < ghosts.end; ++cell) {
        for (std::size_t f = 0; f < fields_; ++f) visit(rows.at(f, row, cell));
      }
    }
  };
  for (Index row = rows.lines.begin; row < rows.lines.end; ++row) {
    const bool below = row < columns.grid.begin;
    if (columns.grid.contains(row) || !has_state(kinds_[below ? 2 : 3])) continue;
    const Index in_patch = below ? row : row + plane.grid.rows.end - columns.grid.end;
    corner_.clear();
    visit_ghosts(row, [&](double value) { corner_.push_back(value); });
    extend(0, rows, row,
           [&](std::size_t side) { return sides_[side].states.view().from(in_patch); });
    visit_ghosts(
        row, [first = corner_.begin()](double& value) mutable { value = (value + *first++) / 2; });
  }
}

}  // namespace catmood
