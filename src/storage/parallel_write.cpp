#include "storage/parallel_write.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <filesystem>

#include "catmood/errors.hpp"

namespace catmood {
namespace {

class MpiInfo {
 public:
  explicit MpiInfo(const IoHints& hints) {
    check_mpi(MPI_Info_create(&info_));
    // MpiSession lowers this priority, to avoid shared file pointers. It acts only with the hint.
    if (std::getenv("OMPI_MCA_sharedfp_individual_priority") != nullptr)
      check_mpi(MPI_Info_set(info_, "OMPIO_SHAREDFP_RELAXED_ORDERING", "true"));
    for (const auto& [key, value] : hints)
      check_mpi(MPI_Info_set(info_, key.c_str(), value.c_str()));
  }
  MpiInfo(const MpiInfo&) = delete;
  MpiInfo& operator=(const MpiInfo&) = delete;
  ~MpiInfo() { MPI_Info_free(&info_); }

  operator MPI_Info() const { return info_; }  // NOLINT(google-explicit-constructor)

 private:
  MPI_Info info_ = MPI_INFO_NULL;
};

/// MPI keeps the system's reason to itself, and a short write has none.
std::string likely_cause(const LibraryError& error, const std::string& path) {
  if (errno == ENOSPC || errno == EDQUOT || errno == EFBIG || errno == EIO)
    return std::strerror(errno);
  return fmt::format("{}.\nThe disk or a quota may be full.{}", error.what(),
                     path.find(':') != std::string::npos
                         ? " And some MPI libraries refuse a colon in a path."
                         : "");
}

/// Collective. Turns a library's error on any rank into a RunError on all.
void on_all_or_none(const Comm& comm, const std::string& path, const std::function<void()>& work) {
  comm.together([&] {
    errno = 0;
    try {
      work();
    } catch (const LibraryError& error) {
      const std::string cause = likely_cause(error, path);
      const std::string rank = comm.size() > 1 ? fmt::format(" from rank {}", comm.rank()) : "";
      throw RunError(fmt::format("cannot write {}{}: {}", path, rank, cause));
    }
  });
}

/// For HDF5's collective calls. After a failure in one, the other ranks may be waiting within it.
void or_abort(const Comm& comm, const std::string& path, const std::function<void()>& work) {
  try {
    work();
  } catch (const LibraryError& error) {
    abort_job(comm, fmt::format("cannot write {}: {}\nThe snapshots that were complete are intact.",
                                path, error.what()));
  }
}

// As a file closes, the first rank writes its superblock again, unchanged. If that fails, it must
// not wait in MPI_File_close for ranks that wait for it in a broadcast. From HDF5 1.14.5 on, one
// strategy for writing metadata prevents that.
constexpr bool closes_safely = H5_VERSION_GE(1, 14, 5);

/// Before that version, HDF5 gets an MPI file of this rank alone to close. Every rank does so,
/// since HDF5 also frees its communicator, and all must do that and the collective close in one
/// order.
void close_together(const Comm& comm, const std::string& path, MPI_Info info, Hdf5Handle& file) {
  MPI_File shared = MPI_FILE_NULL;
  if (!closes_safely && comm.size() > 1) {
    void* handle = nullptr;
    check_hdf5(H5Fget_vfd_handle(file, H5P_DEFAULT, &handle));
    check_mpi(MPI_File_open(MPI_COMM_SELF, path.c_str(), MPI_MODE_RDWR, info, &shared));
    std::swap(shared, *static_cast<MPI_File*>(handle));
  }
  file.close();
  if (shared != MPI_FILE_NULL) check_mpi(MPI_File_close(&shared));
}

/// With room for the index of half a million chunks. The cache takes memory only as it fills.
void configure_metadata_cache(hid_t access) {
  H5AC_cache_config_t cache{};
  cache.version = H5AC__CURR_CACHE_CONFIG_VERSION;
  check_hdf5(H5Pget_mdc_config(access, &cache));
  cache.initial_size = cache.max_size;
  if (closes_safely) cache.metadata_write_strategy = H5AC_METADATA_WRITE_STRATEGY__PROCESS_0_ONLY;
  check_hdf5(H5Pset_mdc_config(access, &cache));
}

/// Collective. The first rank reads the dataset's header and index, and sends them to the others.
Hdf5Handle open_together(const Comm& comm, hid_t file, std::int64_t address) {
  const Hdf5Handle access(H5Pcreate(H5P_DATASET_ACCESS));
  check_hdf5(H5Pset_all_coll_metadata_ops(access, true));
  // Unlike an address, a reference is opened with an access list.
  const auto reference = static_cast<hobj_ref_t>(address);
  Hdf5Handle dataset(H5Rdereference2(file, access, H5R_OBJECT, &reference));
  if (comm.size() == 1) return dataset;
  // In a write each rank would read the index by itself. To measure it brings it into the cache.
#if H5_VERSION_GE(1, 12, 0)
  H5O_native_info_t sizes{};
  check_hdf5(H5Oget_native_info_by_name(dataset, ".", &sizes, H5O_NATIVE_INFO_META_SIZE, access));
#else
  H5O_info_t sizes{};
  check_hdf5(H5Oget_info_by_name2(dataset, ".", &sizes, H5O_INFO_META_SIZE, access));
#endif
  return dataset;
}

}  // namespace

void create_through_mpi(const std::string& path, const IoHints& hints) {
  std::filesystem::remove(path);
  on_all_or_none(Comm(MPI_COMM_SELF), path, [&] {
    MPI_File file = MPI_FILE_NULL;
    check_mpi(MPI_File_open(MPI_COMM_SELF, path.c_str(), MPI_MODE_RDWR | MPI_MODE_CREATE,
                            MpiInfo(hints), &file));
    check_mpi(MPI_File_close(&file));
  });
}

void require_shared(const Comm& comm, const std::string& path) {
  comm.together([&] {
    if (access(path.c_str(), R_OK | W_OK) == 0) return;
    throw RunError(
        fmt::format("rank {} cannot open {}: {}.\nThe folder must be one that all nodes share.",
                    comm.rank(), path, std::strerror(errno)));
  });
}

void write_in_parallel(const Comm& comm, const std::string& path, const IoHints& hints,
                       std::span<const std::int64_t> addresses,
                       const std::function<void(std::size_t which, hid_t dataset)>& fill) {
  const SilentHdf5 silent;
  const MpiInfo info(hints);
  const Hdf5Handle access = for_writing(Hdf5Handle(H5Pcreate(H5P_FILE_ACCESS)));
  check_hdf5(H5Pset_fapl_mpio(access, comm.handle(), info));
  check_hdf5(H5Pset_all_coll_metadata_ops(access, true));
  configure_metadata_cache(access);
  Hdf5Handle file;
  on_all_or_none(comm, path,
                 [&] { file = Hdf5Handle(H5Fopen(path.c_str(), H5F_ACC_RDWR, access)); });
  std::exception_ptr failure;
  const auto attempt = [&](const std::function<void()>& work) {
    try {
      on_all_or_none(comm, path, work);
    } catch (const std::runtime_error&) {
      if (!failure) failure = std::current_exception();
    }
  };
  for (std::size_t which = 0; which < addresses.size() && !failure; ++which) {
    Hdf5Handle dataset;
    or_abort(comm, path, [&] { dataset = open_together(comm, file, addresses[which]); });
    attempt([&] { fill(which, dataset); });
  }
  // Network file systems report a full quota only here. After a failure, it leaves closing nothing
  // to settle among the ranks.
  attempt([&] { flush_file(file); });
  or_abort(comm, path, [&] { close_together(comm, path, info, file); });
  if (failure) std::rethrow_exception(failure);
}

}  // namespace catmood
