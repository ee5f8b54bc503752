#include "io/table_source.hpp"

#include <fmt/format.h>

#include <cmath>
#include <filesystem>
#include <utility>

#include "catmood/errors.hpp"

namespace catmood {

TableSource::TableSource(std::string path, std::vector<std::string> wanted)
    : path_(std::move(path)), wanted_(std::move(wanted)) {
  if (std::error_code missing; std::filesystem::is_other(path_, missing))
    throw InputError(path_ + " is read more than once, so it must be a regular file, not a pipe");
}

std::vector<std::string> TableSource::names() const {
  const TableReader table(path_, wanted_);
  std::vector<std::string> found;
  for (const std::string& name : wanted_) {
    if (table.find_column(name)) found.push_back(name);
  }
  return found;
}

ProfileSource::Extent TableSource::survey(const std::vector<std::string>& columns,
                                          const Grid& grid) {
  columns_ = columns;
  Extent extent;
  auto& [first, last] = extent.ends;
  bool ascending_grid = true;
  bool descending_grid = true;
  scan([&](const Row& row, const TableReader& table) {
    const double spacing = row.x - last.x;
    if (extent.rows == 1) extent.end_spacing[0] = spacing;
    if (extent.rows > 0 && (spacing == 0 || (spacing > 0) != (extent.end_spacing[0] > 0))) {
      throw InputError(
          fmt::format("{}: x = {} follows x = {}. It must rise in every row, or fall in every row.",
                      table.place(), row.x, last.x));
    }
    extent.end_spacing[1] = spacing;
    last = {row.x, row.values, table.place()};
    if (extent.rows == 0) first = last;
    ascending_grid = ascending_grid && is_centre(row.x, grid, extent.rows);
    descending_grid = descending_grid && is_centre(row.x, grid, grid.cells - 1 - extent.rows);
    ++extent.rows;
  });
  if (extent.rows < 2)
    throw InputError(
        fmt::format("{} has {} row(s) of numbers under its header, and needs at least two", path_,
                    extent.rows));
  if (last.x < first.x) {
    std::swap(first, last);
    extent.end_spacing = {-extent.end_spacing[1], -extent.end_spacing[0]};
  }
  extent.on_grid = extent.rows == grid.cells && (ascending_grid || descending_grid);
  return extent;
}

void TableSource::read(double /*low*/, double /*high*/,
                       const std::function<void(const Row&)>& visit) {
  scan([&](const Row& row, const TableReader& /*table*/) { visit(row); });
}

void TableSource::scan(const std::function<void(const Row&, const TableReader&)>& visit) const {
  TableReader table(path_, wanted_);
  const auto column_of = [&](const std::string& name) {
    if (const auto column = table.find_column(name)) return *column;
    throw InputError(fmt::format("{} has lost its column {} while it was being read", path_, name));
  };
  const std::size_t x = column_of("x");
  std::vector<std::size_t> columns;
  columns.reserve(columns_.size());
  for (const std::string& name : columns_) columns.push_back(column_of(name));
  Row row{0, std::vector<double>(columns.size()), {}};
  while (table.next_row()) {
    row.x = table.number(x);
    for (std::size_t c = 0; c < columns.size(); ++c) row.values[c] = table.number(columns[c]);
    visit(row, table);
  }
}

}  // namespace catmood
