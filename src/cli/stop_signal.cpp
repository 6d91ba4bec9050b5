#include "cli/stop_signal.hpp"

#include <csignal>

namespace groundwire::cli {
namespace {

volatile std::sig_atomic_t has_come = 0;

}  // namespace

void note_stop_signal() {
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { has_come = 1; };
  action.sa_flags = SA_RESTART;
  sigaction(SIGUSR1, &action, nullptr);
}

bool is_asked_to_stop() { return has_come != 0; }

}  // namespace groundwire::cli
