#include "tables/time_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <new>
#include <utility>

#include "runtime/activity.hpp"
#include "tables/table_cells.hpp"
#include "tables/table_reader.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

/// Rounding may end a run later than the last row, by this part of its time.
constexpr double late_end = 1e-12;

}  // namespace

std::vector<std::string> TimeTable::columns_of(const std::string& path,
                                               const std::vector<std::string>& wanted) {
  return TableReader(path, wanted, {}, TableReader::Axis::time).present(wanted);
}

TimeTable::TimeTable(std::string path, const std::vector<std::string>& wanted, double most_bytes)
    : path_(std::move(path)) {
  try {
    read(wanted, most_bytes);
  } catch (const std::bad_alloc&) {
    const std::size_t rows = times_.size();
    times_ = values_ = std::vector<double>();
    throw InputError(fmt::format(
        "{} is too large: the memory runs out after {} rows, since each rank holds all of a "
        "boundary table.\nThin out its rows, or give each rank more memory.",
        path_, rows));
  }
}

void TimeTable::read(const std::vector<std::string>& wanted, double most_bytes) {
  TableReader table(path_, wanted, {}, TableReader::Axis::time);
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
  if (table.axis_unit() != "-" && !is_seconds(table.axis_unit())) other_unit_ = table.axis_unit();
  Checksum checksum;
  checksum.add_text(lower_case(joined(names_, ",")));
  // While a list grows, it is there twice.
  const auto bytes_a_row =
      static_cast<double>(2 * ((1 + columns.size()) * sizeof(double) + sizeof(Checksum)));
  const Activity activity("reading " + path_);
  while (table.next_row()) {
    if (times_.size() % 4096 == 4095) activity.show(table.part_read());
    if (static_cast<double>(times_.size()) * bytes_a_row > most_bytes) throw std::bad_alloc();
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
    checksum.add(std::span(times_).last(1));
    checksum.add(std::span(values_).last(columns.size()));
    checksums_.push_back(checksum);
  }
  warnings_ = table.warnings();
  if (times_.empty() || first_time() == last_time())
    throw InputError(path_ + " needs rows of numbers at two times or more");
}

double TimeTable::next_row(double time) const {
  const auto row = std::ranges::upper_bound(times_, time);
  return row == times_.end() ? INFINITY : *row;
}

bool TimeTable::reaches(double time) const {
  return time >= first_time() && time <= last_time() + late_end * std::abs(last_time());
}

void TimeTable::interpolate(std::size_t row, double time, std::span<double> values) const {
  const double weight =
      time < times_[row] ? (time - times_[row - 1]) / (times_[row] - times_[row - 1]) : 1;
  const std::size_t width = names_.size();
  for (std::size_t c = 0; c < width; ++c)
    values[c] = std::lerp(values_[(row - 1) * width + c], values_[row * width + c], weight);
}

bool TimeTable::evaluate(double time, std::span<double> values) const {
  if (!reaches(time)) return false;
  const auto after = std::upper_bound(times_.begin(), times_.end() - 1, time);
  interpolate(static_cast<std::size_t>(after - times_.begin()), time, values);
  return true;
}

std::int64_t TimeTable::checksum_until(double time) const {
  const auto next = std::lower_bound(times_.begin(), times_.end() - 1, time * (1 - late_end));
  const auto row = static_cast<std::size_t>(next - times_.begin());
  if (row == 0) return 0;
  std::vector<double> values(names_.size());
  interpolate(row, time, values);
  Checksum checksum = checksums_[row - 1];
  checksum.add(values);
  return checksum.share();
}

}  // namespace catmood
