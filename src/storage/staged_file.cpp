#include "storage/staged_file.hpp"

#include <exception>
#include <limits>
#include <new>

namespace catmood {
namespace {

using Kind = StagedWrites::Kind;

constexpr hsize_t page_bytes = 4096;
constexpr hsize_t smallest_aligned_block = 1024;

struct DriverFile {
  H5FD_t base;
  StagedFile::Disk* disk;
};

StagedFile::Disk& disk_of(const H5FD_t* file) {
  return *reinterpret_cast<const DriverFile*>(file)->disk;
}

/// No exception may unwind through HDF5's C frames.
template <class Result, class Work>
Result unless_it_throws(Work work, Result failure) noexcept {
  try {
    return work();
  } catch (const std::exception&) {
    return failure;
  }
}

Kind kind_of(H5FD_mem_t type) {
  switch (type) {
    case H5FD_MEM_SUPER:
      return Kind::superblock;
    case H5FD_MEM_BTREE:
      return Kind::index_node;
    case H5FD_MEM_DRAW:
    case H5FD_MEM_GHEAP:
      return Kind::values;
    default:
      return Kind::header;
  }
}

Hdf5Handle register_driver() {
  H5FD_class_t driver{};
#ifdef H5FD_CLASS_VERSION
  driver.version = H5FD_CLASS_VERSION;
  driver.value = 511;  // in the range that HDF5 leaves to private drivers
#endif
  driver.name = "catmood";
  driver.maxaddr = std::numeric_limits<std::int64_t>::max();
  driver.fc_degree = H5F_CLOSE_WEAK;
  driver.fapl_size = sizeof(DriverFile);
  driver.open = [](const char*, unsigned, hid_t access, haddr_t) {
    const auto* const pattern = static_cast<const DriverFile*>(H5Pget_driver_info(access));
    pattern->disk->end = 0;
    return reinterpret_cast<H5FD_t*>(new (std::nothrow) DriverFile(*pattern));
  };
  driver.close = [](H5FD_t* file) {
    delete reinterpret_cast<DriverFile*>(file);
    return 0;
  };
  driver.query = [](const H5FD_t*, unsigned long* features) {
    *features = H5FD_FEAT_SUPPORTS_SWMR_IO;  // H5Fincrement_filesize asks for it
    return 0;
  };
  driver.get_eoa = [](const H5FD_t* file, H5FD_mem_t) { return disk_of(file).end; };
  driver.set_eoa = [](H5FD_t* file, H5FD_mem_t, haddr_t end) {
    disk_of(file).end = end;
    return 0;
  };
  driver.get_eof = [](const H5FD_t* file, H5FD_mem_t) {
    return unless_it_throws<haddr_t>([&] { return disk_of(file).writes.size_on_disk(); },
                                     HADDR_UNDEF);
  };
  driver.read = [](H5FD_t* file, H5FD_mem_t, hid_t, haddr_t at, std::size_t size, void* bytes) {
    const auto read = [&] {
      disk_of(file).writes.read(at, {static_cast<char*>(bytes), size});
      return 0;
    };
    return unless_it_throws(read, -1);
  };
  driver.write = [](H5FD_t* file, H5FD_mem_t type, hid_t, haddr_t at, std::size_t size,
                    const void* bytes) {
    const auto stage = [&] {
      disk_of(file).writes.add(kind_of(type), at, {static_cast<const char*>(bytes), size});
      return 0;
    };
    return unless_it_throws(stage, -1);
  };
  return Hdf5Handle(H5FDregister(&driver));
}

/// It has no name, so no reader finds it.
Hdf5Handle new_spare_dataset(hid_t file, hsize_t bytes) {
  const Hdf5Handle creation(H5Pcreate(H5P_DATASET_CREATE));
  check_hdf5(H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY));
  check_hdf5(H5Pset_obj_track_times(creation, false));
  const Hdf5Handle space(H5Screate_simple(1, &bytes, nullptr));
  return Hdf5Handle(H5Dcreate_anon(file, H5T_NATIVE_CHAR, space, creation, H5P_DEFAULT));
}

}  // namespace

StagedFile::StagedFile(const std::string& path, Mode mode)
    : disk_(path), driver_(register_driver()) {
  const Hdf5Handle access = for_writing(Hdf5Handle(H5Pcreate(H5P_FILE_ACCESS)));
  const DriverFile pattern{{}, &disk_};
  check_hdf5(H5Pset_driver(access, driver_, &pattern));
  // A node of an index then lies within one page, whose write no kill can cut.
  check_hdf5(H5Pset_alignment(access, smallest_aligned_block, page_bytes));
  if (mode == Mode::create) {
    file_ = Hdf5Handle(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access));
  } else {
    file_ = Hdf5Handle(H5Fopen(path.c_str(), H5F_ACC_RDWR, access));
    disk_.writes.start_from(disk_.end);
  }
}

Hdf5Handle StagedFile::dataset(const std::string& name) const { return open_uncached(file_, name); }

void StagedFile::commit(hid_t clock) {
  flush_file(file_);
  disk_.writes.publish_contents(disk_.end);
  disk_.writes.publish_headers(clock < 0 ? std::nullopt
                                         : std::optional(user_block() + address_of(clock)));
}

void StagedFile::commit_removal() {
  flush_file(file_);
  disk_.writes.publish_headers();
  disk_.writes.publish_contents(disk_.end);
}

void StagedFile::close() {
  spare_ = {};
  file_.close();
  disk_.writes.publish_contents(disk_.end);
  disk_.writes.publish_headers();
}

std::vector<std::int64_t> StagedFile::prepare(std::span<const hid_t> datasets) {
  flush_file(file_);
  // A header holds its dataset's shape and the address of its index, and works from any place.
  std::vector<char> copies;
  std::vector<std::int64_t> addresses;
  for (const hid_t dataset : datasets) {
    const auto header = disk_.writes.header_at(user_block() + address_of(dataset));
    if (header.empty()) throw std::logic_error("a dataset has not grown");
    addresses.push_back(std::ssize(copies));
    copies.insert(copies.end(), header.begin(), header.end());
  }
  if (spare_ < 0 || shape_of(spare_)[0] != copies.size())
    spare_ = new_spare_dataset(file_, copies.size());
  check_hdf5(H5Dwrite(spare_, H5T_NATIVE_CHAR, H5S_ALL, H5S_ALL, H5P_DEFAULT, copies.data()));
  flush_file(file_);
  disk_.writes.publish_contents(disk_.end);
  for (std::int64_t& address : addresses)
    address += static_cast<std::int64_t>(H5Dget_offset(spare_) - user_block());
  return addresses;
}

std::uint64_t StagedFile::user_block() const {
  hsize_t bytes = 0;
  check_hdf5(H5Pget_userblock(Hdf5Handle(H5Fget_create_plist(file_)), &bytes));
  return bytes;
}

}  // namespace catmood
