#pragma once

#include <fmt/format.h>

#include <cstdio>
#include <mutex>
#include <set>
#include <string>
#include <string_view>
#include <utility>

#include "runtime/comm.hpp"
#include "runtime/timings.hpp"

namespace catmood {

/// What the user reads. Only the first rank prints, from any thread.
class Console {
 public:
  explicit Console(const Comm& comm) : speaks_(comm.is_root()) {}
  /// One that prints nothing at all.
  static Console silent() { return {}; }

  void set_quiet(bool quiet) { quiet_ = quiet; }

  /// On standard output: what a command was asked for.
  void print(std::string_view lines);
  /// On standard output, unless -quiet.
  void report(std::string_view lines);
  /// On standard error, even with -quiet.
  void note(std::string_view text);
  /// The same, but once for each topic.
  void note_once(const std::string& topic, std::string_view text);
  void warn(const std::string& topic, std::string_view text);
  template <class First, class... Rest>
  void warn(const std::string& topic, fmt::format_string<First, Rest...> format, First&& first,
            Rest&&... rest) {
    warn(topic, fmt::format(format, std::forward<First>(first), std::forward<Rest>(rest)...));
  }
  /// Whether this rank has had a note or a warning whose topic starts with these letters.
  [[nodiscard]] bool has_warned(std::string_view topic) const;

  /// Whether a person watches standard output.
  [[nodiscard]] bool interactive() const;
  [[nodiscard]] bool reports() const { return speaks_ && !quiet_; }
  /// Replaces the last line on a terminal. Whatever is printed next removes it.
  void status(std::string_view line);
  [[nodiscard]] double silent_seconds() const;

 private:
  Console() = default;
  void write_line(std::FILE* stream, std::string_view text);

  bool speaks_ = false;
  bool quiet_ = false;
  mutable std::mutex mutex_;
  bool status_shown_ = false;
  Stopwatch silence_;
  std::set<std::string> warned_;
};

}  // namespace catmood
