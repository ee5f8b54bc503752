#include "results/result_layout.hpp"

#include <hdf5_hl.h>

#include <algorithm>
#include <functional>
#include <numeric>

#include "runtime/lists.hpp"
#include "storage/staged_file.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

constexpr std::int64_t small_chunk = 1 << 9;
constexpr std::int64_t large_chunk = 1 << 17;
constexpr std::int64_t largest_chunk = 1 << 27;

std::int64_t divided_up(std::int64_t a, std::int64_t b) { return (a + b - 1) / b; }

/// Of a dataset whose rows have that shape.
std::vector<hsize_t> chunk_shape(std::int64_t planned_rows, std::vector<hsize_t> shape) {
  const auto columns = static_cast<std::int64_t>(
      std::reduce(shape.begin(), shape.end(), hsize_t{1}, std::multiplies{}));
  const std::int64_t rows =
      std::clamp(planned_rows, divided_up(small_chunk, columns), divided_up(large_chunk, columns));
  const std::int64_t pieces = divided_up(planned_rows, divided_up(planned_rows, rows));
  if (!shape.empty()) {
    shape[0] = static_cast<hsize_t>(
        divided_up(static_cast<std::int64_t>(shape[0]), divided_up(columns, largest_chunk)));
  }
  return concatenated({static_cast<hsize_t>(std::max(pieces, divided_up(small_chunk, columns)))},
                      shape);
}

Hdf5Handle new_dataset(hid_t parent, const std::string& name, hid_t type, hid_t space,
                       hid_t creation) {
  check_hdf5(H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY));
  check_hdf5(H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER));
  check_hdf5(H5Pset_obj_track_times(creation, false));
  return Hdf5Handle(
      H5Dcreate2(parent, name.c_str(), type, space, H5P_DEFAULT, creation, H5P_DEFAULT));
}

Hdf5Handle new_axis(hid_t parent, const char* name, std::int64_t size) {
  const auto length = static_cast<hsize_t>(size);
  Hdf5Handle axis =
      new_dataset(parent, name, H5T_IEEE_F64LE, Hdf5Handle(H5Screate_simple(1, &length, nullptr)),
                  Hdf5Handle(H5Pcreate(H5P_DATASET_CREATE)));
  check_hdf5(H5DSset_scale(axis, name));
  return axis;
}

Hdf5Handle new_axis(hid_t parent, const char* name, std::span<const double> points) {
  Hdf5Handle axis = new_axis(parent, name, std::ssize(points));
  write_block(axis, {0, std::ssize(points), 0, 1}, points.data());
  return axis;
}

/// A group's datasets that grow by rows, along its /time. Their headers lie side by side, with that
/// of /time last, so that one write lengthens them all.
class SeriesMaker {
 public:
  SeriesMaker(hid_t group, std::int64_t planned_rows)
      : group_(group), planned_rows_(planned_rows) {}

  /// With one value a row.
  void add(const std::string& name, hid_t type) { scaled_.push_back(make(name, type, {})); }
  void add_on_grid(const std::string& name, hid_t type, const Grid& grid) {
    std::vector shape{static_cast<hsize_t>(grid.cells)};
    if (grid.is_planar()) shape.insert(shape.begin(), static_cast<hsize_t>(grid.cells_y));
    scaled_.push_back(make(name, type, shape));
  }
  /// Its columns are no dimension of the result.
  Hdf5Handle add_table(const std::string& name, hid_t type, std::int64_t columns) {
    return make(name, type, {static_cast<hsize_t>(columns)});
  }
  void add_time() { time_ = make("time", H5T_IEEE_F64LE, {}); }

  void attach_scales(hid_t x, hid_t y = H5I_INVALID_HID) const {
    check_hdf5(H5DSset_scale(time_, "time"));
    for (const Hdf5Handle& dataset : scaled_) {
      check_hdf5(H5DSattach_scale(dataset, time_, 0));
      const auto last = static_cast<unsigned>(shape_of(dataset).size() - 1);
      if (last > 0) check_hdf5(H5DSattach_scale(dataset, x, last));
      if (last > 1) check_hdf5(H5DSattach_scale(dataset, y, 1));
    }
  }

 private:
  [[nodiscard]] Hdf5Handle make(const std::string& name, hid_t type,
                                const std::vector<hsize_t>& row) const {
    const std::vector shape = concatenated({0}, row);
    const std::vector limit = concatenated({H5S_UNLIMITED}, row);
    const auto rank = static_cast<int>(shape.size());
    const Hdf5Handle creation(H5Pcreate(H5P_DATASET_CREATE));
    check_hdf5(H5Pset_chunk(creation, rank, chunk_shape(planned_rows_, row).data()));
    return new_dataset(group_, name, type,
                       Hdf5Handle(H5Screate_simple(rank, shape.data(), limit.data())), creation);
  }

  hid_t group_;
  std::int64_t planned_rows_;
  std::vector<Hdf5Handle> scaled_;
  Hdf5Handle time_;
};

Hdf5Handle new_group(hid_t file, const char* name) {
  return Hdf5Handle(H5Gcreate2(file, name, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
}

void add_probes(hid_t file, const ResultLayout& layout) {
  constexpr std::int64_t samples_a_chunk = 4096;
  const auto count = static_cast<std::int64_t>(layout.probes.size());
  const Hdf5Handle group = new_group(file, "probes");
  SeriesMaker series(group, samples_a_chunk);
  for (const std::string& name : layout.probe_fields)
    series.add_on_grid(name, H5T_IEEE_F64LE, {count});
  for (const std::string& name : layout.probe_totals) series.add(name, H5T_IEEE_F64LE);
  series.add_time();
  const Hdf5Handle x = new_axis(group, "x", layout.probes);
  series.attach_scales(x);
  if (layout.probes_y.empty()) return;
  const auto length = static_cast<hsize_t>(count);
  const Hdf5Handle y =
      new_dataset(group, "y", H5T_IEEE_F64LE, Hdf5Handle(H5Screate_simple(1, &length, nullptr)),
                  Hdf5Handle(H5Pcreate(H5P_DATASET_CREATE)));
  write_block(y, {0, count, 0, 1}, layout.probes_y.data());
  check_hdf5(H5DSattach_scale(y, x, 0));
}

/// All in one block of the file, with room to spare, so that a restart changes one in one write.
void add_attributes(hid_t file, const NamedValues& attributes, std::int64_t version) {
  const hsize_t room = 160 * std::min<hsize_t>(attributes.size() + 10, 300);
  const Hdf5Handle space(H5Screate_simple(1, &room, nullptr));
  Hdf5Handle(H5Acreate2(file, unfinished_attribute, H5T_STD_U8LE, space, H5P_DEFAULT, H5P_DEFAULT))
      .close();
  write_attribute(file, "format_version", version);
  delete_attribute(file, unfinished_attribute);
  for (const auto& [name, value] : attributes) write_attribute(file, name, value);
}

void add_contents(hid_t file, const ResultLayout& layout) {
  new_group(file, "state");
  SeriesMaker series(file, layout.planned_snapshots);
  for (const std::string& name : layout.columns)
    series.add_on_grid(name, name == "mood" ? H5T_STD_U8LE : H5T_IEEE_F64LE, layout.grid);
  series.add("step", H5T_STD_I64LE);
  series.add_table("state/ledger", H5T_IEEE_F64LE, layout.ledger_entries);
  series.add_table(Ledger::counts_dataset, H5T_STD_I64LE, std::ssize(Ledger::counts));
  if (layout.has_boundary_table) series.add_table(Ledger::tables_dataset, H5T_STD_I64LE, 2);
  const Hdf5Handle checksums =
      series.add_table(checksums_dataset, H5T_STD_I64LE, std::ssize(layout.checksummed()));
  series.add_time();
  if (!layout.probes.empty()) add_probes(file, layout);
  write_attribute(checksums, "datasets", joined(layout.checksummed(), ","));
  add_attributes(file, layout.attributes, layout.grid.is_planar() ? 2 : 1);
  if (layout.grid.is_planar()) {
    const Hdf5Handle x = new_axis(file, "x", layout.centres(0));
    series.attach_scales(x, new_axis(file, "y", layout.centres(1)));
  } else {
    series.attach_scales(new_axis(file, "x", layout.grid.cells));
  }
}

}  // namespace

double ResultLayout::snapshot_bytes() const {
  double bytes = 0;
  for (const std::string& name : columns) bytes += name == "mood" ? 1 : sizeof(double);
  return bytes * static_cast<double>(grid.count());
}

std::vector<double> ResultLayout::centres(std::size_t axis) const {
  return mapped(std::views::iota(Index{0}, grid.along(axis).cells),
                [&](Index cell) { return grid.along(axis).centre(cell); });
}

std::vector<std::string> ResultLayout::snapshot_series() const {
  return concatenated(columns, {"step", "state/ledger"});
}

std::vector<std::string> ResultLayout::probe_series() const {
  if (probes.empty()) return {};
  return mapped(concatenated(probe_fields, probe_totals),
                [](const auto& name) { return "probes/" + name; });
}

std::vector<std::string> ResultLayout::checksummed() const {
  std::vector<std::string> names = concatenated({"x", "time"}, snapshot_series());
  if (grid.is_planar()) names.insert(names.begin() + 1, "y");
  return names;
}

void create_skeleton(const std::string& path, const ResultLayout& layout) {
  create_through_mpi(path, layout.hints);
  const SilentHdf5 silent;
  StagedFile file(path, StagedFile::Mode::create);
  add_contents(file, layout);
  file.close();
}

}  // namespace catmood
