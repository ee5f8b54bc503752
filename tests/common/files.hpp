#pragma once

#include <gmock/gmock.h>
#include <unistd.h>

#include <fstream>
#include <random>
#include <string>
#include <string_view>
#include <vector>

#include "catmood/errors.hpp"

namespace catmood::test {

/// A file with these bytes, for as long as it lives.
struct ScratchFile {
  ScratchFile(const std::string& name, std::string_view bytes)
      : path(testing::TempDir() + "catmood-" + std::to_string(getpid()) + "-" + name) {
    std::ofstream(path, std::ios::binary) << bytes;
  }
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile() { unlink(path.c_str()); }

  std::string path;
};

/// The message of the InputError that `work` throws, or "accepted".
template <class Work>
std::string refusal(Work work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

/// Latin-1 text as UTF-16, with a byte-order mark.
inline std::string as_utf16(std::string_view text, bool big_endian = false) {
  std::string bytes = big_endian ? "\xFE\xFF" : "\xFF\xFE";
  for (const char c : text) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

/// The text after a few random edits, with bytes and words that matter to our parsers.
inline std::string mutated(std::string text, std::mt19937& random) {
  static const std::vector<std::string> words{
      "\n", "\r", "\t", " ", "\"", "'",  "#",  ",", ";",     ":",   "-",   "=",  "(",
      ")",  "[",  "]",  "{", "?",  "&a", "*a", ".", "1e999", "nan", "inf", "D3", "\xFF\xFE"};
  for (auto edits = 1 + random() % 3; edits > 0; --edits) {
    const std::size_t at = random() % (text.size() + 1);
    const auto kind = random() % 4;
    if (kind == 0) text.erase(at, 1 + random() % 6);
    if (kind == 1) text.insert(at, words[random() % words.size()]);
    if (kind == 2) text.insert(at, 1, static_cast<char>(random()));
    if (kind == 3) text.insert(at, text.substr(random() % (text.size() + 1), 12));
  }
  return text;
}

}  // namespace catmood::test
