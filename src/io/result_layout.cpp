#include "io/result_layout.hpp"

#include <hdf5_hl.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "io/files.hpp"
#include "io/hdf5.hpp"
#include "io/write_guard.hpp"

// A kill between two writes of HDF5's own bookkeeping can damage a file. The one such moment that
// could touch finished snapshots is the split of a node in a dataset's index of chunks. So chunks
// are large, and the nodes are made wide enough for every snapshot that the run plans.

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

/// A group's datasets that grow by rows, along its /time.
class SeriesMaker {
 public:
  SeriesMaker(hid_t group, std::int64_t planned_rows) : group_(group), planned_rows_(planned_rows) {
    time_ = make("time", H5T_IEEE_F64LE, 0);
    check_hdf5(H5DSset_scale(time_, "time"));
  }

  /// No columns stands for one dimension.
  void add(const std::string& name, hid_t type, std::int64_t columns,
           hid_t axis = H5I_INVALID_HID) const {
    const Hdf5Handle dataset = make(name, type, columns);
    if (columns == 0 || axis >= 0) check_hdf5(H5DSattach_scale(dataset, time_, 0));
    if (axis >= 0) check_hdf5(H5DSattach_scale(dataset, axis, 1));
  }

 private:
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
  Hdf5Handle time_;
};

Hdf5Handle new_group(hid_t file, const char* name) {
  return Hdf5Handle(H5Gcreate2(file, name, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
}

void add_probes(hid_t file, const ResultLayout& layout) {
  constexpr std::int64_t samples_a_chunk = 4096;
  const auto count = static_cast<std::int64_t>(layout.probes.size());
  const Hdf5Handle group = new_group(file, "probes");
  const Hdf5Handle x = new_axis(group, count);
  write_block(x, {0, count, 0, 1}, layout.probes.data());
  flush_file(x);
  const SeriesMaker series(group, samples_a_chunk);
  for (const std::string& name : layout.probe_fields) series.add(name, H5T_IEEE_F64LE, count, x);
  for (const std::string& name : layout.probe_totals) series.add(name, H5T_IEEE_F64LE, 0);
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
  add_attributes(file, layout.attributes);
  const Hdf5Handle x = new_axis(file, layout.grid.cells);
  const SeriesMaker series(file, layout.planned_snapshots);
  series.add("step", H5T_STD_I64LE, 0);
  for (const std::string& name : layout.columns) {
    series.add(name, name == "mood" ? H5T_STD_U8LE : H5T_IEEE_F64LE, layout.grid.cells, x);
  }
  new_group(file, "state");
  series.add("state/ledger", H5T_IEEE_F64LE, layout.ledger_entries);
  if (!layout.probes.empty()) add_probes(file, layout);
}

/// Half the entries of an index node.
unsigned index_half_width(const ResultLayout& layout) {
  const auto chunk = chunk_shape(layout.planned_snapshots, layout.grid.cells);
  const std::int64_t chunks =
      divided_up(layout.planned_snapshots, static_cast<std::int64_t>(chunk[0])) *
      divided_up(layout.grid.cells, static_cast<std::int64_t>(chunk[1]));
  return static_cast<unsigned>(
      std::clamp<std::int64_t>(chunks, layout.probes.empty() ? 128 : 512, 32767));
}

}  // namespace

double ResultLayout::snapshot_bytes() const {
  double bytes = 0;
  for (const std::string& name : columns) bytes += name == "mood" ? 1 : sizeof(double);
  return bytes * static_cast<double>(grid.cells);
}

double ResultLayout::attribute_bytes() const {
  double bytes = 1 << 15;
  for (const auto& [name, value] : attributes)
    bytes += 2.0 * static_cast<double>(value_text(value).size());
  return bytes;
}

std::vector<std::string> ResultLayout::snapshot_series() const {
  std::vector<std::string> names = columns;
  names.insert(names.end(), {"step", "state/ledger"});
  return names;
}

std::vector<std::string> ResultLayout::probe_series() const {
  std::vector<std::string> names;
  if (probes.empty()) return names;
  for (const auto* list : {&probe_fields, &probe_totals}) {
    for (const std::string& name : *list) names.push_back("probes/" + name);
  }
  return names;
}

void create_skeleton(const Comm& comm, const std::string& path, const ResultLayout& layout) {
  std::filesystem::remove(path);
  const double x_bytes = sizeof(double) * static_cast<double>(layout.grid.cells);
  require_space(path, x_bytes + layout.snapshot_bytes() + layout.attribute_bytes());
  const SilentHdf5 silent;
  const Hdf5Handle creation(H5Pcreate(H5P_FILE_CREATE));
  check_hdf5(H5Pset_istore_k(creation, index_half_width(layout)));
  Hdf5Handle file(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, creation, for_writing(serial_access())));
  write_or_abort(comm, path, [&] {
    add_contents(file, layout);
    file.close();
  });
  // /x is still to be written.
  fill_holes(path);
}

}  // namespace catmood
