#include "tables/table_cells.hpp"

#include <algorithm>
#include <cctype>

#include "text/text.hpp"

namespace catmood {
namespace {

const std::vector<std::string> not_numbers{"nan",     "-nan",    "na",    "#N/A",
                                           "#DIV/0!", "#VALUE!", "#REF!", "#NUM!"};

/// An apostrophe inside a cell is just that.
bool opens_quote(char c, const std::string& cell) {
  return c == '"' || (c == '\'' && trimmed(cell).empty());
}

/// Only a # that follows a blank does.
bool opens_comment(char c, const std::string& cell, char separator) {
  return c == '#' && (separator == ' ' ? cell.empty() : cell.ends_with(' '));
}

/// Fortran drops the letter of a three-digit exponent: 1.0-100.
void restore_exponent_letter(std::string& cell) {
  const std::size_t sign = cell.size() >= 6 ? cell.size() - 4 : 0;
  if (sign > 0 && (cell[sign] == '-' || cell[sign] == '+') && cell.find('.') < sign &&
      std::isdigit(static_cast<unsigned char>(cell[sign - 1])) != 0) {
    cell.insert(sign, "e");
  }
}

/// "-1,250,000.5" -> "-1250000.5", and "1 250" -> "1250". Any other cell stays as it is.
std::string ungrouped(const std::string& cell, char decimal_mark) {
  constexpr std::string_view digits = "0123456789";
  const std::size_t first = cell.starts_with('-') || cell.starts_with('+') ? 1 : 0;
  std::size_t at = cell.find_first_not_of(digits, first);
  if (at == first || at > first + 3 || cell[first] == '0' || cell[at] == decimal_mark) return cell;
  std::string whole = cell.substr(0, at);
  const std::string mark = cell.substr(at, cell.find_first_of(digits, at) - at);
  if (mark != "," && mark != "." && mark != " " && mark != "'" && mark != "\u2019") return cell;
  for (; cell.compare(at, mark.size(), mark) == 0; at += 3) {
    at += mark.size();
    if (std::min(cell.find_first_not_of(digits, at), cell.size()) != at + 3) return cell;
    whole += cell.substr(at, 3);
  }
  return at == cell.size() || cell[at] == decimal_mark ? whole + cell.substr(at) : cell;
}

/// "rho [kg m^-3]" -> "rho ". A unit may hold blanks and commas, so it goes before any split.
std::string without_units(std::string_view line) {
  constexpr std::string_view opening = "[({";
  constexpr std::string_view closing = "])}";
  std::string text;
  std::vector<std::size_t> starts;
  for (const char c : line) {
    if (opening.find(c) != std::string_view::npos) starts.push_back(text.size());
    text += c;
    if (closing.find(c) == std::string_view::npos || starts.empty()) continue;
    text.resize(starts.back());
    starts.pop_back();
    // As in rho/(kg m^-3).
    const std::size_t last = text.find_last_not_of(' ');
    if (last != std::string::npos && text[last] == '/') text.resize(last);
  }
  return text;
}

/// "2:rho" -> "rho", and "[2]=rho" once its brackets are gone.
std::string_view without_numbering(std::string_view name) {
  const std::size_t mark = name.find_first_not_of("0123456789");
  const bool numbered = mark != std::string_view::npos && (name[mark] == ':' || name[mark] == '=');
  return numbered ? trimmed(name.substr(mark + 1)) : name;
}

/// "columns: x rho" and Tecplot's "VARIABLES = x rho".
std::string_view without_label(std::string_view line) {
  const std::size_t mark = line.find_first_of(":=");
  static const std::vector<std::string> labels{"columns", "column", "cols", "fields", "variables"};
  const bool labelled = mark != std::string_view::npos &&
                        find_name(labels, trimmed(line.substr(0, mark))).has_value();
  return labelled ? line.substr(mark + 1) : line;
}

}  // namespace

bool holds_data(std::string_view line) {
  line = trimmed(line);
  if (std::ranges::any_of(not_numbers,
                          [&](const std::string& word) { return line.starts_with(word); }))
    return true;
  const bool comment =
      line.find_first_of("#%!") == 0 || line.starts_with("//") || line.starts_with("\"#");
  return !comment && line.find_first_not_of(",;|\t \"") != std::string_view::npos;
}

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

std::vector<std::string> split_header(std::string_view line, char separator) {
  std::vector<std::string> names = split_row(without_units(without_label(line)), separator);
  for (std::string& name : names) {
    const std::string_view rest = without_numbering(name);
    name = std::string(trimmed(rest.substr(0, rest.find_first_of("[("))));
  }
  return names;
}

std::string unit_in_header(std::string_view line, const std::string& name) {
  const std::string text = lower_case(line);
  for (auto at = text.find(name); at != std::string::npos; at = text.find(name, at + 1)) {
    const bool starts_word =
        at == 0 || std::string_view(",;|\t \"'#%!:=").find(text[at - 1]) != std::string_view::npos;
    const std::size_t open = text.find_first_not_of(" /\"'", at + name.size());
    if (!starts_word || open == std::string::npos || open != text.find_first_of("[({", at))
      continue;
    const std::string_view unit = line.substr(open + 1, text.find_first_of("])}", open) - open - 1);
    // As in "[1]=t [2]=q".
    if (unit.find_first_not_of("0123456789") != std::string_view::npos)
      return std::string(trimmed(unit));
  }
  return {};
}

bool is_seconds(std::string_view unit) {
  static const std::vector<std::string> words{"s", "sec", "secs", "sec.", "second", "seconds"};
  return find_name(words, unit.substr(0, unit.find(' '))).has_value();
}

bool is_unit_of_time(std::string_view unit) {
  static const std::vector<std::string> words{
      "ns", "us",   "\u00B5s", "\u03BCs", "ms",   "msec",  "millisecond", "min", "minute", "h",
      "hr", "hour", "d",       "day",     "week", "month", "y",           "yr",  "year"};
  const std::string_view word = unit.substr(0, unit.find_first_of(" ."));
  const bool is_plural = word.ends_with('s') && find_name(words, word.substr(0, word.size() - 1));
  return is_plural || find_name(words, word) || is_seconds(unit);
}

std::optional<double> cell_number(std::string cell, char decimal_mark) {
  const bool is_percent = cell.ends_with('%');
  if (is_percent) cell = std::string(trimmed(cell.substr(0, cell.size() - 1)));
  // The comma of "1, 2" separates.
  if (cell.ends_with(',')) return std::nullopt;
  if (const std::size_t at = cell.find("\u221E"); at != std::string::npos)
    cell.replace(at, 3, "inf");
  cell = ungrouped(cell, decimal_mark);
  if (decimal_mark == ',' && cell.find('.') != std::string::npos) return std::nullopt;
  if (decimal_mark == ',') std::ranges::replace(cell, ',', '.');
  restore_exponent_letter(cell);
  const auto value = parse_number(cell);
  return value && is_percent ? *value / 100 : value;
}

bool is_numeric(const std::string& cell) {
  return cell_number(cell, '.') || cell_number(cell, ',') || find_name(not_numbers, cell);
}

char decimal_mark_of(const std::string& cell) {
  const bool with_point = cell_number(cell, '.').has_value();
  if (with_point == cell_number(cell, ',').has_value()) return 0;
  return with_point ? '.' : ',';
}

}  // namespace catmood
