#include "storage/staged_writes.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <functional>
#include <iterator>
#include <utility>

#include "storage/files.hpp"

namespace catmood {
namespace {

/// The most bytes that are written again unchanged, so that two headers share a write.
constexpr std::uint64_t widest_gap = 1 << 16;
/// Where a node of HDF5's B-tree keeps its height above the leaves.
constexpr std::size_t level_byte = 5;

}  // namespace

StagedWrites::StagedWrites(std::string path)
    : path_(std::move(path)), descriptor_(open(path_.c_str(), O_RDWR | O_CLOEXEC)) {
  if (descriptor_ < 0) throw write_error(path_, errno);
}

StagedWrites::~StagedWrites() { close(descriptor_); }

void StagedWrites::add(Kind kind, std::uint64_t address, std::span<const char> bytes) {
  std::erase_if(waiting_, [&](const Write& earlier) {
    return earlier.address >= address && earlier.end() <= address + bytes.size();
  });
  waiting_.push_back({kind, address, {bytes.begin(), bytes.end()}});
}

void StagedWrites::read(std::uint64_t address, std::span<char> bytes) const {
  read_disk(address, bytes);
  for (const Write& staged : waiting_) {
    const std::uint64_t first = std::max(address, staged.address);
    const std::uint64_t end = std::min(address + bytes.size(), staged.end());
    if (first < end)
      std::copy_n(&staged.bytes[first - staged.address], end - first, &bytes[first - address]);
  }
}

std::span<const char> StagedWrites::header_at(std::uint64_t address) const {
  const auto found = std::ranges::find(waiting_, address, &Write::address);
  return found == waiting_.end() ? std::span<const char>() : found->bytes;
}

std::uint64_t StagedWrites::size_on_disk() const {
  const off_t size = lseek(descriptor_, 0, SEEK_END);
  if (size < 0) throw write_error(path_, errno);
  return static_cast<std::uint64_t>(size);
}

template <class Test>
std::vector<StagedWrites::Write> StagedWrites::take(Test test) {
  std::vector<Write> taken;
  for (Write& staged : std::exchange(waiting_, {}))
    (test(staged) ? taken : waiting_).push_back(std::move(staged));
  return taken;
}

void StagedWrites::publish_contents(std::uint64_t end) {
  const auto of_kind = [](Kind kind) { return [kind](const Write& w) { return w.kind == kind; }; };
  if (const std::uint64_t size = size_on_disk(); end > size)
    reserve_space(path_, static_cast<double>(end - size));
  const std::vector<Write> superblock = take(of_kind(Kind::superblock));
  // Nothing points to these yet.
  for (const Write& fresh :
       take([&](const Write& w) { return w.kind == Kind::values || w.address >= published_end_; }))
    write(fresh.address, fresh.bytes);
  // The recorded end only grows, since a header on the disk may still point to freed space.
  if (end > published_end_ && !superblock.empty()) {
    write_merged(superblock);
    published_end_ = end;
  }
  // When a node splits, its parent must lead to the new half before the old half forgets it.
  std::vector<Write> nodes = take(of_kind(Kind::index_node));
  std::ranges::sort(nodes, std::greater(),
                    [](const Write& node) { return node.bytes.at(level_byte); });
  for (const Write& node : nodes) write(node.address, node.bytes);
  sync();
}

void StagedWrites::publish_headers(std::optional<std::uint64_t> last) {
  // A kill can cut a write between two pages. What is lost then is its end.
  if (last)
    write_merged(take([&](const Write& w) { return w.kind == Kind::header && w.address > *last; }));
  write_merged(take([](const Write& w) { return w.kind == Kind::header; }));
  sync();
}

void StagedWrites::write_merged(std::vector<Write> writes) const {
  std::ranges::sort(writes, {}, &Write::address);
  for (auto first = writes.begin(); first != writes.end();) {
    auto past = std::next(first);
    std::uint64_t end = first->end();
    for (; past != writes.end() && past->address <= end + widest_gap; ++past)
      end = std::max(end, past->end());
    const std::uint64_t start = first->address;
    std::vector<char> bytes(end - start);
    read_disk(start, bytes);
    for (; first != past; ++first) std::ranges::copy(first->bytes, &bytes[first->address - start]);
    write(start, bytes);
  }
}

void StagedWrites::read_disk(std::uint64_t address, std::span<char> bytes) const {
  while (!bytes.empty()) {
    const ssize_t count =
        pread(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(address));
    if (count == 0) break;
    if (count < 0 && errno != EINTR) throw write_error(path_, errno);
    const auto done = static_cast<std::size_t>(std::max<ssize_t>(count, 0));
    address += done;
    bytes = bytes.subspan(done);
  }
  std::ranges::fill(bytes, 0);
}

void StagedWrites::write(std::uint64_t address, std::span<const char> bytes) const {
  while (!bytes.empty()) {
    const ssize_t count =
        pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(address));
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) throw write_error(path_, count < 0 ? errno : EIO);
    address += static_cast<std::size_t>(count);
    bytes = bytes.subspan(static_cast<std::size_t>(count));
  }
}

void StagedWrites::sync() const {
  if (fdatasync(descriptor_) != 0) throw write_error(path_, errno);
}

}  // namespace catmood
