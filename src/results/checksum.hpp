#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace catmood {

/// In /state/checksums, where there is none.
constexpr double no_checksum = -1;

/// The CRC-32 of a row of doubles, or of a run of them within it.
class Checksum {
 public:
  void add(std::span<const double> values);
  void add_text(std::string_view text);
  /// Combined by exclusive or, the shares of all runs are the checksum of their row, however it
  /// was divided.
  [[nodiscard]] std::int64_t share(std::int64_t values_after = 0) const;

 private:
  std::uint32_t crc_ = 0;
};

/// Adds to each checksum its row of a block of values.
void add_rows(std::span<Checksum> checksums, std::span<const double> block);

/// Of a whole row.
std::int64_t checksum_of(std::span<const double> values);

}  // namespace catmood
