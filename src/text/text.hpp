#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace catmood {

std::string lower_case(std::string_view text);
/// Undoes what word processors and spreadsheets put in place of plain characters.
std::string plain_text(std::string text);
std::string_view trimmed(std::string_view text);
/// The trimmed pieces between separators, empty ones included.
std::vector<std::string> split(std::string_view text, char separator);
std::string joined(std::span<const std::string> pieces, std::string_view separator = ", ");

/// The whole text as a number, in C or Fortran notation. `inf` is one; `nan` is not, and neither
/// is a number too large or too small for a double.
std::optional<double> parse_number(std::string_view text);

/// The place of a name in a list, ignoring case.
std::optional<std::size_t> find_name(std::span<const std::string> names, std::string_view name);
/// The candidate that `word` is most likely a misspelling of, if any is close.
std::optional<std::string> closest(std::string_view word, std::span<const std::string> candidates);

/// The text in quotes for a message: short, and without control characters.
std::string shown(std::string_view text);
/// Valid UTF-8, as JSON and HDF5 need it. Bytes that are not are read as Latin-1.
std::string as_utf8(std::string_view text);
/// A word that a POSIX shell reads back as exactly this text.
std::string shell_word(std::string_view text);
/// A CSV cell that holds exactly this text.
std::string csv_cell(std::string_view text);

std::string bytes_text(double bytes);
std::string duration_text(double seconds);

}  // namespace catmood
