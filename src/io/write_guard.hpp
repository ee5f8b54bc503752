#pragma once

#include <hdf5.h>

#include <functional>
#include <string>

#include "support/comm.hpp"

namespace catmood {

/// Ends the job if HDF5 fails in `work`. After a failed write other ranks would hang, and closing
/// the file can crash or ruin it: so the file's handle must live outside `work`.
void write_or_abort(const Comm& comm, const std::string& path, const std::function<void()>& work);

/// For a file opened through MPI-IO. Within write_or_abort, the job then ends in the failing MPI
/// call itself: when one rank's write fails in a flush, HDF5 deadlocks before it returns.
void abort_on_mpi_io_errors(hid_t file);

}  // namespace catmood
