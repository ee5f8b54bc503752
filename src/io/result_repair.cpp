#include "io/result_repair.hpp"

#include <fmt/format.h>

#include <array>
#include <utility>

#include "catmood/errors.hpp"
#include "io/files.hpp"
#include "io/hdf5.hpp"
#include "io/write_guard.hpp"
#include "support/text.hpp"

namespace catmood {
namespace {

Hdf5Handle open_dataset(hid_t file, const std::string& name) {
  return Hdf5Handle(H5Dopen2(file, name.c_str(), H5P_DEFAULT));
}

std::int64_t rows_of(hid_t file, const std::string& name) {
  if (H5Lexists(file, name.c_str(), H5P_DEFAULT) <= 0) return -1;
  const std::vector<hsize_t> shape = shape_of(open_dataset(file, name));
  return shape.empty() ? -1 : static_cast<std::int64_t>(shape[0]);
}

/// The number of rows that each growing dataset keeps. The probes' clock comes before its series,
/// which must never be shorter than it.
std::vector<std::pair<std::string, std::int64_t>> rows_to_keep(const ResultLayout& layout,
                                                               KeptRows kept) {
  std::vector<std::pair<std::string, std::int64_t>> rows;
  for (const std::string& name : layout.snapshot_series()) rows.emplace_back(name, kept.snapshots);
  if (!layout.probes.empty()) rows.emplace_back("probes/time", kept.probe_samples);
  for (const std::string& name : layout.probe_series()) rows.emplace_back(name, kept.probe_samples);
  return rows;
}

/// Not so once h5repack or a script has compressed it, or fixed its length.
bool can_grow(hid_t dataset) {
  const Hdf5Handle creation(H5Dget_create_plist(dataset));
  std::array<hsize_t, H5S_MAX_RANK> limit{};
  check_hdf5(H5Sget_simple_extent_dims(Hdf5Handle(H5Dget_space(dataset)), nullptr, limit.data()));
  return limit[0] == H5S_UNLIMITED && H5Pget_layout(creation) == H5D_CHUNKED &&
         H5Pget_nfilters(creation) == 0;
}

void require_appendable(const std::string& path, const ResultLayout& layout, KeptRows kept) {
  const auto refusal = [&](const std::string& cause) {
    return InputError(
        fmt::format("cannot append to {}: {}.\nRestart into a new -output.", path, cause));
  };
  const Hdf5Handle file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, serial_access()));
  if (rows_of(file, "time") != kept.snapshots)
    throw InputError(fmt::format("another run has just changed {}. Try again.", path));
  H5F_info2_t info{};
  check_hdf5(H5Fget_info2(file, &info));
  if (info.super.version > 2) throw refusal("it has been rewritten in a newer HDF5 format");
  auto series = rows_to_keep(layout, kept);
  series.emplace_back("time", kept.snapshots);
  for (const auto& [name, rows] : series) {
    if (rows_of(file, name) < rows) throw refusal("/" + name + " is missing or too short");
    if (!can_grow(open_dataset(file, name)))
      throw refusal("/" + name + " has been compressed, or given a fixed length");
  }
}

/// A kill can come between the new length of /time and the index entry of a new chunk of it.
void restore_last_time(hid_t file, std::int64_t snapshots) {
  const Block last{snapshots - 1, 1, 0, 1};
  double time = 0;
  read_block(open_dataset(file, "state/ledger"), last, &time);
  const Hdf5Handle clock = open_dataset(file, "time");
  write_block(clock, last, &time);
  flush_file(clock);
}

/// HDF5 writes an attribute before the text that it points to, so the new one gets its name only
/// once both are on the disk.
void replace_attribute(hid_t file, const std::string& name, const Value& value) {
  write_attribute(file, unfinished_attribute, value);
  flush_file(file);
  delete_attribute(file, name);
  check_hdf5(H5Arename(file, unfinished_attribute, name.c_str()));
  flush_file(file);
}

void renew_attributes(hid_t file, const NamedValues& attributes) {
  delete_attribute(file, unfinished_attribute);
  const NamedValues stored = read_attributes(file);
  for (const auto& [name, value] : attributes) {
    if (!stored.contains(name) || value_text(stored.at(name)) != as_utf8(value_text(value)))
      replace_attribute(file, name, value);
  }
  // The one option that a restart drops, once the run has reached it.
  if (!attributes.contains("max_steps")) delete_attribute(file, "max_steps");
}

}  // namespace

void prepare_for_appending(const Comm& comm, const std::string& path, const ResultLayout& layout,
                           KeptRows kept) {
  require_space(path, layout.attribute_bytes());
  const SilentHdf5 silent;
  require_appendable(path, layout, kept);
  // With unowned bytes at its end the file cannot shrink. HDF5 would cut it before recording that.
  reserve_space(path, sizeof(double));
  Hdf5Handle file(H5Fopen(path.c_str(), H5F_ACC_RDWR, for_writing(serial_access())));
  write_or_abort(comm, path, [&] {
    // A killed run may have indexed chunks beyond the end that it had recorded. This takes them in.
    check_hdf5(H5Fincrement_filesize(file, 0));
    flush_file(file);
    for (const auto& [name, rows] : rows_to_keep(layout, kept)) {
      if (rows_of(file, name) > rows) set_rows(open_dataset(file, name), rows);
    }
    restore_last_time(file, kept.snapshots);
    renew_attributes(file, layout.attributes);
    file.close();
  });
}

}  // namespace catmood
