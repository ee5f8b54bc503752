#include "text/text_file.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <string_view>
#include <utility>

#include "catmood/errors.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t block_size = 1 << 16;
constexpr std::size_t longest_line = 1 << 24;
constexpr std::size_t largest_small_file = 1 << 25;

const char* wide_encoding(std::string_view start) {
  if (start.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (start.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (start.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (start.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (start.size() < 4) return nullptr;
  if (start[0] != 0 && start[1] == 0 && start[3] == 0) return "UTF-16LE";
  if (start[0] == 0 && start[1] != 0 && start[2] == 0) return "UTF-16BE";
  return nullptr;
}

}  // namespace

TextFile::TextFile(std::string path) : path_(std::move(path)), stream_(path_, std::ios::binary) {
  if (!stream_) throw InputError(fmt::format("cannot read {}: {}", path_, std::strerror(errno)));
  if (std::filesystem::is_directory(path_)) {
    throw InputError(fmt::format("cannot read {}: it is a folder, not a file", path_));
  }
}

bool TextFile::next_line(std::string& line) {
  const auto line_end = [&] {
    std::size_t at = position_;
    while (at < text_.size() && text_[at] != '\n' && text_[at] != '\r') ++at;
    return at;
  };
  // One character past the ending must be in hand, to tell CR from CR LF.
  std::size_t end = line_end();
  for (bool more = true; more && end + 1 >= text_.size(); end = line_end()) more = read_block();
  if (position_ >= text_.size()) return false;

  ++line_number_;
  line.assign(text_, position_, end - position_);
  position_ = std::min(text_.size(), end + (text_.compare(end, 2, "\r\n") == 0 ? 2 : 1));
  if (line.find('\0') != std::string::npos) {
    throw InputError(
        fmt::format("{}: this is not a text file (it has a NUL byte).\nUnpack an archive, and save "
                    "a workbook as CSV.",
                    place()));
  }
  line = plain_text(std::move(line));
  return true;
}

std::string TextFile::place() const { return fmt::format("{}, line {}", path_, line_number_); }

double TextFile::part_read() const {
  std::error_code unknown;
  const auto size = static_cast<double>(std::filesystem::file_size(path_, unknown));
  return unknown || size == 0 ? 0 : bytes_read_ / size;
}

bool TextFile::read_block() {
  text_.erase(0, std::exchange(position_, 0));
  if (text_.size() > longest_line) {
    throw InputError(
        fmt::format("{}, line {}: longer than {} bytes", path_, line_number_ + 1, longest_line));
  }
  const std::size_t kept = raw_.size();
  raw_.resize(kept + block_size);
  stream_.read(&raw_[kept], block_size);
  raw_.resize(kept + static_cast<std::size_t>(stream_.gcount()));
  bytes_read_ += static_cast<double>(stream_.gcount());
  if (stream_.bad())
    throw InputError(fmt::format("cannot read {}: {}", path_, std::strerror(errno)));
  if (raw_.size() == kept) {
    if (kept > 0)
      throw InputError(fmt::format("{} ends in the middle of a character: it is cut short", path_));
    return false;
  }
  if (!std::exchange(started_, true)) detect_encoding();
  decode();
  return true;
}

void TextFile::detect_encoding() {
  const char* const encoding = wide_encoding(raw_);
  if (encoding == nullptr) return;
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw InputError(fmt::format("{} is in {}, which this system cannot read. Save it as UTF-8.",
                                 path_, encoding));
  }
  converter_.reset(converter);
}

void TextFile::decode() {
  if (!converter_) {
    text_ += raw_;
    raw_.clear();
    return;
  }
  std::string decoded(2 * raw_.size(), '\0');
  char* in = raw_.data();
  char* out = decoded.data();
  std::size_t unread = raw_.size();
  std::size_t room = decoded.size();
  // EINVAL is a character cut by the end of the block; it stays in raw_ for the next one.
  if (iconv(converter_.get(), &in, &unread, &out, &room) == static_cast<std::size_t>(-1) &&
      errno != EINVAL) {
    throw InputError(fmt::format("{} is neither UTF-8 nor valid UTF-16. Save it as UTF-8.", path_));
  }
  text_.append(decoded, 0, decoded.size() - room);
  raw_.erase(0, raw_.size() - unread);
}

std::string read_text_file(const std::string& path) {
  TextFile file(path);
  std::string text;
  for (std::string line; file.next_line(line);) {
    text += line + '\n';
    if (text.size() > largest_small_file)
      throw InputError(fmt::format("{} is too large for a file of options", path));
  }
  return text;
}

}  // namespace catmood
