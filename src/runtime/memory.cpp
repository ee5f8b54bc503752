#include "runtime/memory.hpp"

#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <limits>
#include <memory>
#include <string>

#include "catmood/errors.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

/// The value of a "Key: N kB" line.
double kilobyte_entry(const char* path, const std::string& key, double otherwise) {
  std::ifstream file(path);
  for (std::string word; file >> word;) {
    if (double value = 0; word == key && file >> value) return 1024 * value;
  }
  return otherwise;
}

/// The tightest limit of the control groups that Slurm or a container has put us in.
double control_group_limit() {
  double limit = unlimited;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const auto parts = split(line, ':');
    if (parts.size() < 3 || !(parts[1].empty() || parts[1] == "memory")) continue;
    const std::filesystem::path root = std::filesystem::path("/sys/fs/cgroup") / parts[1];
    for (auto group = std::filesystem::path(parts[2]).relative_path();;
         group = group.parent_path()) {
      std::ifstream file(root / group /
                         (parts[1].empty() ? "memory.max" : "memory.limit_in_bytes"));
      if (double bytes = 0; file >> bytes) limit = std::min(limit, bytes);
      if (group.empty()) break;
    }
  }
  return limit;
}

double left_on_node() {
  return std::min(kilobyte_entry("/proc/meminfo", "MemAvailable:", unlimited),
                  control_group_limit());
}

double address_space_left() {
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return unlimited;
  return static_cast<double>(limit.rlim_cur) - kilobyte_entry("/proc/self/status", "VmSize:", 0);
}

void require(double needed, double available, const char* where) {
  if (needed <= available) return;
  throw InputError(
      fmt::format("this run needs {} of memory {}, and {} is available.\nUse fewer -cells, or "
                  "spread the ranks over more nodes.",
                  bytes_text(needed), where, bytes_text(std::max(available, 0.0))));
}

}  // namespace

void require_memory(const Comm& comm, double bytes_on_this_rank) {
  const double on_node =
      OwnedComm::same_node(comm.handle()).get().reduced(bytes_on_this_rank, MPI_SUM);
  comm.together([&] {
    require(on_node, left_on_node(), "on one node");
    require(bytes_on_this_rank, address_space_left(), "in one process (see ulimit -v)");
  });
}

double memory_a_rank(const Comm& comm) {
  const int neighbours = OwnedComm::same_node(comm.handle()).get().size();
  return comm.reduced(std::min(left_on_node() / neighbours, address_space_left()), MPI_MIN);
}

void prefer_huge_pages(std::span<double> values) {
  constexpr std::size_t huge_page = 1 << 21;
  void* start = values.data();
  std::size_t bytes = values.size_bytes();
  if (std::align(huge_page, huge_page, start, bytes) != nullptr)
    madvise(start, bytes / huge_page * huge_page, MADV_HUGEPAGE);
}

double peak_memory_bytes() { return kilobyte_entry("/proc/self/status", "VmHWM:", 0); }

}  // namespace catmood
