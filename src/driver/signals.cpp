#include "driver/signals.hpp"

#include <array>
#include <atomic>
#include <csignal>
#include <utility>

namespace catmood {
namespace {

// MPI has threads of its own, and any of them may run the handler.
std::atomic<int> caught{0};
static_assert(std::atomic<int>::is_always_lock_free);

// Schedulers warn with SIGUSR1, SIGUSR2 or SIGXCPU. SIGHUP comes from a lost terminal.
constexpr std::array<std::pair<int, const char*>, 6> stop_signals{{{SIGTERM, "SIGTERM"},
                                                                   {SIGINT, "SIGINT"},
                                                                   {SIGHUP, "SIGHUP"},
                                                                   {SIGUSR1, "SIGUSR1"},
                                                                   {SIGUSR2, "SIGUSR2"},
                                                                   {SIGXCPU, "SIGXCPU"}}};

constinit bool under_nohup = false;

void catch_signal(int number) {
  struct sigaction action{};
  action.sa_handler = [](int arrived) { caught = arrived; };
  action.sa_flags = SA_RESTART;
  sigaction(number, &action, nullptr);
}

}  // namespace

void note_nohup() {
  struct sigaction action{};
  under_nohup = sigaction(SIGHUP, nullptr, &action) == 0 && action.sa_handler == SIG_IGN;
}

void catch_early_warning() { catch_signal(SIGUSR1); }

void catch_stop_signals() {
  for (const auto& [number, name] : stop_signals) catch_signal(number);
  if (under_nohup) static_cast<void>(std::signal(SIGHUP, SIG_IGN));
}

const char* caught_stop_signal() {
  const int arrived = caught;
  for (const auto& [number, name] : stop_signals) {
    if (number == arrived) return name;
  }
  return nullptr;
}

}  // namespace catmood
