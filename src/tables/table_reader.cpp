#include "tables/table_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <tuple>
#include <utility>

#include "catmood/errors.hpp"
#include "tables/table_cells.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

std::string regular_file(const std::string& path) {
  if (std::error_code missing; std::filesystem::is_other(path, missing))
    throw InputError(path + " is read more than once, so it must be a regular file, not a pipe");
  return path;
}

std::size_t numbers_in(const std::vector<std::string>& cells) {
  return static_cast<std::size_t>(std::ranges::count_if(cells, is_numeric));
}

bool ends_with(std::string_view line, char separator) {
  return line.substr(0, line.find_last_not_of(' ') + 1).ends_with(separator);
}

/// A title may hold a number too, as in "Run 3 of 5".
bool is_mostly_numbers(std::string_view line) {
  return std::ranges::any_of(table_separators, [&](char separator) {
    const std::vector<std::string> cells = split_row(line, separator);
    const std::size_t numbers = numbers_in(cells);
    return 2 * numbers > cells.size() || (numbers > 0 && is_numeric(cells[0]) && separator != ' ');
  });
}

}  // namespace

TableReader::TableReader(const std::string& path, const std::vector<std::string>& expected,
                         const std::vector<std::string>& columns, Axis axis)
    : file_(regular_file(path)), axis_(axis), names_given_(!columns.empty()) {
  for (const std::string& name : columns) header_.push_back(name == "_" ? "" : lower_case(name));
  std::string above_numbers;
  bool seen_numbers = false;
  // A title such as "rho against x" looks like a header too, but stands above the real one.
  while (!line_waiting_ && file_.next_line(line_)) {
    if (!names_given_ && try_header(line_, expected)) continue;
    if (!header_.empty()) {
      line_waiting_ = holds_data(line_) && !is_title(line_);
      if (!line_waiting_) look_for_unit(line_);
    } else if (!seen_numbers && !trimmed(line_).empty()) {
      seen_numbers = holds_data(line_) && is_mostly_numbers(line_);
      if (!seen_numbers) above_numbers = fmt::format("\n{} is {}.", place(), shown(line_));
    }
  }
  if (header_.empty()) throw no_header(expected, above_numbers);
  if (line_waiting_) find_separator_and_index();
  find_decimal_mark(expected);
  for (std::size_t column = 0; column < header_.size(); ++column)
    marks_.emplace_back(column == this->axis());
}

InputError TableReader::no_header(const std::vector<std::string>& expected,
                                  const std::string& last_text) const {
  std::string names =
      fmt::format("{} and one of {}", axis_ == Axis::x ? "x" : "t", joined(expected));
  if (axis_ == Axis::any) names = "x and a field, or those of a study";
  return InputError{fmt::format(
      "{}: no header row names the column {}.{}\nName the columns in a row above the numbers{}",
      file_.path(), names, last_text,
      axis_ == Axis::x
          ? fmt::format(", or in their order with -init_columns x,{},...", expected.at(0))
          : ".")};
}

std::optional<std::size_t> TableReader::axis_in(const std::vector<std::string>& names) const {
  static const std::array<std::vector<std::string>, 3> by_axis{
      {{"x"}, {"time", "t"}, {"x", "cells", "stiffness"}}};
  for (const std::string& name : by_axis.at(static_cast<std::size_t>(axis_))) {
    if (const auto column = find_name(names, name)) return column;
  }
  return std::nullopt;
}

const char* TableReader::naming_advice() const {
  return axis_ == Axis::x ? "Name each column, in order, with -init_columns; _ skips one."
                          : "Name each column in the header.";
}

bool TableReader::try_header(std::string_view line, const std::vector<std::string>& expected) {
  // NumPy and gnuplot put the header in a comment. It must not displace one that is not.
  const std::size_t text = std::min(line.find_first_not_of("#%! "), line.size());
  const bool commented = line.find_first_of("#%!") < text;
  if (commented && !header_.empty() && !header_commented_) return false;
  if (line.find_first_of(axis_ == Axis::time ? "tT" : "xXsS") == std::string_view::npos)
    return false;
  const std::string_view body = commented ? line.substr(text) : line;
  for (const char separator : table_separators) {
    const std::vector<std::string> names = split_header(body, separator);
    const bool is_expected = std::ranges::any_of(
        names, [&](const std::string& name) { return find_name(expected, name).has_value(); });
    const bool any_will_do = axis_ == Axis::any && !header_expected_ && names.size() > 1;
    if (!axis_in(names) || !(is_expected || any_will_do)) continue;
    header_ = titles_ = names;
    std::ranges::transform(names, header_.begin(), lower_case);
    const std::vector<std::string> typed = split_row(body, separator);
    for (std::size_t at = 0; at < names.size() && typed.size() == names.size(); ++at) {
      if (std::ranges::count(names, names[at]) > 1) titles_[at] = typed[at];
    }
    separator_ = separator;
    header_text_ = line;
    header_line_ = line_number();
    header_commented_ = commented;
    header_expected_ = is_expected;
    axis_unit_ = unit_in_header(line, header_[axis()]);
    may_hide_index_ = !ends_with(line, separator);
    return true;
  }
  return false;
}

bool TableReader::is_title(std::string_view line) const {
  if (is_mostly_numbers(line)) return false;
  const auto has_number_for_x = [&](char separator) {
    const std::vector<std::string> cells = split_row(line, separator);
    return cells.size() == header_.size() && is_numeric(cells[axis()]);
  };
  if (names_given_) return std::ranges::none_of(table_separators, has_number_for_x);
  // A title such as "Density against x" passes for a header, and the next may hold a number.
  const std::vector<std::string> cells = split_row(line, separator_);
  return numbers_in(cells) == 0 || (axis_ == Axis::any && !header_expected_ && separator_ == ' ' &&
                                    cells.size() != header_.size() && !is_numeric(cells[0]));
}

void TableReader::look_for_unit(std::string_view line) {
  const std::size_t text = std::min(line.find_first_not_of("#%! "), line.size());
  for (const char separator : {separator_, ',', ';', '\t', ' '}) {
    const std::vector<std::string> cells = split_row(line.substr(text), separator);
    // Any comment has words between blanks.
    const bool fits = separator == ' '
                          ? cells.size() == header_.size() || line.substr(text).starts_with('[')
                          : cells.size() > 1;
    if (!axis_unit_.empty() || !fits || cells.size() <= axis()) continue;
    const std::string& cell = cells[axis()];
    const std::size_t begin = std::min(cell.find_first_not_of("[({"), cell.size());
    axis_unit_ = trimmed(cell.substr(begin, cell.find_first_of("])}") - begin));
    if (begin == 0 && !is_unit_of_time(axis_unit_)) axis_unit_.clear();
    return;
  }
}

void TableReader::find_separator_and_index() {
  // The header's own separator wins a tie.
  const auto score = [&](char separator) {
    const std::vector<std::string> cells = split_row(line_, separator);
    const std::size_t x = axis();
    const bool fits = cells.size() == header_.size() && is_numeric(cells[x]);
    // Split at its decimal commas, "0,5;1,5" has cells that hold the true separator.
    const auto clean = [](const std::string& cell) { return is_numeric(cell) || cell.empty(); };
    return std::tuple(fits, std::ranges::all_of(cells, clean), numbers_in(cells));
  };
  for (const char separator : table_separators) {
    if (score(separator) > score(separator_)) separator_ = separator;
  }
  has_index_ = !names_given_ && split_row(line_, separator_).size() == header_.size() + 1;
  if (has_index_) {
    header_.insert(header_.begin(), "");
    titles_.insert(titles_.begin(), "");
  }
  may_hide_index_ = may_hide_index_ && !has_index_;
}

std::optional<std::size_t> TableReader::find_column(const std::string& name) const {
  if (std::ranges::count(header_, lower_case(name)) > 1) {
    throw InputError(fmt::format("{}, line {}: there are two columns named {}", file_.path(),
                                 header_line_, name));
  }
  return find_name(header_, name);
}

bool TableReader::next_row() {
  while (std::exchange(line_waiting_, false) || file_.next_line(line_)) {
    // Tables that were joined repeat their header.
    if (!holds_data(line_) || line_ == header_text_) continue;
    cells_ = split_row(line_, separator_);
    // Between blanks a missing cell leaves no trace, and the others would shift.
    const bool may_be_short =
        separator_ != ' ' && (!names_given_ || rows_ > 0 || ends_with(line_, separator_));
    if (cells_.size() > header_.size() || (cells_.size() < header_.size() && !may_be_short))
      throw wrong_length();
    if (has_index_) check_index();
    if (may_hide_index_) check_for_hidden_index();
    ++rows_;
    return true;
  }
  return false;
}

InputError TableReader::wrong_length() const {
  const bool is_short = cells_.size() < header_.size();
  std::string remedy;
  if (!is_short && separator_ == ',') {
    remedy = "\nWith decimal commas, separate the columns by semicolons.";
  } else if (rows_ == 0) {
    remedy = fmt::format("\n{}", naming_advice());
  }
  std::string measure = "the header";
  if (has_index_) measure = "the first row";
  if (names_given_) measure = "-init_columns names";
  return InputError{fmt::format("{}: {}the row has {} cells, and {} {}.{}", place(),
                                is_short && rows_ > 0 ? "a gap: " : "", cells_.size(), measure,
                                header_.size(), remedy)};
}

void TableReader::check_index() {
  const auto index = cells_.empty()
                         ? std::nullopt
                         : cell_number(cells_[0], decimal_mark_of(cells_[0]) == ',' ? ',' : '.');
  if (!index) return;
  const bool is_whole = cells_[0].find_first_not_of("0123456789") == std::string::npos;
  if (is_whole && *index > std::exchange(last_index_, *index)) return;
  throw InputError(fmt::format(
      "{}: the row has {} cells, and the header {}. The first is no index, since {} does not count "
      "up.\n{}{}",
      place(), cells_.size(), header_.size() - 1, shown(cells_[0]), naming_advice(),
      separator_ == ',' ? " With decimal commas, separate the columns by semicolons." : ""));
}

void TableReader::check_for_hidden_index() {
  const double first = cells_.empty() ? -1 : cell_number(cells_[0], '.').value_or(-1);
  const bool counts = rows_ == 0 ? first == 0 || first == 1 : first == last_index_ + 1;
  last_index_ = first;
  may_hide_index_ = counts && cells_.size() == header_.size() && ends_with(line_, separator_) &&
                    cells_[0].find('.') == std::string::npos;
  if (!may_hide_index_ || rows_ < 2) return;
  throw InputError(
      fmt::format("{}: the first column counts the rows, and each row ends in an empty cell. It "
                  "may be {}, or an index.\n{}",
                  place(), header_[0], naming_advice()));
}

double TableReader::number(std::size_t column) {
  if (column >= cells_.size() || cells_[column].empty()) {
    throw InputError(
        fmt::format("{}: a gap: the value of {} is missing", place(), header_[column]));
  }
  const std::string& cell = cells_[column];
  const auto value = value_of(cell);
  if (!value || !std::isfinite(*value)) {
    throw InputError(fmt::format("{}: {} in column {} is not a finite number", place(), shown(cell),
                                 header_[column]));
  }
  marks_[column].add(*value, line_number());
  return *value;
}

std::vector<std::string> TableReader::warnings() const {
  std::vector<std::string> all;
  if (!thousands_warning_.empty()) all.push_back(thousands_warning_);
  for (std::size_t column = 0; column < marks_.size(); ++column)
    std::ranges::move(marks_[column].warnings(file_.path(), header_[column]),
                      std::back_inserter(all));
  return all;
}

std::vector<std::string> TableReader::plain_row() {
  std::vector<std::string> row = cells_;
  row.resize(header_.size());
  for (std::string& cell : row) {
    if (const auto value = value_of(cell)) cell = fmt::format("{}", *value);
  }
  return row;
}

void TableReader::find_decimal_mark(const std::vector<std::string>& expected) {
  constexpr int lines_sampled = 500;
  TextFile file(file_.path());
  for (std::string line;
       file.next_line(line) && file.line_number() < line_number() + lines_sampled;) {
    if (file.line_number() < line_number() || !holds_data(line)) continue;
    const std::vector<std::string> cells = split_row(line, separator_);
    for (std::size_t column = 0; column < std::min(cells.size(), header_.size()); ++column) {
      if (axis_ == Axis::any || column == axis() || find_name(expected, header_[column]))
        decimal_mark_ = decimal_mark_of(cells[column]);
      if (decimal_mark_ != 0) return;
    }
  }
}

std::optional<double> TableReader::value_of(const std::string& cell) {
  if (const auto plain = decimal_mark_ == '.' ? parse_number(cell) : std::nullopt) return plain;
  const std::size_t at = cell.find_first_of(".,");
  if (at == std::string::npos) return cell_number(cell, '.');
  if (decimal_mark_ == 0) {
    if (!is_numeric(cell)) return std::nullopt;
    decimal_mark_ = decimal_mark_of(cell);
    if (decimal_mark_ == 0 && cell[at] == ',' && separator_ != ';') {
      throw InputError(
          fmt::format("{}: the comma in {} may mark decimals or thousands.\nWrite decimals with a "
                      "point, or separate the columns by semicolons.",
                      place(), shown(cell)));
    }
    if (decimal_mark_ == 0) decimal_mark_ = cell[at];
  }
  const auto value = cell_number(cell, decimal_mark_);
  if (!value && is_numeric(cell)) {
    throw InputError(fmt::format(
        "{}: {}: the table has both points and commas in its numbers.\nUse one decimal mark.",
        place(), shown(cell)));
  }
  if (value && cell[at] != decimal_mark_ && thousands_warning_.empty() &&
      decimal_mark_of(cell) == 0) {
    thousands_warning_ =
        fmt::format("{}: {} is read as {}, since other numbers have a decimal {}", place(),
                    shown(cell), *value, decimal_mark_ == ',' ? "comma" : "point");
  }
  return value;
}

}  // namespace catmood
