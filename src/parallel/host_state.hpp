#pragma once

#include <array>
#include <csignal>
#include <cstdint>
#include <cstdlib>

namespace groundwire::parallel {

/// Shields the host program from METIS for a scope. METIS reseeds rand(), and puts the handlers of
/// two signals back without their flags and masks. Leaving its own handler, it may leave the signal
/// blocked.
class HostStateGuard {
 public:
  // In glibc, rand() draws from the state of random().
  HostStateGuard()
      : hosts_random_state_(
            ::initstate(1, reinterpret_cast<char*>(random_state_.data()), sizeof random_state_)) {
    ::sigaction(SIGABRT, nullptr, &on_abort_);
    ::sigaction(SIGTERM, nullptr, &on_termination_);
    ::pthread_sigmask(SIG_SETMASK, nullptr, &blocked_);
  }
  HostStateGuard(const HostStateGuard&) = delete;
  HostStateGuard& operator=(const HostStateGuard&) = delete;
  ~HostStateGuard() {
    ::sigaction(SIGABRT, &on_abort_, nullptr);
    ::sigaction(SIGTERM, &on_termination_, nullptr);
    ::pthread_sigmask(SIG_SETMASK, &blocked_, nullptr);
    ::setstate(hosts_random_state_);
  }

 private:
  std::array<std::int32_t, 32> random_state_{};  // The default size, and so the usual sequence.
  char* hosts_random_state_;
  struct sigaction on_abort_ {};
  struct sigaction on_termination_ {};
  sigset_t blocked_{};
};

}  // namespace groundwire::parallel
