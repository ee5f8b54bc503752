#include "results/checksum.hpp"

#include <libdeflate.h>
#include <zlib.h>

#include <bit>

namespace catmood {

static_assert(std::endian::native == std::endian::little, "checksums are of little-endian values");

void Checksum::add(std::span<const double> values) {
  // Several times as fast as zlib's. A null pointer would reset it.
  if (!values.empty()) crc_ = libdeflate_crc32(crc_, values.data(), values.size_bytes());
}

void Checksum::add_text(std::string_view text) {
  if (!text.empty()) crc_ = libdeflate_crc32(crc_, text.data(), text.size());
}

std::int64_t Checksum::share(std::int64_t values_after) const {
  const auto bytes_after = static_cast<z_off_t>(values_after * std::int64_t{sizeof(double)});
  return static_cast<std::int64_t>(crc32_combine(crc_, 0, bytes_after));
}

void add_rows(std::span<Checksum> checksums, std::span<const double> block) {
  const std::size_t width = block.size() / checksums.size();
  for (std::size_t row = 0; row < checksums.size(); ++row)
    checksums[row].add(block.subspan(row * width, width));
}

std::int64_t checksum_of(std::span<const double> values) {
  Checksum checksum;
  checksum.add(values);
  return checksum.share();
}

}  // namespace catmood
