#pragma once

#include <span>
#include <string>
#include <vector>

namespace catmood {

/// A table of values against a column t, or time. It is linear between its rows, and two rows at
/// one time make a jump.
class TimeTable {
 public:
  /// Keeps the columns that are `wanted`. Throws InputError.
  TimeTable(const std::string& path, const std::vector<std::string>& wanted);

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  /// The other columns.
  [[nodiscard]] const std::vector<std::string>& unread() const { return unread_; }
  [[nodiscard]] double first_time() const { return times_.front(); }
  [[nodiscard]] double last_time() const { return times_.back(); }
  /// The first row after that time; infinity if there is none.
  [[nodiscard]] double next_row(double time) const;
  /// False if the table does not reach that time.
  [[nodiscard]] bool evaluate(double time, std::span<double> values) const;

 private:
  std::vector<std::string> names_;
  std::vector<std::string> unread_;
  std::vector<double> times_;
  /// Row by row.
  std::vector<double> values_;
};

}  // namespace catmood
