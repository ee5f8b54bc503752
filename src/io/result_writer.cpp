#include "io/result_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "catmood/errors.hpp"
#include "io/files.hpp"
#include "io/write_guard.hpp"

namespace catmood {
namespace {

constexpr std::int64_t cells_a_write = 1 << 19;

/// An upper bound on what the file grows by when a dataset gets that many rows.
double growth(hid_t dataset, std::int64_t rows, double index_node_bytes) {
  const std::vector<hsize_t> shape = shape_of(dataset);
  std::array<hsize_t, 2> chunk{1, 1};
  check_hdf5(H5Pget_chunk(Hdf5Handle(H5Dget_create_plist(dataset)), 2, chunk.data()));
  const auto chunks = [](hsize_t length, hsize_t size) {
    const hsize_t count = (length + size - 1) / size;
    return static_cast<double>(count);
  };
  const double added = (chunks(static_cast<hsize_t>(rows), chunk[0]) - chunks(shape[0], chunk[0])) *
                       (shape.size() == 2 ? chunks(shape[1], chunk[1]) : 1);
  if (added <= 0) return 0;
  const std::size_t chunk_bytes =
      chunk[0] * chunk[1] * H5Tget_size(Hdf5Handle(H5Dget_type(dataset)));
  return added * static_cast<double>(chunk_bytes) + (shape[0] == 0 ? 1 : 2) * index_node_bytes;
}

}  // namespace

ResultWriter::ResultWriter(const Comm& comm, std::string path, ResultLayout layout, Range own_cells)
    : comm_(comm),
      path_(std::move(path)),
      layout_(std::move(layout)),
      own_cells_(own_cells),
      largest_patch_(comm.reduced<std::int64_t>(own_cells.size(), MPI_MAX)),
      snapshot_series_(layout_.snapshot_series()),
      probe_series_(layout_.probe_series()),
      buffer_(static_cast<std::size_t>(std::min(largest_patch_, cells_a_write))) {
  require_access();
  write_or_abort(comm_, path_, [&] { open(); });
}

ResultWriter::~ResultWriter() {
  write_or_abort(comm_, path_, [&] {
    datasets_.clear();
    file_.close();
  });
}

void ResultWriter::require_access() const {
  comm_.together([&] {
    MPI_File file = MPI_FILE_NULL;
    if (MPI_File_open(MPI_COMM_SELF, path_.c_str(), MPI_MODE_RDWR, MPI_INFO_NULL, &file) ==
        MPI_SUCCESS) {
      check_mpi(MPI_File_close(&file));
      return;
    }
    throw RunError(fmt::format("rank {} cannot open {} through MPI-IO.\n{}", comm_.rank(), path_,
                               path_.find(':') != std::string::npos
                                   ? "Some MPI libraries refuse a colon in a path."
                                   : "The folder must be one that all nodes share."));
  });
}

void ResultWriter::open() {
  const Hdf5Handle access = for_writing(Hdf5Handle(H5Pcreate(H5P_FILE_ACCESS)));
  check_hdf5(H5Pset_fapl_mpio(access, comm_.handle(), MPI_INFO_NULL));
  check_hdf5(H5Pset_all_coll_metadata_ops(access, true));
  // One writer of metadata keeps HDF5's order of writes, which is what makes a kill harmless.
  H5AC_cache_config_t cache{};
  cache.version = H5AC__CURR_CACHE_CONFIG_VERSION;
  check_hdf5(H5Pget_mdc_config(access, &cache));
  cache.metadata_write_strategy = H5AC_METADATA_WRITE_STRATEGY__PROCESS_0_ONLY;
  check_hdf5(H5Pset_mdc_config(access, &cache));
  collective_ = Hdf5Handle(H5Pcreate(H5P_DATASET_XFER));
  check_hdf5(H5Pset_dxpl_mpio(collective_, H5FD_MPIO_COLLECTIVE));
  file_ = Hdf5Handle(H5Fopen(path_.c_str(), H5F_ACC_RDWR, access));
  abort_on_mpi_io_errors(file_);

  std::vector<std::string> names = snapshot_series_;
  names.insert(names.end(), {"x", "time"});
  names.insert(names.end(), probe_series_.begin(), probe_series_.end());
  if (!probe_series_.empty()) names.emplace_back("probes/time");
  for (const std::string& name : names)
    datasets_[name] = Hdf5Handle(H5Dopen2(file_, name.c_str(), H5P_DEFAULT));
  snapshots_ = static_cast<std::int64_t>(shape_of(datasets_.at("time"))[0]);
}

void ResultWriter::append(const Ledger& ledger, std::span<const Column> columns) {
  reserve(snapshot_series_, "time", snapshots_ + 1);
  write_or_abort(comm_, path_, [&] {
    if (snapshots_ == 0) {
      write_cells({"x", [&](std::int64_t first, std::span<double> values) {
                     for (double& x : values) x = layout_.grid.centre(own_cells_.begin + first++);
                   }});
    }
    for (const Column& column : columns) {
      set_rows(datasets_.at(column.name), snapshots_ + 1);
      write_cells(column);
    }
    const auto step = static_cast<double>(ledger.step);
    write_rows("step", snapshots_, 1, &step);
    write_rows("state/ledger", snapshots_, 1, ledger.row().data());
    commit("time", snapshots_, std::span(&ledger.time, 1));
  });
  ++snapshots_;
}

void ResultWriter::append(const ProbeSamples& samples) {
  const auto rows = static_cast<std::int64_t>(samples.times.size());
  if (rows == 0) return;
  reserve(probe_series_, "probes/time", samples.first + rows);
  write_or_abort(comm_, path_, [&] {
    for (std::size_t i = 0; i < probe_series_.size(); ++i)
      write_rows(probe_series_[i], samples.first, rows, samples.series[i].data());
    commit("probes/time", samples.first, samples.times);
  });
}

void ResultWriter::reserve(const std::vector<std::string>& names, const std::string& clock,
                           std::int64_t rows) {
  double bytes = 0;
  write_or_abort(comm_, path_, [&] {
    unsigned half_width = 0;
    check_hdf5(H5Pget_istore_k(Hdf5Handle(H5Fget_create_plist(file_)), &half_width));
    const double node_bytes = 80.0 * half_width + 4096;
    bytes = growth(datasets_.at(clock), rows, node_bytes);
    for (const std::string& name : names) bytes += growth(datasets_.at(name), rows, node_bytes);
  });
  if (bytes > 0) comm_.on_root([&] { reserve_space(path_, bytes); });
}

void ResultWriter::write_rows(const std::string& name, std::int64_t first_row, std::int64_t rows,
                              const double* values) {
  set_rows(datasets_.at(name), first_row + rows);
  const std::vector<hsize_t> shape = shape_of(datasets_.at(name));
  const auto columns = static_cast<std::int64_t>(shape.size() == 2 ? shape[1] : 1);
  const double nothing = 0;
  write_block(datasets_.at(name), {first_row, comm_.is_root() ? rows : 0, 0, columns},
              comm_.is_root() ? values : &nothing, collective_);
}

void ResultWriter::commit(const std::string& clock, std::int64_t first_row,
                          std::span<const double> times) {
  flush_file(file_);
  // The flush has cut off the space that was claimed for the clock.
  reserve({}, clock, first_row + std::ssize(times));
  write_rows(clock, first_row, std::ssize(times), times.data());
  flush_file(file_);
}

void ResultWriter::write_cells(const Column& column) {
  // All ranks make the same number of calls, though the last may be empty for some.
  for (std::int64_t first = 0; first < largest_patch_; first += cells_a_write) {
    const std::int64_t count =
        std::clamp<std::int64_t>(own_cells_.size() - first, 0, cells_a_write);
    const std::int64_t cell = own_cells_.begin + first;
    column.fill(first, std::span(buffer_).first(static_cast<std::size_t>(count)));
    const Block block =
        column.name == "x" ? Block{cell, count, 0, 1} : Block{snapshots_, 1, cell, count};
    write_block(datasets_.at(column.name), block, buffer_.data(), collective_);
  }
}

}  // namespace catmood
