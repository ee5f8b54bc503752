#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "grid/grid.hpp"

namespace catmood {

/// Values along x in a file of any size, read in bounded memory. Throws InputError.
class ProfileSource {
 public:
  struct Row {
    double x = 0;
    std::vector<double> values;
    /// "FILE, line 7"; only in an Extent.
    std::string place;
    /// Of a table; 0 for a result.
    std::int64_t line = 0;
  };
  struct Extent {
    std::int64_t rows = 0;
    /// The rows with the lowest and the highest x, and the distances to their neighbours.
    std::array<Row, 2> ends;
    std::array<double, 2> end_spacing{};
    /// Whether the rows are the cells of the grid, up to the digits printed.
    bool on_grid = false;
    /// Pairs of rows at one x.
    std::int64_t jumps = 0;
    /// The ends of the grid that the file was computed on, if it says.
    std::optional<std::array<double, 2>> domain;
    /// Of a table's marks for missing data.
    std::vector<std::string> warnings;

    /// The side where the rows fall short of the grid, if any. They may be the centres of cells, so
    /// each end row reaches half a spacing further.
    [[nodiscard]] std::optional<std::size_t> short_side(const Grid& grid, bool periodic) const;
  };

  virtual ~ProfileSource() = default;
  /// The names that the file has, of those it was opened for.
  [[nodiscard]] virtual std::vector<std::string> names() const = 0;
  /// All the data that it has besides x, for naming those that go unread.
  [[nodiscard]] virtual std::vector<std::string> contents() const = 0;
  /// Chooses the columns that rows will hold, and checks the file.
  virtual Extent survey(const std::vector<std::string>& columns, const Grid& grid) = 0;
  /// Visits, in the file's order, at least the rows from just below `low` to just above `high`.
  virtual void read(double low, double high, const std::function<void(const Row&)>& visit) = 0;

 protected:
  static bool is_centre(double x, const Grid& grid, std::int64_t cell);
};

/// A table, whose `header` may be given, or a snapshot of one of our results: by default the last.
std::unique_ptr<ProfileSource> open_profile(const std::string& path,
                                            const std::vector<std::string>& wanted,
                                            const std::vector<std::string>& header,
                                            std::optional<std::int64_t> snapshot);

}  // namespace catmood
