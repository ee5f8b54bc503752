#include "storage/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <limits>
#include <utility>

#include "catmood/errors.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

namespace fs = std::filesystem;

fs::path resolved(const std::string& path) {
  std::error_code error;
  const fs::path result = fs::weakly_canonical(fs::absolute(path, error), error);
  return error ? fs::path(path) : result;
}

/// A link to scratch space must stay a link: we replace the file that it points to.
std::string link_target(const std::string& path) {
  std::error_code error;
  const fs::path target = fs::read_symlink(path, error);
  return error ? path : resolved(fs::path(path).parent_path() / target).string();
}

/// Returns errno, or 0. posix_fallocate would write every block where the file system cannot do
/// this, which takes as long as the snapshot itself.
int claim_blocks([[maybe_unused]] int descriptor, [[maybe_unused]] off_t first,
                 [[maybe_unused]] off_t bytes) {
#ifdef __linux__
  while (fallocate(descriptor, 0, first, bytes) != 0) {
    if (errno != EINTR) return errno == ENOSYS ? EOPNOTSUPP : errno;
  }
  return 0;
#else
  return EOPNOTSUPP;
#endif
}

constexpr std::string_view checkpoint_ending = ".checkpoint.h5";

}  // namespace

std::runtime_error write_error(const std::string& path, int code) {
  return std::runtime_error(fmt::format("cannot write {}: {}", path, std::strerror(code)));
}

bool is_hdf5_path(const std::string& path) {
  return lower_case(path).ends_with(".h5") || lower_case(path).ends_with(".hdf5");
}

bool is_csv_path(const std::string& path) { return lower_case(path).ends_with(".csv"); }

std::string checkpoint_path(const std::string& result) {
  return result.substr(0, result.size() - (result.ends_with(".h5") ? 3 : 0))
      .append(checkpoint_ending);
}

std::string checkpoint_owner(const std::string& path) {
  if (!path.ends_with(checkpoint_ending)) return {};
  const std::string stem = path.substr(0, path.size() - checkpoint_ending.size());
  const bool whole_name = is_hdf5_path(stem) || is_csv_path(stem) || stem.ends_with(".none");
  return whole_name && !file_exists(stem + ".h5") ? stem : stem + ".h5";
}

bool file_exists(const std::string& path) {
  std::error_code hidden;
  return fs::exists(path, hidden);
}

std::string partial_path(const std::string& path) { return link_target(path) + ".partial"; }

bool same_file(const std::string& a, const std::string& b) {
  std::error_code missing;
  return !a.empty() && !b.empty() && (fs::equivalent(a, b, missing) || resolved(a) == resolved(b));
}

bool is_stream(const std::string& path) {
  std::error_code error;
  return path.starts_with("/dev/std") || fs::is_character_file(path, error) ||
         fs::is_fifo(path, error);
}

void require_writable(const std::string& path, const std::string& option) {
  const auto refusal = [&](const char* cause) {
    return InputError(
        fmt::format("{}: cannot write {}: {}.\nChoose a file in a folder that exists and that you "
                    "may write to.",
                    option, path, cause));
  };
  if (file_exists(path)) {
    if (!fs::is_regular_file(path)) throw refusal("it is not a regular file");
    if (access(path.c_str(), W_OK) != 0) throw refusal(std::strerror(errno));
  }
  // As long as the longest name that we derive from it.
  std::string trial = link_target(path) + ".write-test.XXXXXXXX";
  const int descriptor = mkstemp(trial.data());
  if (descriptor < 0) throw refusal(std::strerror(errno));
  const int error = ::write(descriptor, "\n", 1) == 1 ? 0 : errno;
  close(descriptor);
  unlink(trial.c_str());
  if (error != 0) throw refusal(std::strerror(error));
}

double free_disk_bytes(const std::string& path) {
  std::error_code unknown;
  const fs::space_info space = fs::space(resolved(path).parent_path(), unknown);
  return unknown || space.capacity == 0 ? std::numeric_limits<double>::infinity()
                                        : static_cast<double>(space.available);
}

void reserve_space(const std::string& path, double more_bytes) {
  const int descriptor = open(path.c_str(), O_WRONLY | O_CLOEXEC);
  if (descriptor < 0) throw write_error(path, errno);
  const off_t size = lseek(descriptor, 0, SEEK_END);
  const auto more = static_cast<off_t>(more_bytes);
  int error = claim_blocks(descriptor, size, more);
  if (error == EOPNOTSUPP) {
    error = free_disk_bytes(path) < more_bytes ? ENOSPC : 0;
    if (error == 0 && ftruncate(descriptor, size + more) != 0) error = errno;
  }
  if (error != 0 && ftruncate(descriptor, size) != 0) error = errno;
  close(descriptor);
  if (error != 0) throw write_error(path, error);
}

std::string move_to_backup(const std::string& path) {
  const fs::path file = link_target(path);
  if (!fs::exists(file)) return {};
  for (int number = 1;; ++number) {
    const fs::path backup =
        fs::path(file).replace_extension(fmt::format(".{}{}", number, file.extension().string()));
    if (fs::exists(fs::symlink_status(backup)) || fs::exists(checkpoint_path(backup))) continue;
    fs::rename(file, backup);
    return backup;
  }
}

std::string publish(const std::string& path, bool overwrite) {
  std::string backup = overwrite ? "" : move_to_backup(path);
  fs::rename(partial_path(path), link_target(path));
  return backup;
}

TextOutput::TextOutput(std::string path)
    : path_(std::move(path)),
      direct_(is_stream(path_)),
      file_(direct_ ? std::fopen(path_.c_str(), "a")
                    : std::fopen(partial_path(path_).c_str(), "w")) {
  if (file_ == nullptr) throw write_error(path_, errno);
}

TextOutput::~TextOutput() {
  if (file_ != nullptr) static_cast<void>(std::fclose(file_));
  if (!direct_) unlink(partial_path(path_).c_str());
}

void TextOutput::write(std::string_view text) {
  if (error_ == 0 && std::fwrite(text.data(), 1, text.size(), file_) != text.size()) error_ = errno;
}

std::string TextOutput::finish(bool overwrite) {
  // Only then may it take the place of an earlier file.
  if (!direct_ && error_ == 0 && (std::fflush(file_) != 0 || fdatasync(fileno(file_)) != 0))
    error_ = errno;
  if (std::fclose(std::exchange(file_, nullptr)) != 0 && error_ == 0) error_ = errno;
  if (error_ != 0) throw write_error(path_, error_);
  return direct_ ? "" : publish(path_, overwrite);
}

ResultLock::ResultLock(const std::string& result)
    : path_(link_target(result) + ".lock"),
      descriptor_(open(path_.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666)) {
  // Some cluster file systems have no locks. Only a lock that is held stops us.
  if (descriptor_ >= 0 && flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    close(descriptor_);
    throw InputError(fmt::format(
        "another run is writing to {}.\nWait for it to end, or choose another -output.", result));
  }
}

ResultLock::~ResultLock() {
  if (descriptor_ < 0) return;
  unlink(path_.c_str());
  close(descriptor_);
}

}  // namespace catmood
