#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// What one line of a table says, whatever the lines around it.

namespace catmood {

/// In the order to try them. The blank stands for any run of blanks and tabs.
inline constexpr std::array table_separators{';', ',', '\t', '|', ' '};

/// Neither a comment nor a row of separators alone. A spreadsheet's #N/A is no comment.
bool holds_data(std::string_view line);
/// Without quotes, a comment, and empty cells at the end.
std::vector<std::string> split_row(std::string_view line, char separator);
/// The same for a header, without units, numbering and a label before them.
std::vector<std::string> split_header(std::string_view line, char separator);
/// What a header has in brackets after that name: "h" for "time [h]". Empty if nothing.
std::string unit_in_header(std::string_view line, const std::string& name);
/// Such as "h", "min" or "days since 2020", or a word for seconds.
bool is_unit_of_time(std::string_view unit);
bool is_seconds(std::string_view unit);

/// In C or Fortran notation, or as a spreadsheet shows it: with grouped digits, or in percent.
std::optional<double> cell_number(std::string cell, char decimal_mark);
/// A number, or what programs write in place of one.
bool is_numeric(const std::string& cell);
/// The point or the comma, if the cell is a number with only one of them. For "1,234" it is 0.
char decimal_mark_of(const std::string& cell);

}  // namespace catmood
