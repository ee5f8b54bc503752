#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "catmood/errors.hpp"
#include "tables/missing_marks.hpp"
#include "text/text_file.hpp"

namespace catmood {

/// Reads a table of numbers as spreadsheets, Fortran, NumPy, pandas and R write it. The header is
/// the last row above the numbers that names its axis. The first row of numbers shows the
/// separator, and whether an index precedes the named columns. Throws InputError.
class TableReader {
 public:
  /// A column x; or t, or time; or, for any table that can be drawn, also that of a study.
  enum class Axis { x, time, any };

  /// `expected` are names besides the axis that tell a header from a title. `columns`, unless it is
  /// empty, takes the place of the header.
  TableReader(const std::string& path, const std::vector<std::string>& expected,
              const std::vector<std::string>& columns, Axis axis = Axis::x);

  /// In lower case; empty for a column without a name.
  [[nodiscard]] const std::vector<std::string>& header() const { return header_; }
  /// The same in their own letter case, and with their units if only those tell them apart.
  [[nodiscard]] const std::vector<std::string>& titles() const { return titles_; }
  [[nodiscard]] std::int64_t header_line() const { return header_line_; }
  [[nodiscard]] std::size_t axis() const { return axis_in(header_).value_or(0); }
  [[nodiscard]] bool has_index() const { return has_index_; }
  [[nodiscard]] std::optional<std::size_t> find_column(const std::string& name) const;
  /// Those of the names that have a column.
  [[nodiscard]] std::vector<std::string> present(std::vector<std::string> names) const {
    std::erase_if(names, [&](const std::string& name) { return !find_column(name); });
    return names;
  }
  /// Moves to the next row that is neither empty nor a comment. False at the end.
  bool next_row();
  /// A finite number in the present row.
  double number(std::size_t column);
  /// All cells of the present row, with its numbers in C notation.
  std::vector<std::string> plain_row();
  /// Of doubtful numbers so far, such as marks for missing data.
  [[nodiscard]] std::vector<std::string> warnings() const;
  /// As the header, or a row of units below it, has it; empty if neither does.
  [[nodiscard]] const std::string& axis_unit() const { return axis_unit_; }
  [[nodiscard]] std::int64_t line_number() const { return file_.line_number(); }
  [[nodiscard]] std::string place() const { return file_.place(); }
  [[nodiscard]] double part_read() const { return file_.part_read(); }

 private:
  [[nodiscard]] std::optional<std::size_t> axis_in(const std::vector<std::string>& names) const;
  /// The advice for a header that does not fit the rows.
  [[nodiscard]] const char* naming_advice() const;
  /// `last_text` is for the message: the last line above the numbers.
  [[nodiscard]] InputError no_header(const std::vector<std::string>& expected,
                                     const std::string& last_text) const;
  bool try_header(std::string_view line, const std::vector<std::string>& expected);
  /// Text without a number, such as a row of units.
  [[nodiscard]] bool is_title(std::string_view line) const;
  void look_for_unit(std::string_view line);
  void find_separator_and_index();
  /// For a row with too many cells, or too few.
  [[nodiscard]] InputError wrong_length() const;
  /// Names of rows, or whole numbers that rise. Anything else may be data.
  void check_index();
  /// With an index and an empty last column, a row has as many cells as the header.
  void check_for_hidden_index();
  /// From the first rows, since a cell such as 1,234 does not show it.
  void find_decimal_mark(const std::vector<std::string>& expected);
  /// Nothing for a cell of text.
  std::optional<double> value_of(const std::string& cell);

  TextFile file_;
  Axis axis_;
  bool names_given_;
  bool has_index_ = false;
  bool may_hide_index_ = false;
  double last_index_ = -1;
  std::int64_t rows_ = 0;
  char separator_ = ' ';
  char decimal_mark_ = 0;
  std::vector<std::string> header_;
  std::vector<std::string> titles_;
  std::string header_text_;
  std::int64_t header_line_ = 0;
  bool header_expected_ = false;
  bool header_commented_ = false;
  std::string axis_unit_;
  /// One for each column.
  std::vector<MissingMarks> marks_;
  std::string thousands_warning_;
  std::string line_;
  bool line_waiting_ = false;
  std::vector<std::string> cells_;
};

}  // namespace catmood
