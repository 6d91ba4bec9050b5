// Preloaded into the tests under MPICH, whose waiting ranks poll without ever yielding their core.
// Its own remedy, MPIR_CVAR_ENABLE_HEAVY_YIELD, sleeps, and makes the tests many times slower.
#include <dlfcn.h>
#include <sched.h>

extern "C" unsigned ucp_worker_progress(void* worker) {
  static const auto poll =
      reinterpret_cast<unsigned (*)(void*)>(dlsym(RTLD_NEXT, "ucp_worker_progress"));
  const unsigned events = poll(worker);
  if (events == 0) sched_yield();
  return events;
}
