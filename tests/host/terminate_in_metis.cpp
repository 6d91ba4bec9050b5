// Sends the process one SIGTERM from inside METIS, which seeds rand() just after it has put its own
// handler in place. Tests link it, or preload it.
#include <dlfcn.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <string_view>
#include <utility>

namespace {

bool is_metis_handling_termination() {
  struct sigaction action {};
  sigaction(SIGTERM, nullptr, &action);
  Dl_info owner{};
  return dladdr(reinterpret_cast<void*>(action.sa_handler), &owner) != 0 &&
         owner.dli_sname != nullptr && std::string_view(owner.dli_sname) == "gk_sigthrow";
}

}  // namespace

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's is reserved.
extern "C" void srand(unsigned seed) noexcept {
  srandom(seed);
  static bool has_sent = false;
  if (std::getenv("TERMINATE_IN_METIS") != nullptr && is_metis_handling_termination() &&
      !std::exchange(has_sent, true))
    kill(getpid(), SIGTERM);
}
