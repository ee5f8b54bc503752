#pragma once

#include <cmath>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace catmood {

/// Finds in one column the numbers that loggers and archives write for missing data, such as
/// -9999. Any of them may be a true value, so it must also lie far outside the others.
class MissingMarks {
 public:
  /// An axis may well end at 9999, so there only negative marks count.
  explicit MissingMarks(bool is_axis = false) : is_axis_(is_axis) {}

  void add(double value, std::int64_t line);
  /// One for each mark. It names the first line that has it.
  [[nodiscard]] std::vector<std::string> warnings(const std::string& path,
                                                  const std::string& column) const;

 private:
  struct Occurrence {
    std::int64_t first_line;
    std::int64_t rows = 0;
  };

  bool is_axis_;
  std::map<double, Occurrence> candidates_;
  /// Of the other values.
  double low_ = HUGE_VAL;
  double high_ = -HUGE_VAL;
};

}  // namespace catmood
