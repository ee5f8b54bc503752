#include "results/result_reader.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <utility>

#include "catmood/errors.hpp"
#include "results/checksum.hpp"
#include "results/result_layout.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

/// HDF5 takes a file's size, and then reads what it should be. A run may add to it in between.
Hdf5Handle open_while_growing(const std::string& path) {
  for (std::error_code missing;;) {
    const auto size = std::filesystem::file_size(path, missing);
    try {
      return Hdf5Handle(H5Fopen(path.c_str(), H5F_ACC_RDONLY, serial_access()));
    } catch (const LibraryError&) {
      if (std::filesystem::file_size(path, missing) == size) throw;
    }
  }
}

}  // namespace

template <class Work>
auto ResultReader::explained(Work work) const {
  try {
    return work();
  } catch (const LibraryError& error) {
    throw InputError(fmt::format(
        "{} is damaged or truncated ({}).\nIt has not been changed. Use an intact copy.", path_,
        error.what()));
  }
}

ResultReader::ResultReader(std::string path) : path_(std::move(path)) {
  if (access(path_.c_str(), R_OK) != 0)
    throw InputError(fmt::format("cannot read {}: {}", path_, std::strerror(errno)));
  if (!is_hdf5(path_))
    throw InputError(fmt::format("{} is not an HDF5 file, so not a catmood result", path_));
  explained([&] {
    file_ = open_while_growing(path_);
    attributes_ = read_attributes(file_);
    const bool planar = format_version() == 2;
    if (planar) cells_y_ = rows_of(open("y", 1));
    cells_ = rows_of(open("x", 1));
    snapshots_ = rows_of(open("time", 1));
    if (snapshots_ == 0 || cells_ < 2 || (planar && cells_y_ < 2))
      throw LibraryError("it has no complete snapshot");
  });
}

bool ResultReader::is_hdf5(const std::string& path) {
  constexpr std::string_view signature = "\x89HDF\r\n\x1A\n";
  std::string start(signature.size(), '\0');
  if (std::error_code missing; !std::filesystem::is_regular_file(path, missing)) return false;
  std::ifstream file(path, std::ios::binary);
  // A user block of 512, 1024, ... bytes may come first.
  for (std::streamoff at = 0; file.seekg(at).read(start.data(), signature.size());
       at = std::max<std::streamoff>(2 * at, 512)) {
    if (start == signature) return true;
  }
  return false;
}

std::int64_t ResultReader::format_version() const {
  const auto found = attributes_.find("format_version");
  const auto* const version =
      found == attributes_.end() ? nullptr : std::get_if<std::int64_t>(&found->second);
  if (version != nullptr && *version > newest_format_version) {
    throw InputError(fmt::format(
        "{} has format version {}, and this catmood reads up to {}.\nUse a newer catmood.", path_,
        *version, newest_format_version));
  }
  if (version == nullptr || *version < 1 || !attributes_.contains("catmood_version")) {
    throw InputError(fmt::format(
        "{} is an HDF5 file, but not a catmood result: it lacks format_version or catmood_version",
        path_));
  }
  return *version;
}

std::vector<std::string> ResultReader::fields() const {
  if (!attributes_.contains("fields")) return {};
  return split(value_text(attributes_.at("fields")), ',');
}

double ResultReader::end_near(const std::string& attribute, double edge, double cell_width) const {
  const auto found = attributes_.find(attribute);
  if (found == attributes_.end()) return edge;
  const double stored = parse_number(value_text(found->second)).value_or(edge);
  return std::abs(stored - edge) < cell_width / 4 ? stored : edge;
}

Hdf5Handle ResultReader::open(const std::string& dataset) const {
  if (!has(dataset)) throw LibraryError(fmt::format("it lacks /{}", dataset));
  return open_uncached(file_, dataset);
}

Hdf5Handle ResultReader::open(const std::string& dataset, std::size_t dimensions) const {
  Hdf5Handle handle = open(dataset);
  if (shape_of(handle).size() != dimensions)
    throw LibraryError(fmt::format("/{} has the wrong shape", dataset));
  return handle;
}

bool ResultReader::is_rounded(const std::string& dataset) const {
  return explained([&] {
    const Hdf5Handle handle = open(dataset);
    return H5Tget_class(Hdf5Handle(H5Dget_type(handle))) == H5T_FLOAT && !holds_doubles(handle);
  });
}

std::int64_t ResultReader::width(const std::string& dataset) const {
  return explained(
      [&] { return is_axis(dataset) ? rows_of(open(dataset)) : columns_of(open(dataset)); });
}

void ResultReader::require_doubles(const std::string& dataset) const {
  if (explained([&] { return holds_doubles(open(dataset)); })) return;
  throw InputError(
      fmt::format("{}: /{} is no longer in double precision, so the run cannot go on exactly.\n"
                  "Start a new run from it with -init_file.",
                  path_, dataset));
}

Ledger ResultReader::ledger(std::int64_t snapshot) const {
  if (!has("state")) {
    throw InputError(
        fmt::format("{} lacks the group /state, which a restart needs.\nStart a new run from it "
                    "with -init_file.",
                    path_));
  }
  require_doubles("state/ledger");
  return explained([&] {
    const Hdf5Handle dataset = open("state/ledger", 2);
    std::vector<double> row(std::min<hsize_t>(shape_of(dataset)[1], 1 << 20));
    read_block(dataset, {snapshot, 1, 0, static_cast<std::int64_t>(row.size())}, row.data());
    Ledger ledger = Ledger::from_row(row);
    const auto read_if_there = [&](const char* name, std::span<double> values) {
      if (!has(name)) return;
      const Hdf5Handle table = open(name, 2);
      if (snapshot < rows_of(table))
        read_block(table, {snapshot, 1, 0, std::ssize(values)}, values.data());
    };
    read_if_there(Ledger::tables_dataset, ledger.table_checksums);
    std::array<double, Ledger::counts.size()> counts{};
    read_if_there(Ledger::counts_dataset, counts);
    for (std::size_t i = 0; i < counts.size(); ++i) {
      if (!(counts[i] >= 0 && counts[i] < 0x1p62))
        throw LibraryError("/state/counts holds an impossible value");
      ledger.*Ledger::counts[i] = static_cast<std::int64_t>(counts[i]);
    }
    return ledger;
  });
}

void ResultReader::read_axis(const std::string& axis, std::int64_t first_cell,
                             std::span<double> values) const {
  explained(
      [&] { read_block(open(axis, 1), {first_cell, std::ssize(values), 0, 1}, values.data()); });
}

void ResultReader::read(const std::string& dataset, std::int64_t snapshot, Box cells,
                        std::span<double> values) const {
  explained([&] {
    const Hdf5Handle handle = open(dataset, cells_y_ > 0 ? 3 : 2);
    if (columns_of(handle) != cells_ * std::max<std::int64_t>(cells_y_, 1) ||
        std::cmp_not_equal(shape_of(handle).back(), cells_))
      throw LibraryError(fmt::format("/{} has the wrong shape", dataset));
    if (cells_y_ > 0)
      read_box(handle, snapshot, cells, values.data());
    else
      read_block(handle, {snapshot, 1, cells.columns.begin, cells.columns.size()}, values.data());
  });
}

void ResultReader::read(const std::string& dataset, const Block& block,
                        std::span<double> values) const {
  explained([&] { read_block(open(dataset), block, values.data()); });
}

std::vector<std::string> ResultReader::checksummed() const {
  if (!has(checksums_dataset)) return {};
  return explained([&] {
    const Hdf5Handle table = open(checksums_dataset, 2);
    std::vector<std::string> names = split(value_text(read_attributes(table)["datasets"]), ',');
    if (names.size() != shape_of(table)[1])
      throw LibraryError(fmt::format("/{} does not name its columns", checksums_dataset));
    return names;
  });
}

void ResultReader::read_checksums(std::int64_t first, std::int64_t count,
                                  std::span<double> values) const {
  if (values.empty()) return;
  std::ranges::fill(values, no_checksum);
  explained([&] {
    const Hdf5Handle table = open(checksums_dataset, 2);
    const std::int64_t present = std::clamp<std::int64_t>(rows_of(table) - first, 0, count);
    read_block(table, {first, present, 0, std::ssize(values) / count}, values.data());
  });
}

}  // namespace catmood
