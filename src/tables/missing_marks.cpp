#include "tables/missing_marks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <limits>

namespace catmood {
namespace {

constexpr std::size_t most_candidates = 64;
/// A mark may have passed through single precision.
constexpr double single_rounding = 1e-7;

/// As 999, 9999.9 and 9.99e33.
bool is_all_nines(double size) {
  const double power = std::pow(10.0, std::ceil(std::log10(size)));
  const double shortfall = power - size;
  if (shortfall <= 0) return false;
  const double last_digit = std::pow(10.0, std::round(std::log10(shortfall)));
  const bool is_complete = size > 1e15 || (last_digit <= 1 && last_digit >= 1e-4);
  return is_complete &&
         std::abs(shortfall - last_digit) <= std::min(single_rounding * size, 0.3 * last_digit);
}

bool looks_like_mark(double value) {
  const double size = std::abs(value);
  if (size < 99) return false;
  // The limits of integers, and the mark of well logs.
  constexpr std::array exact{32767.0, 32768.0, 65535.0, 2147483647.0, 2147483648.0, 999.25};
  if (std::ranges::count(exact, size) > 0 || is_all_nines(size)) return true;
  // As -8888.
  if (const double ones = (std::pow(10.0, std::ceil(std::log10(size))) - 1) / 9;
      value < -1000 && size < 1e9 && std::fmod(size, ones) == 0) {
    return true;
  }
  if (size < 9e19) return false;
  // A power of ten, the fill values of netCDF and Surfer, and the largest numbers.
  const std::array huge{std::pow(10.0, std::round(std::log10(size))), 9.96921e36, 1.70141e38,
                        double{std::numeric_limits<float>::max()},
                        std::numeric_limits<double>::max()};
  return std::ranges::any_of(huge, [&](double mark) { return std::abs(size / mark - 1) < 1e-3; });
}

}  // namespace

void MissingMarks::add(double value, std::int64_t line) {
  const bool has_room = candidates_.size() < most_candidates || candidates_.contains(value);
  if (has_room && (!is_axis_ || value <= -999) && looks_like_mark(value)) {
    ++candidates_.try_emplace(value, Occurrence{line}).first->second.rows;
  } else {
    low_ = std::min(low_, value);
    high_ = std::max(high_, value);
  }
}

std::vector<std::string> MissingMarks::warnings(const std::string& path,
                                                const std::string& column) const {
  std::vector<std::string> found;
  for (const auto& [mark, seen] : candidates_) {
    const bool has_others = low_ <= high_;
    // Few true values are -999, or alone in being negative. Many are 99 or 999.
    const bool is_usual = mark <= -999 || (mark < 0 && low_ >= 0 && has_others);
    const double gap = std::max(low_ - mark, mark - high_);
    const bool stands_apart = is_usual
                                  ? gap > 0.1 * std::abs(mark)
                                  : has_others && gap > 0.5 * std::abs(mark) && gap > high_ - low_;
    if (!stands_apart) continue;
    found.push_back(fmt::format(
        "{}, line {}: {} in column {} looks like a mark for missing data{}{}.\nIt is taken as a "
        "value. If it is none, leave it out, and the gap is bridged linearly.",
        path, seen.first_line, mark, column,
        seen.rows > 1 ? fmt::format(", here and {} more time(s)", seen.rows - 1) : "",
        has_others ? fmt::format("; the other values lie in [{}, {}]", low_, high_) : ""));
  }
  return found;
}

}  // namespace catmood
