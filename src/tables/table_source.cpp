#include "tables/table_source.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "catmood/errors.hpp"
#include "runtime/activity.hpp"

namespace catmood {

TableSource::TableSource(std::string path, std::vector<std::string> wanted,
                         std::vector<std::string> header)
    : path_(std::move(path)), wanted_(std::move(wanted)), header_(std::move(header)) {}

std::vector<std::string> TableSource::names() const {
  return TableReader(path_, wanted_, header_).present(wanted_);
}

std::vector<std::string> TableSource::contents() const {
  const TableReader table(path_, wanted_, header_);
  std::vector<std::string> names = table.header();
  std::erase_if(names, [](const std::string& name) { return name.empty() || name == "x"; });
  if (table.has_index()) names.insert(names.begin(), "the first column (an index without a name)");
  return names;
}

ProfileSource::Extent TableSource::survey(const std::vector<std::string>& columns,
                                          const Grid& grid) {
  columns_ = columns;
  Extent extent;
  auto& [first, last] = extent.ends;
  bool ascending_grid = true;
  bool descending_grid = true;
  bool repeated = false;
  extent.warnings = scan("checking", [&](const Row& row, const TableReader& table) {
    const double spacing = extent.rows > 0 ? row.x - last.x : 0;
    const bool repeats = extent.rows > 0 && spacing == 0;
    if (std::exchange(repeated, repeats) && repeats) {
      throw InputError(fmt::format(
          "{}: x = {} stands in three rows. Two make a jump, and a third has no place.\nIf the "
          "rows are at different points, print x with more digits.",
          table.place(), row.x));
    }
    if (extent.end_spacing[0] == 0) extent.end_spacing[0] = spacing;
    if (spacing != 0 && (spacing > 0) != (extent.end_spacing[0] > 0)) {
      throw InputError(
          fmt::format("{}: x = {} follows x = {}. It must rise throughout, or fall throughout.",
                      table.place(), row.x, last.x));
    }
    if (spacing != 0) extent.end_spacing[1] = spacing;
    extent.jumps += repeats ? 1 : 0;
    last = {row.x, row.values, table.place()};
    if (extent.rows == 0) first = last;
    ascending_grid = ascending_grid && is_centre(row.x, grid, extent.rows);
    descending_grid = descending_grid && is_centre(row.x, grid, grid.cells - 1 - extent.rows);
    ++extent.rows;
  });
  if (extent.rows < 2)
    throw InputError(
        fmt::format("{} has {} row(s) of numbers, and needs at least two", path_, extent.rows));
  if (last.x == first.x)
    throw InputError(fmt::format("{} has both its rows at x = {}", path_, last.x));
  if (last.x < first.x) {
    std::swap(first, last);
    extent.end_spacing = {-extent.end_spacing[1], -extent.end_spacing[0]};
  }
  extent.on_grid = extent.rows == grid.cells && (ascending_grid || descending_grid);
  return extent;
}

void TableSource::read(double /*low*/, double /*high*/,
                       const std::function<void(const Row&)>& visit) {
  scan("reading", [&](const Row& row, const TableReader& /*table*/) { visit(row); });
}

std::vector<std::string> TableSource::scan(
    const char* task, const std::function<void(const Row&, const TableReader&)>& visit) const {
  TableReader table(path_, wanted_, header_);
  const auto column_of = [&](const std::string& name) {
    if (const auto column = table.find_column(name)) return *column;
    throw InputError(fmt::format("{} has lost its column {} while it was being read", path_, name));
  };
  const std::size_t x = column_of("x");
  std::vector<std::size_t> columns;
  columns.reserve(columns_.size());
  for (const std::string& name : columns_) columns.push_back(column_of(name));
  Row row{0, std::vector<double>(columns.size()), {}};
  const Activity activity(fmt::format("{} {}", task, path_));
  for (std::int64_t rows = 1; table.next_row(); ++rows) {
    if (rows % 4096 == 0) activity.show_or_stop(table.part_read());
    row.x = table.number(x);
    for (std::size_t c = 0; c < columns.size(); ++c) row.values[c] = table.number(columns[c]);
    row.line = table.line_number();
    visit(row, table);
  }
  return table.warnings();
}

}  // namespace catmood
