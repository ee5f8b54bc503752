#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstdint>
#include <map>
#include <string>
#include <variant>
#include <vector>

namespace catmood {

/// Resolved options, and the attributes that keep them in a result file.
using Value = std::variant<std::int64_t, double, std::string>;
using NamedValues = std::map<std::string, Value>;

/// A number comes out with the fewest digits that read back to the same bits.
inline std::string value_text(const Value& value) {
  return std::visit([](const auto& content) { return fmt::format("{}", content); }, value);
}

/// One number stays a number; several become text with commas.
inline Value list_value(const std::vector<double>& numbers) {
  if (numbers.size() == 1) return numbers[0];
  return fmt::format("{}", fmt::join(numbers, ","));
}

}  // namespace catmood
