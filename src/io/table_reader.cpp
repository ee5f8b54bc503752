#include "io/table_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <utility>

#include "catmood/errors.hpp"
#include "support/text.hpp"

namespace catmood {
namespace {

constexpr std::string_view comment_marks = "#%!";

const std::vector<std::string> not_numbers{"nan",     "-nan",    "na",    "#N/A",
                                           "#DIV/0!", "#VALUE!", "#REF!", "#NUM!"};

/// Neither a comment nor a row of separators alone. A spreadsheet's #N/A is no comment.
bool holds_data(std::string_view line) {
  line = trimmed(line);
  if (std::ranges::any_of(not_numbers,
                          [&](const std::string& word) { return line.starts_with(word); }))
    return true;
  const bool comment =
      line.find_first_of(comment_marks) == 0 || line.starts_with("//") || line.starts_with("\"#");
  return !comment && line.find_first_not_of(",;|\t \"") != std::string_view::npos;
}

/// An apostrophe inside a cell is just that.
bool opens_quote(char c, const std::string& cell) {
  return c == '"' || (c == '\'' && trimmed(cell).empty());
}

/// Only a # that follows a blank does.
bool opens_comment(char c, const std::string& cell, char separator) {
  return c == '#' && (separator == ' ' ? cell.empty() : cell.ends_with(' '));
}

/// The separator ' ' stands for any run of blanks and tabs.
std::vector<std::string> split_row(std::string_view line, char separator) {
  std::vector<std::string> cells(1);
  char quote = 0;
  for (const char c : separator == ' ' ? trimmed(line) : line) {
    if (quote != 0) {
      if (c == quote) {
        quote = 0;
      } else {
        cells.back() += c;
      }
    } else if (opens_quote(c, cells.back())) {
      quote = c;
    } else if (opens_comment(c, cells.back(), separator)) {
      break;
    } else if (c == separator || (separator == ' ' && c == '\t')) {
      if (separator != ' ' || !cells.back().empty()) cells.emplace_back();
    } else {
      cells.back() += c;
    }
  }
  for (std::string& cell : cells) cell = std::string(trimmed(cell));
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

/// "Rho [kg/m3]" -> "rho"
std::string column_name(std::string_view cell) {
  return lower_case(trimmed(cell.substr(0, cell.find_first_of("[("))));
}

/// "1,234" is 1234 to some and 1.234 to others.
bool may_be_thousands(std::string_view cell) {
  if (cell.starts_with('-') || cell.starts_with('+')) cell.remove_prefix(1);
  const std::size_t comma = cell.find(',');
  return comma >= 1 && comma <= 3 && cell[0] != '0' && cell.size() == comma + 4 &&
         cell.find_first_not_of("0123456789,") == std::string_view::npos;
}

/// Fortran drops the letter of a three-digit exponent: 1.0-100.
void restore_exponent_letter(std::string& cell) {
  const std::size_t sign = cell.size() >= 6 ? cell.size() - 4 : 0;
  if (sign > 0 && (cell[sign] == '-' || cell[sign] == '+') && cell.find('.') < sign &&
      std::isdigit(static_cast<unsigned char>(cell[sign - 1])) != 0) {
    cell.insert(sign, "e");
  }
}

}  // namespace

TableReader::TableReader(const std::string& path, const std::vector<std::string>& expected)
    : file_(path) {
  // A title such as "rho against x" looks like a header too, but stands above the real one.
  while (!line_waiting_ && file_.next_line(line_)) {
    line_waiting_ =
        !try_header(line_, expected) && !header_.empty() && holds_data(line_) && !is_title(line_);
  }
  if (header_.empty()) {
    throw InputError(
        fmt::format("{}: no header row names the column x and one of {}.\nName the columns in a "
                    "row above the numbers.",
                    path, joined(expected)));
  }
}

bool TableReader::try_header(std::string_view line, const std::vector<std::string>& expected) {
  // NumPy and gnuplot put the header in a comment. It must not displace one that is not.
  const std::size_t text = std::min(line.find_first_not_of("#%! "), line.size());
  const bool commented = line.find_first_of(comment_marks) < text;
  if (commented && !header_.empty() && !header_commented_) return false;
  for (const char separator : {';', ',', '\t', '|', ' '}) {
    std::vector<std::string> names;
    for (const std::string& cell : split_row(commented ? line.substr(text) : line, separator)) {
      const bool unit = separator == ' ' && (cell.starts_with('[') || cell.starts_with('('));
      if (!unit) names.push_back(column_name(cell));
    }
    const auto known = [&](const std::string& name) {
      return find_name(expected, name).has_value();
    };
    if (!find_name(names, "x") || std::ranges::none_of(names, known)) continue;
    header_ = names;
    separator_ = separator;
    header_place_ = place();
    header_commented_ = commented;
    return true;
  }
  return false;
}

bool TableReader::is_title(std::string_view line) const {
  return std::ranges::none_of(split_row(line, separator_), [](std::string cell) {
    std::ranges::replace(cell, ',', '.');
    return parse_number(cell).has_value() || find_name(not_numbers, cell).has_value();
  });
}

std::optional<std::size_t> TableReader::find_column(const std::string& name) const {
  if (std::ranges::count(header_, lower_case(name)) > 1) {
    throw InputError(fmt::format("{}: there are two columns named {}", header_place_, name));
  }
  return find_name(header_, name);
}

bool TableReader::next_row() {
  while (std::exchange(line_waiting_, false) || file_.next_line(line_)) {
    if (!holds_data(line_)) continue;
    cells_ = split_row(line_, separator_);
    if (cells_.size() > header_.size()) {
      throw InputError(fmt::format(
          "{}: the row has {} cells, and the header {}.{}", place(), cells_.size(), header_.size(),
          separator_ == ',' ? "\nWith decimal commas, separate the columns by semicolons." : ""));
    }
    // Between blanks a missing cell leaves no trace, and the others would shift.
    if (separator_ == ' ' && cells_.size() < header_.size()) {
      throw InputError(fmt::format("{}: a gap: the row has {} cells, and the header {}", place(),
                                   cells_.size(), header_.size()));
    }
    return true;
  }
  return false;
}

double TableReader::number(std::size_t column) {
  if (column >= cells_.size() || cells_[column].empty()) {
    throw InputError(
        fmt::format("{}: a gap: the value of {} is missing", place(), header_[column]));
  }
  const std::string& cell = cells_[column];
  std::string text = cell;
  if (const std::size_t comma = text.find(','); comma != std::string::npos) {
    if (separator_ != ';' && decimal_mark_ != ',' && may_be_thousands(cell)) {
      throw InputError(
          fmt::format("{}: the comma in {} may mark decimals or thousands.\nWrite decimals with a "
                      "point, or separate the columns by semicolons.",
                      place(), shown(cell)));
    }
    text[comma] = '.';
    note_decimal_mark(',', cell);
  }
  if (cell.find('.') != std::string::npos) note_decimal_mark('.', cell);
  restore_exponent_letter(text);
  const auto value = parse_number(text);
  if (!value || !std::isfinite(*value)) {
    throw InputError(fmt::format("{}: {} in column {} is not a finite number", place(), shown(cell),
                                 header_[column]));
  }
  return *value;
}

void TableReader::note_decimal_mark(char mark, const std::string& cell) {
  if (decimal_mark_ != 0 && decimal_mark_ != mark) {
    throw InputError(
        fmt::format("{}: {}: the table has both points and commas in its numbers.\nUse one decimal "
                    "mark, and no separator for thousands.",
                    place(), shown(cell)));
  }
  decimal_mark_ = mark;
}

}  // namespace catmood
