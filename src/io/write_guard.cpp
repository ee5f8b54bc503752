#include "io/write_guard.hpp"

#include <fmt/format.h>

#include <utility>

#include "catmood/errors.hpp"
#include "io/hdf5.hpp"

namespace catmood {
namespace {

/// The write under way, since an MPI error handler takes no data of ours.
class ActiveWrite {
 public:
  ActiveWrite(const Comm& comm, const std::string& path)
      : comm_(comm), path_(path), outer_(std::exchange(innermost, this)) {}
  ActiveWrite(const ActiveWrite&) = delete;
  ActiveWrite& operator=(const ActiveWrite&) = delete;
  ~ActiveWrite() { innermost = outer_; }

  void guard(const std::function<void()>& work) const {
    try {
      work();
    } catch (const LibraryError& error) {
      abort_job(comm_,
                fmt::format("cannot write {}: {}\nThe snapshots that were complete are intact.",
                            path_, error.what()));
    }
  }

  static inline const ActiveWrite* innermost = nullptr;

 private:
  const Comm& comm_;
  const std::string& path_;
  const ActiveWrite* outer_;
};

// NOLINTNEXTLINE(cert-dcl50-cpp, readability-non-const-parameter): MPI sets the signature
void on_mpi_io_error(MPI_File* /*file*/, int* code, ...) {
  if (ActiveWrite::innermost != nullptr) ActiveWrite::innermost->guard([&] { check_mpi(*code); });
}

}  // namespace

void write_or_abort(const Comm& comm, const std::string& path, const std::function<void()>& work) {
  const SilentHdf5 silent;
  ActiveWrite(comm, path).guard(work);
}

void abort_on_mpi_io_errors(hid_t file) {
  void* mpi_file = nullptr;
  check_hdf5(H5Fget_vfd_handle(file, H5P_DEFAULT, &mpi_file));
  MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
  check_mpi(MPI_File_create_errhandler(on_mpi_io_error, &handler));
  check_mpi(MPI_File_set_errhandler(*static_cast<MPI_File*>(mpi_file), handler));
  check_mpi(MPI_Errhandler_free(&handler));
}

}  // namespace catmood
