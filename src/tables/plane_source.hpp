#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "grid/grid.hpp"
#include "results/result_reader.hpp"

namespace catmood {

/// A snapshot of two dimensions as initial data, read in bounded memory. Throws InputError.
class PlaneSource {
 public:
  /// The last snapshot by default.
  PlaneSource(const std::string& path, const std::vector<std::string>& wanted,
              std::optional<std::int64_t> snapshot);

  /// As in ProfileSource.
  [[nodiscard]] std::vector<std::string> names() const { return names_; }
  [[nodiscard]] std::vector<std::string> contents() const { return result_.fields(); }
  [[nodiscard]] const Grid& grid() const { return grid_; }
  /// Whether its points are the cells of that grid.
  [[nodiscard]] bool lies_on(const Grid& other) const;
  /// A dataset in some cells of a grid. Between its points it is interpolated: linearly, or to
  /// high order for a `coarser` grid on the same domain.
  void read(const std::string& dataset, const Grid& to, Box cells, bool coarser,
            std::span<double> values) const;

 private:
  ResultReader result_;
  std::int64_t snapshot_;
  std::vector<std::string> names_;
  Grid grid_;
};

}  // namespace catmood
