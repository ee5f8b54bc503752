#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "runtime/comm.hpp"
#include "storage/hdf5.hpp"

namespace catmood {

/// Keys and values for MPI-IO.
using IoHints = std::vector<std::pair<std::string, std::string>>;

/// One rank. Replaces the file by an empty one. Hints on striping act only here.
void create_through_mpi(const std::string& path, const IoHints& hints);

/// Collective. Throws RunError unless every rank may write to the file. MPI would hang on it.
void require_shared(const Comm& comm, const std::string& path);

/// Collective. Opens the datasets at those addresses through parallel HDF5, one after the other,
/// for `fill`. They must have their space already. Only the first rank reads from the file. Throws
/// RunError unless every rank's values have reached the disk.
///
/// `fill` must write independently. Open MPI's collective writers drop errors, or hang on them.
void write_in_parallel(const Comm& comm, const std::string& path, const IoHints& hints,
                       std::span<const std::int64_t> addresses,
                       const std::function<void(std::size_t which, hid_t dataset)>& fill);

}  // namespace catmood
