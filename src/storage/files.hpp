#pragma once

#include <cstdio>
#include <stdexcept>
#include <string>
#include <string_view>

// File-system work of one rank. Failures throw std::runtime_error unless noted.

namespace catmood {

/// `code` is an errno.
std::runtime_error write_error(const std::string& path, int code);

bool is_hdf5_path(const std::string& path);
bool is_csv_path(const std::string& path);
/// run.h5 -> run.checkpoint.h5, and run.csv -> run.csv.checkpoint.h5
std::string checkpoint_path(const std::string& result);
/// The way back. Empty if the path is not that of a checkpoint.
std::string checkpoint_owner(const std::string& path);
/// Where a file is written until it is whole.
std::string partial_path(const std::string& path);
/// False too where the system does not let us look.
bool file_exists(const std::string& path);
/// Also for files that do not exist yet. An empty path is no file.
bool same_file(const std::string& a, const std::string& b);

/// Such as /dev/stdout, or a pipe.
bool is_stream(const std::string& path);

/// Throws InputError unless a regular file of that name could be written. It changes nothing.
void require_writable(const std::string& path, const std::string& option);
double free_disk_bytes(const std::string& path);
/// Lengthens a file, with blocks that are then ours to fill.
void reserve_space(const std::string& path, double more_bytes);

/// run.h5 -> run.1.h5, or the next free number. Returns the new name; empty if there was no file.
std::string move_to_backup(const std::string& path);
/// Gives partial_path(path) its final name. Returns the backup of the file it replaced, if any.
std::string publish(const std::string& path, bool overwrite);

/// A text file that appears whole or not at all.
class TextOutput {
 public:
  explicit TextOutput(std::string path);
  TextOutput(const TextOutput&) = delete;
  TextOutput& operator=(const TextOutput&) = delete;
  ~TextOutput();

  /// Never throws: finish() reports the first failure.
  void write(std::string_view text);
  /// Returns what publish() does.
  std::string finish(bool overwrite);

 private:
  std::string path_;
  /// A stream is written directly.
  bool direct_;
  std::FILE* file_;
  int error_ = 0;
};

/// Keeps a second run from writing to the same result. The system releases it if we are killed.
class ResultLock {
 public:
  /// Throws InputError if another run holds it.
  explicit ResultLock(const std::string& result);
  ResultLock(const ResultLock&) = delete;
  ResultLock& operator=(const ResultLock&) = delete;
  ~ResultLock();

 private:
  std::string path_;
  int descriptor_;
};

}  // namespace catmood
