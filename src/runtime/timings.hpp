#pragma once

#include <array>
#include <chrono>
#include <cstdint>

namespace catmood {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

enum class Phase { advance, exchange, reduction, cell_snes, output };

/// Where this rank's time goes, for the summary and, as events, for -log_view.
class Timings {
 public:
  Timings();

  /// Times one phase for as long as it lives.
  class Scope {
   public:
    Scope(Timings& timings, Phase phase);
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope();

   private:
    Timings& timings_;
    std::size_t phase_;
    Stopwatch watch_;
  };

  [[nodiscard]] double seconds(Phase phase) const {
    return seconds_[static_cast<std::size_t>(phase)];
  }
  [[nodiscard]] std::int64_t calls(Phase phase) const {
    return calls_[static_cast<std::size_t>(phase)];
  }

 private:
  static constexpr std::size_t phase_count = 5;
  std::array<int, phase_count> events_{};
  std::array<double, phase_count> seconds_{};
  std::array<std::int64_t, phase_count> calls_{};
};

/// A stage of -log_view, for as long as it lives.
class LogStage {
 public:
  explicit LogStage(const char* name);
  LogStage(const LogStage&) = delete;
  LogStage& operator=(const LogStage&) = delete;
  ~LogStage();
};

}  // namespace catmood
