#include "io/parallel_write.hpp"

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
    // Open MPI heeds that priority only with this hint. MpiSession says why it is set.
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

/// As a file closes, the first rank writes its superblock again, unchanged. If that fails, HDF5
/// 1.10.8 leaves the other ranks in a broadcast and waits for them in MPI_File_close. So that rank
/// lets HDF5 close an MPI file of its own, and is then free to end the job.
void close_or_abort(const Comm& comm, const std::string& path, MPI_Info info, Hdf5Handle& file) {
  try {
    MPI_File shared = MPI_FILE_NULL;
    if (comm.is_root() && comm.size() > 1) {
      void* handle = nullptr;
      check_hdf5(H5Fget_vfd_handle(file, H5P_DEFAULT, &handle));
      check_mpi(MPI_File_open(MPI_COMM_SELF, path.c_str(), MPI_MODE_RDWR, info, &shared));
      std::swap(shared, *static_cast<MPI_File*>(handle));
    }
    file.close();
    if (shared != MPI_FILE_NULL) check_mpi(MPI_File_close(&shared));
  } catch (const LibraryError& error) {
    abort_job(comm, fmt::format("cannot write {}: {}\nThe snapshots that were complete are intact.",
                                path, error.what()));
  }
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
                       const std::function<void(hid_t file)>& work) {
  const SilentHdf5 silent;
  const MpiInfo info(hints);
  const Hdf5Handle access = for_writing(Hdf5Handle(H5Pcreate(H5P_FILE_ACCESS)));
  check_hdf5(H5Pset_fapl_mpio(access, comm.handle(), info));
  Hdf5Handle file;
  on_all_or_none(comm, path,
                 [&] { file = Hdf5Handle(H5Fopen(path.c_str(), H5F_ACC_RDWR, access)); });
  const auto fill = [&] { on_all_or_none(comm, path, [&] { work(file); }); };
  // Network file systems report a full quota only here.
  const auto sync = [&] { on_all_or_none(comm, path, [&] { flush_file(file); }); };
  std::exception_ptr failure;
  // Also after a failure, so that closing has nothing left to settle among the ranks.
  for (const std::function<void()>& step : {std::function(fill), std::function(sync)}) {
    try {
      step();
    } catch (const std::runtime_error&) {
      if (!failure) failure = std::current_exception();
    }
  }
  close_or_abort(comm, path, info, file);
  if (failure) std::rethrow_exception(failure);
}

}  // namespace catmood
