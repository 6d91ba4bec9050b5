#include "groundwire/detail/launch.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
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

bool has_launcher() { return is_under_mpirun() || has_process_manager() || tasks_of_srun() > 0; }

bool has_terminal() {
  const int terminal = ::open("/dev/tty", O_RDONLY | O_CLOEXEC);
  return terminal >= 0 && ::close(terminal) == 0;
}

// A command in the shell of `srun -n 4 --pty bash` has the variables of a task, but the other three
// tasks do not run it. An interactive shell gives each command a process group of its own. A true
// task has no terminal or, under --pty, is in the group that leads the terminal's session.
bool is_typed_in_shell_of_srun() {
  return is_set("SLURM_PTY_PORT") && ::getpgrp() != ::getsid(0) && has_terminal();
}

bool has_left_launcher = false;

// Whether there is a launcher, of which MPI must not learn.
bool ignores_launcher() {
  if (has_left_launcher) return true;
  if (tasks_of_srun() == 0) return false;
  return variable("GROUNDWIRE_SEPARATE_RUNS") == "1" || is_typed_in_shell_of_srun() ||
         (kNeedsProcessManager && tasks_of_srun() == 1 && !has_process_manager());
}

// Python makes its calls from whichever thread has its turn, and so may a C++ program.
void initialise_mpi() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
}

void do_without_daemon() {
  setenv("OMPI_MCA_ess_singleton_isolated", "1", /*replace=*/0);
  // All such runs would share one session folder, and remove it under each other.
  const std::string folder = fmt::format("{}/ompi.groundwire.{}",
                                         is_set("TMPDIR") ? variable("TMPDIR") : "/tmp", getpid());
  setenv("OMPI_MCA_orte_top_session_dir", folder.c_str(), /*replace=*/0);
}

// MPI learns of the launcher from the environment, which the calling program may read later.
void start_with_launcher_hidden() {
  constexpr std::array<std::string_view, 10> kLaunchersPrefixes = {
      "SLURM_",         "PMI_",         "PMIX_",         "PRTE_",     "OMPI_COMM_WORLD_",
      "OMPI_MCA_orte_", "OMPI_MCA_ess", "OMPI_MCA_pmix", "MPI_LOCAL", "OMPI_APP_CTX_"};
  std::map<std::string, std::string> hidden;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    const std::size_t equals = text.find('=');
    if (std::ranges::any_of(kLaunchersPrefixes,
                            [&](auto start) { return text.starts_with(start); }))
      hidden.emplace(text.substr(0, equals), text.substr(equals + 1));
  }
  for (const auto& [name, value] : hidden) ::unsetenv(name.c_str());
  do_without_daemon();
  initialise_mpi();
  for (const auto& [name, value] : hidden) ::setenv(name.c_str(), value.c_str(), /*replace=*/1);
}

[[noreturn]] void refuse_stray_copies() {
  fail(ErrorKind::usage,
       "srun started {0} separate copies of one rank each, not one run on {0} ranks; use srun "
       "--mpi=pmix (srun --mpi=list shows the choices) or mpirun, or set "
       "GROUNDWIRE_SEPARATE_RUNS=1 if each task is meant to run by itself",
       tasks_of_srun());
}

}  // namespace

bool starts_alone() { return ignores_launcher() || (!is_under_mpirun() && !has_process_manager()); }

bool is_first_rank() {
  return starts_alone() || variable(is_set("PMIX_RANK") ? "PMIX_RANK" : "PMI_RANK") == "0";
}

void leave_launcher() { has_left_launcher = true; }

void shorten_start_without_launcher() {
  if (has_launcher()) return;
  setenv("OMPI_MCA_pml", "ob1", /*replace=*/0);
  do_without_daemon();
}

void start_mpi() {
  if (ignores_launcher()) return start_with_launcher_hidden();
  const bool has_siblings = tasks_of_srun() > 1;
  if (has_siblings && kNeedsProcessManager && !has_process_manager()) refuse_stray_copies();
  initialise_mpi();
  if (!has_siblings || parallel::Comm(MPI_COMM_WORLD).size() > 1) return;
  MPI_Finalize();
  refuse_stray_copies();
}

}  // namespace groundwire::detail
