#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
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
  };
  struct Extent {
    std::int64_t rows = 0;
    /// The rows with the lowest and the highest x, and the distances to their neighbours.
    std::array<Row, 2> ends;
    std::array<double, 2> end_spacing{};
    /// Whether the rows are the cells of the grid, up to the digits printed.
    bool on_grid = false;
  };

  virtual ~ProfileSource() = default;
  /// The names that the file has, of those it was opened for.
  [[nodiscard]] virtual std::vector<std::string> names() const = 0;
  /// Chooses the columns that rows will hold, and checks the file.
  virtual Extent survey(const std::vector<std::string>& columns, const Grid& grid) = 0;
  /// Visits, in the file's order, at least the rows from just below `low` to just above `high`.
  virtual void read(double low, double high, const std::function<void(const Row&)>& visit) = 0;

 protected:
  static bool is_centre(double x, const Grid& grid, std::int64_t cell);
};

/// A table, or the last snapshot of one of our results.
std::unique_ptr<ProfileSource> open_profile(const std::string& path,
                                            const std::vector<std::string>& wanted);

}  // namespace catmood
