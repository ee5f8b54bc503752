#include "results/result_layout.hpp"

#include <hdf5_hl.h>

#include <algorithm>
#include <array>

#include "runtime/lists.hpp"
#include "storage/staged_file.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

constexpr std::int64_t small_chunk = 1 << 9;
constexpr std::int64_t large_chunk = 1 << 17;
constexpr std::int64_t largest_chunk = 1 << 27;

std::int64_t divided_up(std::int64_t a, std::int64_t b) { return (a + b - 1) / b; }

/// Rows and columns of a chunk.
std::array<hsize_t, 2> chunk_shape(std::int64_t planned_rows, std::int64_t columns) {
  const std::int64_t rows =
      std::clamp(planned_rows, divided_up(small_chunk, columns), divided_up(large_chunk, columns));
  const std::int64_t pieces = divided_up(planned_rows, divided_up(planned_rows, rows));
  return {static_cast<hsize_t>(std::max(pieces, divided_up(small_chunk, columns))),
          static_cast<hsize_t>(divided_up(columns, divided_up(columns, largest_chunk)))};
}

Hdf5Handle new_dataset(hid_t parent, const std::string& name, hid_t type, hid_t space,
                       hid_t creation) {
  check_hdf5(H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY));
  check_hdf5(H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER));
  check_hdf5(H5Pset_obj_track_times(creation, false));
  return Hdf5Handle(
      H5Dcreate2(parent, name.c_str(), type, space, H5P_DEFAULT, creation, H5P_DEFAULT));
}

Hdf5Handle new_axis(hid_t parent, std::int64_t size) {
  const auto length = static_cast<hsize_t>(size);
  Hdf5Handle axis =
      new_dataset(parent, "x", H5T_IEEE_F64LE, Hdf5Handle(H5Screate_simple(1, &length, nullptr)),
                  Hdf5Handle(H5Pcreate(H5P_DATASET_CREATE)));
  check_hdf5(H5DSset_scale(axis, "x"));
  return axis;
}

/// A group's datasets that grow by rows, along its /time. Their headers lie side by side, with that
/// of /time last, so that one write lengthens them all.
class SeriesMaker {
 public:
  SeriesMaker(hid_t group, std::int64_t planned_rows)
      : group_(group), planned_rows_(planned_rows) {}

  /// With one value a row.
  void add(const std::string& name, hid_t type) { scaled_.push_back(make(name, type, 0)); }
  void add_along_x(const std::string& name, hid_t type, std::int64_t points) {
    scaled_.push_back(make(name, type, points));
  }
  /// Its columns are no dimension of the result.
  Hdf5Handle add_table(const std::string& name, hid_t type, std::int64_t columns) {
    return make(name, type, columns);
  }
  void add_time() { time_ = make("time", H5T_IEEE_F64LE, 0); }

  void attach_scales(hid_t x) const {
    check_hdf5(H5DSset_scale(time_, "time"));
    for (const Hdf5Handle& dataset : scaled_) {
      check_hdf5(H5DSattach_scale(dataset, time_, 0));
      if (shape_of(dataset).size() == 2) check_hdf5(H5DSattach_scale(dataset, x, 1));
    }
  }

 private:
  /// No columns stands for one dimension.
  [[nodiscard]] Hdf5Handle make(const std::string& name, hid_t type, std::int64_t columns) const {
    const int rank = columns > 0 ? 2 : 1;
    const std::array<hsize_t, 2> shape{0, static_cast<hsize_t>(columns)};
    const std::array<hsize_t, 2> limit{H5S_UNLIMITED, shape[1]};
    const Hdf5Handle creation(H5Pcreate(H5P_DATASET_CREATE));
    check_hdf5(H5Pset_chunk(creation, rank,
                            chunk_shape(planned_rows_, std::max<std::int64_t>(columns, 1)).data()));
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
    series.add_along_x(name, H5T_IEEE_F64LE, count);
  for (const std::string& name : layout.probe_totals) series.add(name, H5T_IEEE_F64LE);
  series.add_time();
  const Hdf5Handle x = new_axis(group, count);
  write_block(x, {0, count, 0, 1}, layout.probes.data());
  series.attach_scales(x);
}

/// All in one block of the file, with room to spare, so that a restart changes one in one write.
void add_attributes(hid_t file, const NamedValues& attributes) {
  const hsize_t room = 160 * std::min<hsize_t>(attributes.size() + 10, 300);
  const Hdf5Handle space(H5Screate_simple(1, &room, nullptr));
  Hdf5Handle(H5Acreate2(file, unfinished_attribute, H5T_STD_U8LE, space, H5P_DEFAULT, H5P_DEFAULT))
      .close();
  write_attribute(file, "format_version", result_format_version);
  delete_attribute(file, unfinished_attribute);
  for (const auto& [name, value] : attributes) write_attribute(file, name, value);
}

void add_contents(hid_t file, const ResultLayout& layout) {
  new_group(file, "state");
  SeriesMaker series(file, layout.planned_snapshots);
  for (const std::string& name : layout.columns)
    series.add_along_x(name, name == "mood" ? H5T_STD_U8LE : H5T_IEEE_F64LE, layout.grid.cells);
  series.add("step", H5T_STD_I64LE);
  series.add_table("state/ledger", H5T_IEEE_F64LE, layout.ledger_entries);
  series.add_table(Ledger::counts_dataset, H5T_STD_I64LE, std::ssize(Ledger::counts));
  if (layout.has_boundary_table) series.add_table(Ledger::tables_dataset, H5T_STD_I64LE, 2);
  const Hdf5Handle checksums =
      series.add_table(checksums_dataset, H5T_STD_I64LE, std::ssize(layout.checksummed()));
  series.add_time();
  if (!layout.probes.empty()) add_probes(file, layout);
  write_attribute(checksums, "datasets", joined(layout.checksummed(), ","));
  add_attributes(file, layout.attributes);
  series.attach_scales(new_axis(file, layout.grid.cells));
}

}  // namespace

double ResultLayout::snapshot_bytes() const {
  double bytes = 0;
  for (const std::string& name : columns) bytes += name == "mood" ? 1 : sizeof(double);
  return bytes * static_cast<double>(grid.cells);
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
  return concatenated({"x", "time"}, snapshot_series());
}

void create_skeleton(const std::string& path, const ResultLayout& layout) {
  create_through_mpi(path, layout.hints);
  const SilentHdf5 silent;
  StagedFile file(path, StagedFile::Mode::create);
  add_contents(file, layout);
  file.close();
}

}  // namespace catmood
