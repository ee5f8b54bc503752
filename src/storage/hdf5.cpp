#include "storage/hdf5.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <optional>

#include "catmood/errors.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

struct Selection {
  Hdf5Handle memory;
  Hdf5Handle file;
};

/// Entries past the dataset's dimensions do not count.
Selection select_slab(hid_t dataset, std::array<Range, 3> slab) {
  std::array<hsize_t, 3> start{};
  std::array<hsize_t, 3> count{};
  for (std::size_t i = 0; i < slab.size(); ++i) {
    start[i] = static_cast<hsize_t>(slab[i].begin);
    count[i] = static_cast<hsize_t>(slab[i].size());
  }
  Hdf5Handle file(H5Dget_space(dataset));
  const int rank = check_hdf5(H5Sget_simple_extent_ndims(file));
  if (rank < 1 || rank > 3) throw LibraryError("a dataset has the wrong number of dimensions");
  // With the same shape on both sides HDF5 maps whole chunks, not single values.
  Hdf5Handle memory(H5Screate_simple(rank, count.data(), nullptr));
  check_hdf5(
      H5Sselect_hyperslab(file, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr));
  return {std::move(memory), std::move(file)};
}

/// Calls transfer(selection, offset among the values) for the rectangles that make up a block.
template <class Transfer>
void for_each_slab(hid_t dataset, const Block& block, Transfer transfer) {
  const Range rows{block.first_row, block.first_row + block.rows};
  const Range columns{block.first_column, block.first_column + block.columns};
  const std::vector<hsize_t> shape = shape_of(dataset);
  if (shape.size() < 3) {
    transfer(select_slab(dataset, {rows, columns}), 0);
    return;
  }
  const auto width = std::max<Index>(static_cast<Index>(shape[2]), 1);
  const bool whole = columns.begin % width == 0 && columns.end % width == 0;
  for (Index row = rows.begin; row < rows.end; row += whole ? rows.size() : 1) {
    for (Index first = columns.begin; first < columns.end;) {
      const Index left = first % width;
      const Index lines = std::max<Index>(left == 0 ? (columns.end - first) / width : 0, 1);
      const Range along{left, std::min(width, left + columns.end - first)};
      transfer(select_slab(dataset, {whole ? rows : Range{row, row + 1},
                                     Range{0, lines}.moved(first / width), along}),
               (row - rows.begin) * columns.size() + first - columns.begin);
      first += lines * along.size();
    }
  }
}

void read_selection(hid_t dataset, const Selection& selection, double* values) {
  check_hdf5(
      H5Dread(dataset, H5T_NATIVE_DOUBLE, selection.memory, selection.file, H5P_DEFAULT, values));
}

std::string read_string(hid_t attribute, hid_t type) {
  if (check_hdf5(H5Tis_variable_str(type)) == 0) {
    std::string text(H5Tget_size(type), '\0');
    check_hdf5(H5Aread(attribute, type, text.data()));
    text.resize(std::strlen(text.c_str()));
    return text;
  }
  char* characters = nullptr;
  check_hdf5(H5Aread(attribute, type, static_cast<void*>(&characters)));
  std::string text = characters != nullptr ? characters : "";
  H5free_memory(characters);
  return text;
}

std::optional<Value> read_value(hid_t attribute) {
  const Hdf5Handle type(H5Aget_type(attribute));
  if (H5Sget_simple_extent_npoints(Hdf5Handle(H5Aget_space(attribute))) != 1) return std::nullopt;
  const auto number = [&](auto value, hid_t native) {
    check_hdf5(H5Aread(attribute, native, &value));
    return value;
  };
  switch (H5Tget_class(type)) {
    case H5T_INTEGER:
      return number(std::int64_t{0}, H5T_NATIVE_INT64);
    case H5T_FLOAT:
      return number(0.0, H5T_NATIVE_DOUBLE);
    case H5T_STRING:
      return read_string(attribute, type);
    default:
      return std::nullopt;
  }
}

}  // namespace

void throw_hdf5_error() {
  std::string message = "unknown error";
  const auto take_innermost = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, take_innermost, &message);
  // Its file drivers bury the system's message among addresses and counts.
  constexpr std::string_view label = "error message = '";
  if (const std::size_t at = message.find(label); at != std::string::npos) {
    const std::size_t start = at + label.size();
    message = message.substr(start, message.find('\'', start) - start);
  }
  throw LibraryError("HDF5: " + message);
}

SilentHdf5::SilentHdf5() {
  H5Eget_auto2(H5E_DEFAULT, &printer_, &data_);
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

void flush_file(hid_t object) { check_hdf5(H5Fflush(object, H5F_SCOPE_GLOBAL)); }

Hdf5Handle serial_access() {
  Hdf5Handle access(H5Pcreate(H5P_FILE_ACCESS));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MINOR == 10 && H5_VERSION_GE(1, 10, 7))
  check_hdf5(H5Pset_file_locking(access, false, true));
#endif
  return access;
}

Hdf5Handle for_writing(Hdf5Handle access) {
  check_hdf5(H5Pset_libver_bounds(access, H5F_LIBVER_EARLIEST, H5F_LIBVER_V18));
  return access;
}

Hdf5Handle open_uncached(hid_t file, const std::string& dataset) {
  const Hdf5Handle access(H5Pcreate(H5P_DATASET_ACCESS));
  check_hdf5(H5Pset_chunk_cache(access, 0, 0, 1));
  return Hdf5Handle(H5Dopen2(file, dataset.c_str(), access));
}

std::uint64_t address_of(hid_t object) {
#if H5_VERSION_GE(1, 12, 0)
  H5O_info2_t info{};
  haddr_t address = HADDR_UNDEF;
  check_hdf5(H5Oget_info3(object, &info, H5O_INFO_BASIC));
  check_hdf5(H5VLnative_token_to_addr(object, info.token, &address));
  return address;
#else
  H5O_info_t info{};
  check_hdf5(H5Oget_info2(object, &info, H5O_INFO_BASIC));
  return info.addr;
#endif
}

bool holds_doubles(hid_t dataset) {
  const Hdf5Handle type(H5Dget_type(dataset));
  return H5Tget_class(type) == H5T_FLOAT && H5Tget_size(type) == sizeof(double);
}

std::vector<hsize_t> shape_of(hid_t dataset) {
  const Hdf5Handle space(H5Dget_space(dataset));
  std::vector<hsize_t> shape(
      static_cast<std::size_t>(check_hdf5(H5Sget_simple_extent_ndims(space))));
  check_hdf5(H5Sget_simple_extent_dims(space, shape.data(), nullptr));
  return shape;
}

std::int64_t rows_of(hid_t dataset) {
  const std::vector<hsize_t> shape = shape_of(dataset);
  return shape.empty() ? -1 : static_cast<std::int64_t>(shape[0]);
}

std::int64_t columns_of(hid_t dataset) {
  const std::vector<hsize_t> shape = shape_of(dataset);
  hsize_t columns = 1;
  for (std::size_t i = 1; i < shape.size(); ++i) columns *= shape[i];
  return static_cast<std::int64_t>(columns);
}

void set_rows(hid_t dataset, std::int64_t rows) {
  std::vector<hsize_t> shape = shape_of(dataset);
  shape.at(0) = static_cast<hsize_t>(rows);
  check_hdf5(H5Dset_extent(dataset, shape.data()));
}

void write_block(hid_t dataset, const Block& block, const double* values) {
  for_each_slab(dataset, block, [&](const Selection& selection, Index offset) {
    check_hdf5(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, selection.memory, selection.file, H5P_DEFAULT,
                        values + offset));
  });
}

void read_block(hid_t dataset, const Block& block, double* values) {
  if (block.rows * block.columns == 0) return;
  for_each_slab(dataset, block, [&](const Selection& selection, Index offset) {
    read_selection(dataset, selection, values + offset);
  });
}

void read_box(hid_t dataset, std::int64_t row, Box cells, double* values) {
  read_selection(dataset, select_slab(dataset, {Range{row, row + 1}, cells.rows, cells.columns}),
                 values);
}

NamedValues read_attributes(hid_t object) {
  std::vector<std::string> names;
  const auto list = [](hid_t, const char* name, const H5A_info_t*, void* found) -> herr_t {
    static_cast<std::vector<std::string>*>(found)->emplace_back(name);
    return 0;
  };
  check_hdf5(H5Aiterate2(object, H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, list, &names));
  NamedValues values;
  std::erase(names, unfinished_attribute);
  for (const std::string& name : names) {
    if (const auto value = read_value(Hdf5Handle(H5Aopen(object, name.c_str(), H5P_DEFAULT))))
      values[name] = *value;
  }
  return values;
}

void write_attribute(hid_t object, const std::string& name, const Value& value) {
  const auto write = [&](hid_t type, const void* content) {
    const Hdf5Handle space(H5Screate(H5S_SCALAR));
    const Hdf5Handle attribute(
        H5Acreate2(object, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT));
    check_hdf5(H5Awrite(attribute, type, content));
  };
  if (const auto* whole = std::get_if<std::int64_t>(&value)) write(H5T_NATIVE_INT64, whole);
  if (const auto* real = std::get_if<double>(&value)) write(H5T_NATIVE_DOUBLE, real);
  if (const auto* text = std::get_if<std::string>(&value)) {
    const Hdf5Handle type(H5Tcopy(H5T_C_S1));
    check_hdf5(H5Tset_size(type, H5T_VARIABLE));
    check_hdf5(H5Tset_cset(type, H5T_CSET_UTF8));
    const std::string valid = as_utf8(*text);
    const char* const characters = valid.c_str();
    write(type, static_cast<const void*>(&characters));
  }
}

void delete_attribute(hid_t object, const std::string& name) {
  if (check_hdf5(H5Aexists(object, name.c_str())) > 0) check_hdf5(H5Adelete(object, name.c_str()));
}

}  // namespace catmood
