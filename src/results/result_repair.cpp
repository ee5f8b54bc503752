#include "results/result_repair.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "catmood/errors.hpp"
#include "storage/staged_file.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

/// -1 if there is no such dataset.
std::int64_t rows_in(hid_t file, const std::string& name) {
  return has_link(file, name) ? rows_of(open_uncached(file, name)) : -1;
}

/// The number of rows that each growing dataset keeps.
std::vector<std::pair<std::string, std::int64_t>> rows_to_keep(hid_t file,
                                                               const ResultLayout& layout,
                                                               KeptRows kept) {
  std::vector<std::pair<std::string, std::int64_t>> rows;
  for (const std::string& name : layout.snapshot_series()) rows.emplace_back(name, kept.snapshots);
  for (const auto& [name, absent] : optional_datasets) {
    if (const std::int64_t present = rows_in(file, name); present >= 0)
      rows.emplace_back(name, std::min(present, kept.snapshots));
  }
  if (!layout.probes.empty()) rows.emplace_back("probes/time", kept.probe_samples);
  for (const std::string& name : layout.probe_series()) rows.emplace_back(name, kept.probe_samples);
  return rows;
}

/// A dataset cannot once h5repack or a script has compressed it, or fixed its length.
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
  if (rows_in(file, "time") != kept.snapshots)
    throw InputError(fmt::format("another run has just changed {}. Try again.", path));
  H5F_info2_t info{};
  check_hdf5(H5Fget_info2(file, &info));
  if (info.super.version > 2) throw refusal("it has been rewritten in a newer HDF5 format");
  auto series = rows_to_keep(file, layout, kept);
  series.emplace_back("time", kept.snapshots);
  for (const auto& [name, rows] : series) {
    if (rows_in(file, name) < rows) throw refusal("/" + name + " is missing or too short");
    if (!can_grow(open_uncached(file, name)))
      throw refusal("/" + name + " has been compressed, or given a fixed length");
  }
}

/// The first release could be killed between the new length of /time and the index of its chunk.
void restore_last_time(hid_t file, std::int64_t snapshots) {
  const Block last{snapshots - 1, 1, 0, 1};
  double time = 0;
  read_block(open_uncached(file, "state/ledger"), last, &time);
  write_block(open_uncached(file, "time"), last, &time);
}

/// The new attribute gets its name only once it is whole on the disk.
void replace_attribute(StagedFile& file, const std::string& name, const Value& value) {
  write_attribute(file, unfinished_attribute, value);
  file.commit();
  delete_attribute(file, name);
  check_hdf5(H5Arename(file, unfinished_attribute, name.c_str()));
  file.commit();
}

void renew_attributes(StagedFile& file, const NamedValues& attributes) {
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

void prepare_for_appending(const std::string& path, const ResultLayout& layout, KeptRows kept) {
  const SilentHdf5 silent;
  require_appendable(path, layout, kept);
  StagedFile file(path, StagedFile::Mode::extend);
  // The first release may have indexed chunks beyond the end that it had recorded when it was
  // killed. This takes them in.
  check_hdf5(H5Fincrement_filesize(file, 0));
  restore_last_time(file, kept.snapshots);
  renew_attributes(file, layout.attributes);
  file.commit();
  for (const auto& [name, rows] : rows_to_keep(file, layout, kept)) {
    if (rows_in(file, name) > rows) set_rows(file.dataset(name), rows);
  }
  file.commit_removal();
  file.close();
}

void annotate_state(const std::string& path, const NamedValues& attributes) {
  const SilentHdf5 silent;
  StagedFile file(path, StagedFile::Mode::extend);
  {
    const Hdf5Handle state(H5Gopen2(file, "state", H5P_DEFAULT));
    for (const auto& [name, value] : attributes) write_attribute(state, name, value);
  }
  file.close();
}

}  // namespace catmood
