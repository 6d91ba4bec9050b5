#include "groundwire/detail/launch.hpp"

#include <unistd.h>

#include <cstdlib>
#include <map>
#include <string>
#include <string_view>

#include "parallel/comm.hpp"

namespace groundwire::detail {
namespace {

#ifdef OPEN_MPI
// Open MPI 4 aborts in a task of srun that has no process manager, with a page of advice.
constexpr bool kNeedsProcessManager = true;
#else
constexpr bool kNeedsProcessManager = false;
#endif

std::string_view variable(const char* name) {
  const char* const value = std::getenv(name);
  return value == nullptr ? "" : value;
}

bool is_set(const char* name) { return !variable(name).empty(); }

bool has_process_manager() { return is_set("PMIX_RANK") || is_set("PMI_RANK"); }

// That of Open MPI, or of MPICH.
bool is_under_mpirun() { return is_set("OMPI_COMM_WORLD_SIZE") || is_set("MPI_LOCALNRANKS"); }

// Under mpirun, a step's tasks are the launcher's own daemons.
int tasks_of_srun() {
  return is_under_mpirun() ? 0 : std::atoi(std::string(variable("SLURM_STEP_NUM_TASKS")).c_str());
}

bool is_separate_task() {
  if (variable("GROUNDWIRE_SEPARATE_RUNS") == "1") return tasks_of_srun() > 0;
  return kNeedsProcessManager && tasks_of_srun() == 1 && !has_process_manager();
}

// MPI learns of srun and of the other tasks from the environment, which the host may read later.
void start_without_srun() {
  std::map<std::string, std::string> hidden;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    const std::size_t equals = text.find('=');
    if (text.starts_with("SLURM_") || text.starts_with("PMI_") || text.starts_with("PMIX_"))
      hidden.emplace(text.substr(0, equals), text.substr(equals + 1));
  }
  for (const auto& [name, value] : hidden) ::unsetenv(name.c_str());
  MPI_Init(nullptr, nullptr);
  for (const auto& [name, value] : hidden) ::setenv(name.c_str(), value.c_str(), /*replace=*/0);
}

[[noreturn]] void refuse_stray_copies() {
  fail(ErrorKind::usage,
       "srun started {0} separate copies of one rank each, not one run on {0} ranks; use srun "
       "--mpi=pmix (srun --mpi=list shows the choices) or mpirun, or set "
       "GROUNDWIRE_SEPARATE_RUNS=1 if each task is meant to run by itself",
       tasks_of_srun());
}

}  // namespace

bool starts_alone() { return is_separate_task() || (!is_under_mpirun() && !has_process_manager()); }

void skip_network_probe_on_one_machine() {
  const char* const ranks = std::getenv("OMPI_COMM_WORLD_SIZE");
  const char* const ranks_here = std::getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
  const bool is_alone = starts_alone();
  if (is_alone ||
      (ranks != nullptr && ranks_here != nullptr && std::string_view(ranks) == ranks_here)) {
    setenv("OMPI_MCA_pml", "ob1", /*replace=*/0);
  }
  if (!is_alone) return;
  setenv("OMPI_MCA_ess_singleton_isolated", "1", /*replace=*/0);
  // All such runs would share one session folder, and remove it under each other.
  const char* const temporary = std::getenv("TMPDIR");
  const std::string folder = std::string(temporary == nullptr ? "/tmp" : temporary) +
                             "/ompi.groundwire." + std::to_string(getpid());
  setenv("OMPI_MCA_orte_top_session_dir", folder.c_str(), /*replace=*/0);
}

void start_mpi() {
  if (is_separate_task()) return start_without_srun();
  const bool has_siblings = tasks_of_srun() > 1;
  if (has_siblings && kNeedsProcessManager && !has_process_manager()) refuse_stray_copies();
  MPI_Init(nullptr, nullptr);
  if (!has_siblings || parallel::Comm(MPI_COMM_WORLD).size() > 1) return;
  MPI_Finalize();
  refuse_stray_copies();
}

}  // namespace groundwire::detail
