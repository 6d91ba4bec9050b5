// Interruptions are blocked in all threads, and one thread waits for them. A handler would not do:
// while METIS runs, it puts its own in place for SIGTERM, which jumps out of whatever is going on.
#include "cli/signals.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <thread>

namespace groundwire::cli {
namespace {

constexpr int kFirstSignalCode = 128;
// `timeout` sends its one signal twice: to the process, and then to its group.
constexpr std::chrono::milliseconds kEchoTime(100);
// A launcher also sends SIGTERM when a rank has died. The others would wait for that one for ever.
constexpr std::chrono::seconds kPatienceWithOthers(10);

std::atomic<bool> has_warning = false;
std::atomic<bool> survives_interruption = false;
std::atomic<bool> waits_for_others = false;
std::atomic<int> first_interruption = 0;

// A signal that the process was started to ignore, as by nohup, stays ignored.
sigset_t interruptions() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGHUP, SIGINT, SIGTERM}) {
    struct sigaction inherited {};
    sigaction(signal, nullptr, &inherited);
    if (inherited.sa_handler != SIG_IGN) sigaddset(&signals, signal);
  }
  return signals;
}

void block_interruptions() {
  const sigset_t signals = interruptions();
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
}

// A threaded BLAS starts its threads as it is loaded. They inherit the mask only if it is set
// before that, which is when the loader calls this.
[[gnu::used, gnu::section(".preinit_array")]] void (*block_before_loading)() = block_interruptions;

// 0 if none comes within a second.
int next_of(const sigset_t& signals) {
  const timespec second{.tv_sec = 1, .tv_nsec = 0};
  return std::max(0, sigtimedwait(&signals, nullptr, &second));
}

[[noreturn]] void wait_for(const sigset_t& signals) {
  int signal = 0;
  sigwait(&signals, &signal);
  if (!survives_interruption) std::_Exit(kFirstSignalCode + signal);
  first_interruption = signal;
  for (const auto start = std::chrono::steady_clock::now();;) {
    const int next = next_of(signals);
    const auto waited = std::chrono::steady_clock::now() - start;
    if (next != 0 && (next != signal || waited > kEchoTime)) std::_Exit(kFirstSignalCode + next);
    if (waits_for_others && waited > kPatienceWithOthers) std::_Exit(kFirstSignalCode + signal);
  }
}

}  // namespace

void watch_signals() {
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { has_warning = true; };
  action.sa_flags = SA_RESTART;
  sigaction(SIGUSR1, &action, nullptr);
  block_interruptions();
  std::thread(wait_for, interruptions()).detach();
}

void survive_first_interruption() { survives_interruption = true; }

void set_waiting_for_others(bool waits) { waits_for_others = waits; }

bool is_warned() { return has_warning; }

std::optional<int> exit_code_of_interruption() {
  const int signal = first_interruption;
  return signal == 0 ? std::nullopt : std::optional(kFirstSignalCode + signal);
}

}  // namespace groundwire::cli
