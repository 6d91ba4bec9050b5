#include "cli/process.hpp"
#include <dlfcn.h>
#include <fmt/format.h>
#include <malloc.h>
#include <mpi.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <string_view>

#include "groundwire/detail/launch.hpp"
#include "groundwire/error.hpp"

namespace groundwire::cli {
namespace {

bool is_set(const char* variable) { return std::getenv(variable) != nullptr; }

void ignore_signals() {
  // A closed pipe or a file size limit becomes an error of the write, with a message.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

// A threaded BLAS would fight the ranks for their cores. It has read its variables before main.
void use_one_blas_thread() {
  if (is_set("OMP_NUM_THREADS") || is_set("OPENBLAS_NUM_THREADS")) return;
  for (const char* name :
       {"openblas_set_num_threads", "MKL_Set_Num_Threads", "omp_set_num_threads"}) {
    if (void* const function = dlsym(RTLD_DEFAULT, name))
      reinterpret_cast<void (*)(int)>(function)(1);
  }
}

// Page faults would take a third of a run. So keep freed memory for the next phase, and take the
// heap in huge pages. Reserving address space costs nothing, unless it is limited.
void keep_heap_in_huge_pages() {
#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)
  rlimit address_space{};
  rlimit data{};
  getrlimit(RLIMIT_AS, &address_space);
  getrlimit(RLIMIT_DATA, &data);
  if (address_space.rlim_cur != RLIM_INFINITY || data.rlim_cur != RLIM_INFINITY) return;
  constexpr char kNeverOvercommit = '2';
  if (std::ifstream("/proc/sys/vm/overcommit_memory").get() == kNeverOvercommit) return;
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
  const std::size_t page = sysconf(_SC_PAGESIZE);
  const std::size_t bytes = sysconf(_SC_PHYS_PAGES) / 2 * page;
  if (void* const heap = std::aligned_alloc(page, bytes)) {
    madvise(heap, bytes, MADV_HUGEPAGE);
    std::free(heap);
  }
#endif
}

}  // namespace

void prepare_process() {
  keep_heap_in_huge_pages();
  ignore_signals();
  use_one_blas_thread();
  detail::shorten_start_without_launcher();
}

bool start_mpi() {
  try {
    detail::start_mpi();
    return true;
  } catch (const Error& error) {
    const char* const task = std::getenv("SLURM_PROCID");
    if (task == nullptr || std::string_view(task) == "0") {
      fmt::print(stderr, "groundwire: error: {}\n", error.what());
    } else {
      // srun may kill all copies as soon as one fails, so give the first one time to speak.
      sleep(2);
    }
    return false;
  }
}

bool as_rank_0_sees(bool is_true) {
  int is_running = 0;
  MPI_Initialized(&is_running);
  if (is_running != 0) MPI_Bcast(&is_true, sizeof is_true, MPI_BYTE, 0, MPI_COMM_WORLD);
  return is_true;
}

}  // namespace groundwire::cli
