#pragma once

#include <hdf5.h>

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "catmood/core/arrays.hpp"
#include "text/named_values.hpp"

namespace catmood {

/// Throws LibraryError with the innermost message of HDF5's error stack.
[[noreturn]] void throw_hdf5_error();

template <class Status>
Status check_hdf5(Status status) {
  if (status < 0) throw_hdf5_error();
  return status;
}

/// Owns an HDF5 identifier of any kind.
class Hdf5Handle {
 public:
  Hdf5Handle() = default;
  explicit Hdf5Handle(hid_t id) : id_(check_hdf5(id)) {}
  Hdf5Handle(Hdf5Handle&& other) noexcept : id_(std::exchange(other.id_, H5I_INVALID_HID)) {}
  Hdf5Handle& operator=(Hdf5Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Hdf5Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }

  /// For a file, whose closing can fail.
  void close() { check_hdf5(H5Idec_ref(std::exchange(id_, H5I_INVALID_HID))); }
  operator hid_t() const { return id_; }  // NOLINT(google-explicit-constructor)

 private:
  hid_t id_ = H5I_INVALID_HID;
};

/// While it lives HDF5 prints no error stack. A host program gets its own setting back.
class SilentHdf5 {
 public:
  SilentHdf5();
  SilentHdf5(const SilentHdf5&) = delete;
  SilentHdf5& operator=(const SilentHdf5&) = delete;
  ~SilentHdf5() { H5Eset_auto2(H5E_DEFAULT, printer_, data_); }

 private:
  H5E_auto2_t printer_ = nullptr;
  void* data_ = nullptr;
};

/// Takes the file or any object in it.
void flush_file(hid_t object);

/// Access by one rank, without HDF5's locks: a reader must not keep a run from going on.
Hdf5Handle serial_access();
/// Keeps to the format of HDF5 1.8. Newer ones mark a file as open, and a kill would leave the
/// mark.
Hdf5Handle for_writing(Hdf5Handle access);

inline bool has_link(hid_t file, const std::string& name) {
  return H5Lexists(file, name.c_str(), H5P_DEFAULT) > 0;
}
/// Without a cache HDF5 reads and writes just the part of a chunk that is asked for.
Hdf5Handle open_uncached(hid_t file, const std::string& dataset);
/// Where an object's header is.
std::uint64_t address_of(hid_t object);

bool holds_doubles(hid_t dataset);
std::vector<hsize_t> shape_of(hid_t dataset);
/// -1 for a scalar.
std::int64_t rows_of(hid_t dataset);
std::int64_t columns_of(hid_t dataset);
void set_rows(hid_t dataset, std::int64_t rows);

/// Rows and columns of a dataset. A dataset of one dimension has one column, and in one of three
/// the columns count through the last two.
struct Block {
  std::int64_t first_row;
  std::int64_t rows;
  std::int64_t first_column;
  std::int64_t columns;
};
void write_block(hid_t dataset, const Block& block, const double* values);
void read_block(hid_t dataset, const Block& block, double* values);
/// From one row of a dataset of three dimensions.
void read_box(hid_t dataset, std::int64_t row, Box cells, double* values);

/// The name of an attribute while it is being written. Nothing reads it.
constexpr const char* unfinished_attribute = "_unfinished";

/// Those that hold one number or one string.
NamedValues read_attributes(hid_t object);
void write_attribute(hid_t object, const std::string& name, const Value& value);
/// If there is one.
void delete_attribute(hid_t object, const std::string& name);

}  // namespace catmood
