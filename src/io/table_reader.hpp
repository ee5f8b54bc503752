#pragma once

#include <optional>
#include <string>
#include <vector>

#include "support/text_file.hpp"

namespace catmood {

/// Reads a table of numbers as spreadsheets, Fortran and NumPy write it. The header is the last
/// row above the numbers that names a column x, and its separator is the table's. Throws
/// InputError.
class TableReader {
 public:
  /// `expected` are names besides x that tell a header from a title.
  TableReader(const std::string& path, const std::vector<std::string>& expected);

  [[nodiscard]] std::optional<std::size_t> find_column(const std::string& name) const;
  /// Moves to the next row that is neither empty nor a comment. False at the end.
  bool next_row();
  /// A finite number in the present row.
  double number(std::size_t column);
  [[nodiscard]] std::string place() const { return file_.place(); }

 private:
  bool try_header(std::string_view line, const std::vector<std::string>& expected);
  /// Text without a number, such as a row of units.
  [[nodiscard]] bool is_title(std::string_view line) const;
  void note_decimal_mark(char mark, const std::string& cell);

  TextFile file_;
  char separator_ = ' ';
  char decimal_mark_ = 0;
  std::vector<std::string> header_;
  std::string header_place_;
  bool header_commented_ = false;
  std::string line_;
  bool line_waiting_ = false;
  std::vector<std::string> cells_;
};

}  // namespace catmood
