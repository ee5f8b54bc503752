#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "results/checksum.hpp"

namespace catmood {

/// A table of values against a column t, or time. It is linear between its rows, and two rows at
/// one time make a jump.
class TimeTable {
 public:
  /// The columns that the file has, of those that are `wanted`. Throws InputError.
  static std::vector<std::string> columns_of(const std::string& path,
                                             const std::vector<std::string>& wanted);

  /// Keeps the columns that are `wanted`, in `most_bytes` of memory. Throws InputError.
  TimeTable(std::string path, const std::vector<std::string>& wanted, double most_bytes);

  [[nodiscard]] const std::string& path() const { return path_; }
  /// The other columns.
  [[nodiscard]] const std::vector<std::string>& unread() const { return unread_; }
  /// Of marks for missing data.
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
  /// The unit of its times, if it names one other than seconds.
  [[nodiscard]] const std::string& other_unit() const { return other_unit_; }
  [[nodiscard]] double first_time() const { return times_.front(); }
  [[nodiscard]] double last_time() const { return times_.back(); }
  /// Up to a rounding error, as the last step may end.
  [[nodiscard]] bool reaches(double time) const;
  /// The first row after that time; infinity if there is none.
  [[nodiscard]] double next_row(double time) const;
  /// False if the table does not reach that time.
  [[nodiscard]] bool evaluate(double time, std::span<double> values) const;
  /// Of all that a run has used by that time: the columns' names, the earlier rows, and the values
  /// that it has arrived at. It does not depend on how the file is spelt.
  [[nodiscard]] std::int64_t checksum_until(double time) const;

 private:
  void read(const std::vector<std::string>& wanted, double most_bytes);
  /// On the line from the row before to that row.
  void interpolate(std::size_t row, double time, std::span<double> values) const;

  std::string path_;
  std::vector<std::string> names_;
  std::vector<std::string> unread_;
  std::vector<std::string> warnings_;
  std::string other_unit_;
  std::vector<double> times_;
  /// Row by row.
  std::vector<double> values_;
  /// For each row, of the names and all up to it.
  std::vector<Checksum> checksums_;
};

}  // namespace catmood
