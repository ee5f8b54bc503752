// A disk that misbehaves, for LD_PRELOAD. It watches the writes to files with .h5 in their name.
//   FAULTY_DISK_HISTORY=folder  copy the file there before each write, as a kill would leave it
//   FAULTY_DISK_BREAKS_AT=n     write n fails with ENOSPC
//   FAULTY_DISK_RANK=r          only on that rank

#include <dlfcn.h>
#include <sys/uio.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <cstdlib>
#include <filesystem>
#include <string>

namespace {

namespace fs = std::filesystem;

bool is_chosen_rank() {
  const char* const chosen = std::getenv("FAULTY_DISK_RANK");
  const char* const rank = std::getenv("OMPI_COMM_WORLD_RANK");
  return chosen == nullptr || std::string(chosen) == (rank != nullptr ? rank : "0");
}

bool write_fails(int descriptor) {
  std::error_code error;
  const fs::path file = fs::read_symlink("/proc/self/fd/" + std::to_string(descriptor), error);
  const std::string name = file.filename();
  if (!(name.ends_with(".h5") || name.ends_with(".h5.partial")) || !is_chosen_rank()) return false;
  if (const char* const history = std::getenv("FAULTY_DISK_HISTORY")) {
    const auto now = std::chrono::steady_clock::now().time_since_epoch().count();
    fs::copy_file(file, fs::path(history) / (std::to_string(now) + "." + name + ".copy"), error);
  }
  static long writes = 0;
  const char* const bad = std::getenv("FAULTY_DISK_BREAKS_AT");
  return bad != nullptr && ++writes == std::stol(bad);
}

template <class... Arguments>
ssize_t pass_on(const char* name, int descriptor, Arguments... arguments) {
  if (write_fails(descriptor)) {
    errno = ENOSPC;
    return -1;
  }
  using Function = ssize_t (*)(int, Arguments...);
  return reinterpret_cast<Function>(dlsym(RTLD_NEXT, name))(descriptor, arguments...);
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" {
ssize_t pwrite(int file, const void* bytes, size_t count, off_t at) {
  return pass_on("pwrite", file, bytes, count, at);
}
ssize_t pwrite64(int file, const void* bytes, size_t count, off64_t at) {
  return pass_on("pwrite64", file, bytes, count, at);
}
ssize_t pwritev(int file, const iovec* pieces, int count, off_t at) {
  return pass_on("pwritev", file, pieces, count, at);
}
ssize_t writev(int file, const iovec* pieces, int count) {
  return pass_on("writev", file, pieces, count);
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
