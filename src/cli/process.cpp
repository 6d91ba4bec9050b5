#include "cli/process.hpp"

#include <dlfcn.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <csignal>
#include <cstdlib>
#include <limits>
#include <string_view>

namespace groundwire::cli {
namespace {

void ignore_signals() {
  // A closed pipe or a file size limit becomes an error of the write, with a message.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  // Schedulers send this as a warning before a time limit.
  std::signal(SIGUSR1, SIG_IGN);
}

// A threaded BLAS would fight the ranks for their cores. It has read its variables before main.
void use_one_blas_thread() {
  if (std::getenv("OMP_NUM_THREADS") != nullptr || std::getenv("OPENBLAS_NUM_THREADS") != nullptr) {
    return;
  }
  for (const char* name :
       {"openblas_set_num_threads", "MKL_Set_Num_Threads", "omp_set_num_threads"}) {
    if (void* const function = dlsym(RTLD_DEFAULT, name))
      reinterpret_cast<void (*)(int)>(function)(1);
  }
}

// Open MPI spends 0.2 s probing for network hardware, which ranks on one machine do not use.
void skip_network_probe_on_one_machine() {
  const char* const ranks = std::getenv("OMPI_COMM_WORLD_SIZE");
  const char* const ranks_here = std::getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
  const bool is_alone =
      ranks == nullptr && std::getenv("PMIX_RANK") == nullptr && std::getenv("PMI_RANK") == nullptr;
  if (is_alone ||
      (ranks != nullptr && ranks_here != nullptr && std::string_view(ranks) == ranks_here)) {
    setenv("OMPI_MCA_pml", "ob1", /*replace=*/0);
  }
  if (is_alone) setenv("OMPI_MCA_ess_singleton_isolated", "1", /*replace=*/0);
}

// Page faults would take a third of a run. So keep freed memory for the next phase, and take the
// heap in huge pages. Reserving address space costs nothing, unless the user has limited it.
void keep_heap_in_huge_pages() {
#ifdef __GLIBC__
  rlimit address_space{};
  rlimit data{};
  getrlimit(RLIMIT_AS, &address_space);
  getrlimit(RLIMIT_DATA, &data);
  if (address_space.rlim_cur != RLIM_INFINITY || data.rlim_cur != RLIM_INFINITY) return;
  constexpr int kHeapBytes = 1 << 30;
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, std::numeric_limits<int>::max());
  const std::size_t page = sysconf(_SC_PAGESIZE);
  if (void* const heap = std::aligned_alloc(page, kHeapBytes)) {
    madvise(heap, kHeapBytes, MADV_HUGEPAGE);
    std::free(heap);
  }
#endif
}

}  // namespace

void prepare_process() {
  keep_heap_in_huge_pages();
  ignore_signals();
  use_one_blas_thread();
  skip_network_probe_on_one_machine();
}

}  // namespace groundwire::cli
