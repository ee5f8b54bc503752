#include "io/time_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "io/table_reader.hpp"
#include "support/text.hpp"

namespace catmood {

TimeTable::TimeTable(const std::string& path, const std::vector<std::string>& wanted) {
  if (std::error_code missing; std::filesystem::is_other(path, missing))
    throw InputError(path + " is read by every rank, so it must be a regular file, not a pipe");
  TableReader table(path, wanted, {}, TableReader::Axis::time);
  std::vector<std::size_t> columns;
  for (const std::string& name : wanted) {
    if (const auto column = table.find_column(name)) {
      names_.push_back(name);
      columns.push_back(*column);
    }
  }
  const std::size_t axis = table.axis();
  for (std::size_t column = 0; column < table.header().size(); ++column) {
    const std::string& name = table.header()[column];
    if (column != axis && !name.empty() && !find_name(names_, name)) unread_.push_back(name);
  }
  while (table.next_row()) {
    const double time = table.number(axis);
    if (!times_.empty() && time < times_.back()) {
      throw InputError(fmt::format("{}: t = {} follows t = {}. It must rise throughout.",
                                   table.place(), time, times_.back()));
    }
    if (times_.size() > 1 && time == times_[times_.size() - 2]) {
      throw InputError(
          fmt::format("{}: t = {} stands in three rows. Two make a jump, and a third has no place.",
                      table.place(), time));
    }
    times_.push_back(time);
    for (const std::size_t column : columns) values_.push_back(table.number(column));
  }
  if (times_.empty() || first_time() == last_time())
    throw InputError(path + " needs rows of numbers at two times or more");
}

double TimeTable::next_row(double time) const {
  const auto row = std::ranges::upper_bound(times_, time);
  return row == times_.end() ? INFINITY : *row;
}

bool TimeTable::evaluate(double time, std::span<double> values) const {
  // The last step may end a rounding error late.
  if (time < first_time() || time > last_time() + 1e-12 * std::abs(last_time())) return false;
  const auto after = static_cast<std::size_t>(
      std::upper_bound(times_.begin(), times_.end() - 1, time) - times_.begin());
  const double weight =
      time < times_[after] ? (time - times_[after - 1]) / (times_[after] - times_[after - 1]) : 1;
  const std::size_t width = names_.size();
  for (std::size_t c = 0; c < width; ++c)
    values[c] = std::lerp(values_[(after - 1) * width + c], values_[after * width + c], weight);
  return true;
}

}  // namespace catmood
