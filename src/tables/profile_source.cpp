#include "tables/profile_source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "catmood/errors.hpp"
#include "results/result_reader.hpp"
#include "runtime/activity.hpp"
#include "tables/table_source.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

class ResultSource final : public ProfileSource {
 public:
  ResultSource(const std::string& path, const std::vector<std::string>& wanted,
               std::optional<std::int64_t> snapshot)
      : path_(path), result_(path), snapshot_(snapshot.value_or(result_.snapshots() - 1)) {
    if (result_.cells_y() > 0)
      throw InputError(fmt::format("{} has two dimensions, and the model has one", path));
    std::ranges::copy_if(wanted, std::back_inserter(names_),
                         [&](const std::string& name) { return result_.has(name); });
  }

  [[nodiscard]] std::vector<std::string> names() const override { return names_; }

  [[nodiscard]] std::vector<std::string> contents() const override { return result_.fields(); }

  Extent survey(const std::vector<std::string>& columns, const Grid& grid) override {
    columns_ = columns;
    Extent extent;
    extent.rows = result_.cells();
    for (std::size_t side = 0; side < 2; ++side) {
      const std::int64_t cell = side == 0 ? 0 : extent.rows - 1;
      read_cells(cell, cell + 1, [&](const Row& row) { extent.ends[side] = row; });
      extent.ends[side].place = fmt::format("{}, cell {}", path_, cell);
    }
    first_x_ = extent.ends[0].x;
    dx_ = (extent.ends[1].x - first_x_) / static_cast<double>(extent.rows - 1);
    if (!(dx_ > 0 && std::isfinite(dx_))) throw damaged();
    extent.end_spacing = {dx_, dx_};
    extent.domain = {result_.end_near("x_min", first_x_ - dx_ / 2, dx_),
                     result_.end_near("x_max", extent.ends[1].x + dx_ / 2, dx_)};
    extent.on_grid = extent.rows == grid.cells && is_centre(first_x_, grid, 0) &&
                     is_centre(extent.ends[1].x, grid, grid.cells - 1);
    return extent;
  }

  void read(double low, double high, const std::function<void(const Row&)>& visit) override {
    const auto cell = [&](double x, double margin) {
      return static_cast<std::int64_t>(
          std::clamp((x - first_x_) / dx_ + margin, 0.0, static_cast<double>(result_.cells())));
    };
    auto index = static_cast<double>(cell(low, -2));
    const Activity activity("reading " + path_);
    const std::int64_t cells = cell(high, 4) - cell(low, -2);
    std::int64_t done = 0;
    read_cells(cell(low, -2), cell(high, 4), [&](const Row& row) {
      activity.count_or_stop(done++, cells);
      if (!(std::abs(row.x - (first_x_ + dx_ * index++)) < dx_ / 2)) throw damaged();
      visit(row);
    });
  }

 private:
  [[nodiscard]] InputError damaged() const {
    return InputError{path_ + " is damaged: its /x is not a uniform grid"};
  }

  void read_cells(std::int64_t begin, std::int64_t end,
                  const std::function<void(const Row&)>& visit) const {
    constexpr std::int64_t block = 1 << 16;
    Row row{0, std::vector<double>(columns_.size()), {}};
    for (std::int64_t first = begin; first < end; first += block) {
      std::vector<double> x(static_cast<std::size_t>(std::min(block, end - first)));
      std::vector<std::vector<double>> values(columns_.size(), x);
      result_.read_axis("x", first, x);
      for (std::size_t c = 0; c < columns_.size(); ++c)
        result_.read(columns_[c], snapshot_, Box{{first, first + std::ssize(x)}, {0, 1}},
                     values[c]);
      for (std::size_t i = 0; i < x.size(); ++i) {
        row.x = x[i];
        for (std::size_t c = 0; c < columns_.size(); ++c) row.values[c] = values[c][i];
        visit(row);
      }
    }
  }

  std::string path_;
  ResultReader result_;
  std::int64_t snapshot_;
  std::vector<std::string> names_;
  std::vector<std::string> columns_;
  double first_x_ = 0;
  double dx_ = 0;
};

}  // namespace

std::optional<std::size_t> ProfileSource::Extent::short_side(const Grid& grid,
                                                             bool periodic) const {
  const std::array uncovered{ends[0].x - grid.x_min, grid.x_max - ends[1].x};
  // Periodic data often leave out the point at x_max, since it repeats the one at x_min.
  const double wrapped = std::max(uncovered[0], 0.0) + std::max(uncovered[1], 0.0);
  if (periodic && wrapped <= 0.51 * (end_spacing[0] + end_spacing[1])) return std::nullopt;
  for (std::size_t side = 0; side < 2; ++side) {
    if (uncovered[side] > 0.51 * std::max(end_spacing[side], grid.dx())) return side;
  }
  return std::nullopt;
}

bool ProfileSource::is_centre(double x, const Grid& grid, std::int64_t cell) {
  return std::abs(x - grid.centre(cell)) <= 0.01 * grid.dx();
}

std::unique_ptr<ProfileSource> open_profile(const std::string& path,
                                            const std::vector<std::string>& wanted,
                                            const std::vector<std::string>& header,
                                            std::optional<std::int64_t> snapshot) {
  if (ResultReader::is_hdf5(path)) return std::make_unique<ResultSource>(path, wanted, snapshot);
  return std::make_unique<TableSource>(path, wanted, header);
}

}  // namespace catmood
