#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "results/result_reader.hpp"
#include "runtime/comm.hpp"

namespace catmood {

/// Compares the snapshots of a result with their checksums. Every function is collective: each
/// rank reads a part. Throws InputError if the file does not open.
class ResultCheck {
 public:
  struct Finding {
    std::int64_t snapshot = 0;
    bool has_checksums = false;
    /// The datasets that differ from their checksum, or cannot be read.
    std::vector<std::string> damaged;
  };

  ResultCheck(const Comm& comm, std::string path);

  [[nodiscard]] std::int64_t snapshots() const { return snapshots_; }
  /// Datasets with checksums that a tool has removed, or rounded. They cannot be verified.
  [[nodiscard]] const std::vector<std::string>& altered() const { return altered_; }

  /// Reads the snapshots in order. One without checksums is read all the same.
  void visit_all(const std::function<void(const Finding&)>& visit);
  /// A sentence on the damage, or nothing for a snapshot that is sound or has no checksums.
  std::string damage_in(std::int64_t snapshot);
  /// Throws InputError if the snapshot is damaged. The message names the last sound one, if there
  /// is one, and what `remedy` makes of its number.
  void require_sound(std::int64_t snapshot, const std::function<std::string(std::int64_t)>& remedy);

 private:
  struct Dataset {
    std::string name;
    /// In /state/checksums.
    std::size_t column;
    std::int64_t width;
  };

  void list_datasets();
  [[nodiscard]] std::int64_t snapshots_a_round() const;
  std::vector<Finding> examine(std::int64_t first, std::int64_t count);
  /// Of each row; NaN where it cannot be read.
  std::vector<double> checksums_of(const Dataset& dataset, std::int64_t first, std::int64_t count);
  std::optional<std::int64_t> last_sound_before(std::int64_t snapshot);

  Comm comm_;
  std::string path_;
  std::unique_ptr<ResultReader> reader_;
  std::int64_t snapshots_ = 0;
  std::size_t table_width_ = 0;
  std::vector<Dataset> datasets_;
  std::vector<std::string> altered_;
  /// The checksums that are the same in every snapshot.
  std::map<std::string, double> of_axes_;
};

}  // namespace catmood
