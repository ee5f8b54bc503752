#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "io/hdf5.hpp"
#include "io/ledger.hpp"

namespace catmood {

/// Reads a result file on one rank. Whatever is wrong with the file is an InputError that names it.
class ResultReader {
 public:
  explicit ResultReader(std::string path);

  static bool is_hdf5(const std::string& path);

  [[nodiscard]] const NamedValues& attributes() const { return attributes_; }
  /// The complete ones; at least one.
  [[nodiscard]] std::int64_t snapshots() const { return snapshots_; }
  [[nodiscard]] std::int64_t cells() const { return cells_; }
  [[nodiscard]] bool has(const std::string& dataset) const;
  void require_doubles(const std::string& dataset) const;

  [[nodiscard]] Ledger ledger(std::int64_t snapshot) const;
  void read_x(std::int64_t first_cell, std::span<double> values) const;
  void read(const std::string& dataset, std::int64_t snapshot, std::int64_t first_cell,
            std::span<double> values) const;

 private:
  template <class Work>
  auto explained(Work work) const;
  void check_format() const;
  [[nodiscard]] Hdf5Handle open(const std::string& dataset, std::size_t dimensions) const;

  std::string path_;
  SilentHdf5 silent_;
  Hdf5Handle file_;
  NamedValues attributes_;
  std::int64_t snapshots_ = 0;
  std::int64_t cells_ = 0;
};

}  // namespace catmood
