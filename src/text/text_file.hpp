#pragma once

#include <iconv.h>

#include <cstdint>
#include <fstream>
#include <memory>
#include <string>

namespace catmood {

/// Reads a text file line by line, in bounded memory, however it was saved: UTF-8, UTF-16 or
/// UTF-32, with or without a byte-order mark, and with any line ending. Bytes of an 8-bit code page
/// pass through, which is all that comments need. Throws InputError.
class TextFile {
 public:
  explicit TextFile(std::string path);

  /// False at the end of the file.
  bool next_line(std::string& line);
  /// "FILE, line N", of the line read last.
  [[nodiscard]] std::string place() const;
  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] std::int64_t line_number() const { return line_number_; }
  /// From 0 to 1; always 0 for a pipe.
  [[nodiscard]] double part_read() const;

 private:
  bool read_block();
  void detect_encoding();
  void decode();

  struct CloseConverter {
    void operator()(iconv_t converter) const { iconv_close(converter); }
  };

  std::string path_;
  std::ifstream stream_;
  std::unique_ptr<void, CloseConverter> converter_;
  std::string raw_;
  std::string text_;
  std::size_t position_ = 0;
  std::int64_t line_number_ = 0;
  double bytes_read_ = 0;
  bool started_ = false;
};

/// A small text file, decoded, with a newline after each line.
std::string read_text_file(const std::string& path);

}  // namespace catmood
