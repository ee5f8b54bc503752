#include "run/signals.hpp"

#include <atomic>
#include <csignal>

namespace catmood {
namespace {

// MPI has threads of its own, and any of them may run the handler.
std::atomic<int> caught{0};
static_assert(std::atomic<int>::is_always_lock_free);

void catch_signal(int number) {
  struct sigaction action{};
  action.sa_handler = [](int arrived) { caught = arrived; };
  action.sa_flags = SA_RESTART;
  sigaction(number, &action, nullptr);
}

}  // namespace

void catch_early_warning() { catch_signal(SIGUSR1); }

void catch_stop_signals() {
  for (const int number : {SIGTERM, SIGINT, SIGUSR1}) catch_signal(number);
}

const char* caught_stop_signal() {
  switch (caught.load(std::memory_order_relaxed)) {
    case SIGTERM:
      return "SIGTERM";
    case SIGINT:
      return "SIGINT";
    case SIGUSR1:
      return "SIGUSR1";
    default:
      return nullptr;
  }
}

}  // namespace catmood
