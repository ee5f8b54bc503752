#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace catmood {

/// What HDF5 has written to a file and the disk has not yet seen. HDF5 writes in the order of the
/// addresses, so a kill could leave a pointer to something unwritten. Here the writes go out in an
/// order that leaves a sound file after each. Failures throw std::runtime_error.
class StagedWrites {
 public:
  enum class Kind { values, superblock, index_node, header };

  /// The file must exist.
  explicit StagedWrites(std::string path);
  StagedWrites(const StagedWrites&) = delete;
  StagedWrites& operator=(const StagedWrites&) = delete;
  ~StagedWrites();

  void add(Kind kind, std::uint64_t address, std::span<const char> bytes);
  /// The file as it will be. Past its end are zeros.
  void read(std::uint64_t address, std::span<char> bytes) const;
  /// Empty unless a header that starts there is waiting.
  [[nodiscard]] std::span<const char> header_at(std::uint64_t address) const;
  [[nodiscard]] std::uint64_t size_on_disk() const;

  /// Declares that the file on the disk uses the addresses up to `end`.
  void start_from(std::uint64_t end) { published_end_ = end; }
  /// All but the headers of older objects, which therefore look as before.
  void publish_contents(std::uint64_t end);
  /// Neighbours go out in one write. The header at `last`, if any, is never ahead of another.
  void publish_headers(std::optional<std::uint64_t> last = std::nullopt);

 private:
  struct Write {
    Kind kind;
    std::uint64_t address;
    std::vector<char> bytes;

    [[nodiscard]] std::uint64_t end() const { return address + bytes.size(); }
  };

  template <class Test>
  std::vector<Write> take(Test test);
  void read_disk(std::uint64_t address, std::span<char> bytes) const;
  void write(std::uint64_t address, std::span<const char> bytes) const;
  void write_merged(std::vector<Write> writes) const;
  void sync() const;

  std::string path_;
  int descriptor_;
  std::uint64_t published_end_ = 0;
  std::vector<Write> waiting_;
};

}  // namespace catmood
