#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "results/ledger.hpp"
#include "storage/hdf5.hpp"

namespace catmood {

/// Reads a result file on one rank. Whatever is wrong with the file is an InputError that names it.
class ResultReader {
 public:
  explicit ResultReader(std::string path);

  static bool is_hdf5(const std::string& path);

  [[nodiscard]] const NamedValues& attributes() const { return attributes_; }
  [[nodiscard]] std::vector<std::string> fields() const;
  /// The number of complete snapshots, which is at least one.
  [[nodiscard]] std::int64_t snapshots() const { return snapshots_; }
  /// As in Grid.
  [[nodiscard]] std::int64_t cells() const { return cells_; }
  [[nodiscard]] std::int64_t cells_y() const { return cells_y_; }
  [[nodiscard]] bool is_axis(const std::string& dataset) const {
    return dataset == "x" || (dataset == "y" && cells_y_ > 0);
  }
  /// An end of the domain from its attribute, unless a tool has cut the file to a part of its
  /// cells. Then it is `edge`.
  [[nodiscard]] double end_near(const std::string& attribute, double edge, double cell_width) const;
  [[nodiscard]] bool has(const std::string& dataset) const { return has_link(file_, dataset); }
  /// Whether it is in single precision, or less.
  [[nodiscard]] bool is_rounded(const std::string& dataset) const;
  /// The values in a row.
  [[nodiscard]] std::int64_t width(const std::string& dataset) const;
  void require_doubles(const std::string& dataset) const;

  [[nodiscard]] Ledger ledger(std::int64_t snapshot) const;
  void read_axis(const std::string& axis, std::int64_t first_cell, std::span<double> values) const;
  void read(const std::string& dataset, std::int64_t snapshot, Box cells,
            std::span<double> values) const;
  void read(const std::string& dataset, const Block& block, std::span<double> values) const;

  /// The datasets that have checksums; none in a file of the first release.
  [[nodiscard]] std::vector<std::string> checksummed() const;
  /// Row by row, with no_checksum for the snapshots that have none.
  void read_checksums(std::int64_t first, std::int64_t count, std::span<double> values) const;

 private:
  /// Runs the work, and turns an error of HDF5 into an InputError.
  template <class Work>
  auto explained(Work work) const;
  [[nodiscard]] std::int64_t format_version() const;
  [[nodiscard]] Hdf5Handle open(const std::string& dataset) const;
  [[nodiscard]] Hdf5Handle open(const std::string& dataset, std::size_t dimensions) const;

  std::string path_;
  SilentHdf5 silent_;
  Hdf5Handle file_;
  NamedValues attributes_;
  std::int64_t snapshots_ = 0;
  std::int64_t cells_ = 0;
  std::int64_t cells_y_ = 0;
};

}  // namespace catmood
