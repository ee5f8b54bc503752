#include "runtime/console.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <filesystem>

namespace catmood {
namespace {

/// A closed pipe must not end a run, so errors are ignored.
void put(std::FILE* stream, std::string_view text) {
  static_cast<void>(std::fwrite(text.data(), 1, text.size(), stream));
  static_cast<void>(std::fflush(stream));
}

}  // namespace

void Console::print(std::string_view lines) { write_line(stdout, lines); }

void Console::report(std::string_view lines) {
  if (!quiet_) print(lines);
}

void Console::note(std::string_view text) { write_line(stderr, fmt::format("catmood: {}", text)); }

void Console::note_once(const std::string& topic, std::string_view text) {
  if (warned_.insert(topic).second) note(text);
}

void Console::warn(const std::string& topic, std::string_view text) {
  note_once(topic, fmt::format("warning: {}", text));
}

bool Console::has_warned(std::string_view topic) const {
  const auto next = warned_.lower_bound(std::string(topic));
  return next != warned_.end() && next->starts_with(topic);
}

bool Console::interactive() const {
  if (!reports() || isatty(STDOUT_FILENO) == 0) return false;
  if (std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr) return true;
  // mpirun gives every rank a terminal, even when its own output goes to a log.
  std::error_code unreadable;
  const std::string target =
      std::filesystem::read_symlink(fmt::format("/proc/{}/fd/1", getppid()), unreadable);
  return target.starts_with("/dev/pts/") || target.starts_with("/dev/tty");
}

void Console::status(std::string_view line) {
  const std::scoped_lock lock(mutex_);
  put(stdout, fmt::format("\r{}\033[K", line));
  status_shown_ = true;
  silence_ = {};
}

double Console::silent_seconds() const {
  const std::scoped_lock lock(mutex_);
  return silence_.seconds();
}

void Console::write_line(std::FILE* stream, std::string_view text) {
  if (!speaks_) return;
  const std::scoped_lock lock(mutex_);
  if (status_shown_) put(stdout, "\r\033[K");
  status_shown_ = false;
  put(stream, fmt::format("{}\n", text));
  silence_ = {};
}

}  // namespace catmood
