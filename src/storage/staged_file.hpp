#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "storage/hdf5.hpp"
#include "storage/staged_writes.hpp"

namespace catmood {

/// An HDF5 file that one rank changes in steps, each of which a kill leaves done or undone.
/// HDF5 writes to memory only, so it never meets a failing disk, which it would not survive.
/// What has not been published when the file closes is dropped.
class StagedFile {
 public:
  enum class Mode { create, extend };

  /// The file must exist; for Mode::create it is empty.
  StagedFile(const std::string& path, Mode mode);

  operator hid_t() const { return file_; }  // NOLINT(google-explicit-constructor)
  [[nodiscard]] Hdf5Handle dataset(const std::string& name) const;

  /// Publishes what has been added. The dataset `clock` grows last, so that it is never longer
  /// than the others.
  void commit(hid_t clock = H5I_INVALID_HID);
  /// Publishes that datasets have become shorter.
  void commit_removal();
  /// Commits and closes. HDF5 records the file's end only then, unless it has allocated something.
  void close();

  /// The first half of a commit: the new rows get their place on the disk, and no reader sees them.
  /// Returns an address for each of the datasets, at which it can be opened with those rows.
  std::vector<std::int64_t> prepare(std::span<const hid_t> datasets);

  /// What the file driver shares with this class.
  struct Disk {
    explicit Disk(const std::string& path) : writes(path) {}

    StagedWrites writes;
    haddr_t end = 0;
  };

 private:
  /// HDF5 counts addresses from the end of the user block.
  [[nodiscard]] std::uint64_t user_block() const;

  Disk disk_;
  Hdf5Handle driver_;
  Hdf5Handle file_;
  /// Holds the copies of headers that prepare() makes.
  Hdf5Handle spare_;
};

}  // namespace catmood
