#include "python/process.hpp"

#include <pybind11/pybind11.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <limits>
#include <map>
#include <mutex>
#include <string_view>

#include "groundwire/detail/launch.hpp"

namespace groundwire::python {
namespace {

struct Process {
  std::recursive_mutex lock;             // A callback may call the library again.
  std::optional<Session> first_session;  // It keeps MPI and PETSc running, which start only once.
  std::map<std::int64_t, std::shared_ptr<void>> kept;
  std::int64_t last_number = 0;
  std::atomic<pid_t> starter = 0;  // The process that made the first session.
};

// It has no destructor, since that would run after MPI's end.
Process& process() {
  static auto* const one = new Process;
  return *one;
}

const pid_t kImporter = getpid();

// Whether this is a fork or a worker of multiprocessing, and its MPI is not of its own starting.
bool is_new_worker() {
  if (process().starter == getpid()) return false;
  if (kImporter != getpid()) return true;
  const pybind11::dict modules = pybind11::module_::import("sys").attr("modules");
  return modules.contains("multiprocessing") &&
         !modules["multiprocessing"].attr("parent_process")().is_none();
}

bool has_mpi_started() {
  int has = 0;
  MPI_Initialized(&has);
  return has != 0;
}

// A worker can go on with a copy of its parent's MPI, unless that is connected to a launcher.
bool has_copy_of_rank() { return is_new_worker() && has_mpi_started() && !detail::starts_alone(); }

bool has_mpi_ended() {
  int has = 0;
  MPI_Finalized(&has);
  return has != 0;
}

// Python runs such functions last of all, and the latest first. So this comes before those of
// mpi4py and petsc4py, which finalise only what was running before our first session.
void end_library() {
  Process& state = process();
  const std::unique_lock lock(state.lock, std::try_to_lock);
  if (!lock || has_mpi_ended() || state.starter != getpid()) return;
  while (!state.kept.empty()) state.kept.erase(std::prev(state.kept.end()));
  state.first_session.reset();
}

// MPI's start leaves variables by which a child process, such as the command or mpirun, would take
// itself for a part of this run.
class EnvironmentGuard {
 public:
  EnvironmentGuard() = default;
  EnvironmentGuard(const EnvironmentGuard&) = delete;
  EnvironmentGuard& operator=(const EnvironmentGuard&) = delete;
  ~EnvironmentGuard() {
    for (const std::string& name : names()) {
      if (std::ranges::count(before_, name) == 0) ::unsetenv(name.c_str());
    }
  }

 private:
  static std::vector<std::string> names() {
    std::vector<std::string> all;
    for (char** entry = environ; *entry != nullptr; ++entry) {
      const std::string_view text = *entry;
      all.emplace_back(text.substr(0, text.find('=')));
    }
    return all;
  }

  std::vector<std::string> before_ = names();
};

Session start_session(std::optional<MPI_Fint> handle, const std::vector<std::string>& options) {
  MPI_Comm comm = handle ? MPI_Comm_f2c(*handle) : MPI_COMM_WORLD;
  Process& state = process();
  if (state.first_session) return Session(comm, options);
  const EnvironmentGuard environment;
  detail::shorten_start_without_launcher();
  // A first session that failed would take MPI with it, so the options wait for the second.
  state.first_session.emplace(comm);
  state.starter = getpid();
  Py_AtExit(end_library);
  return Session(comm, options);
}

}  // namespace

void exclusively(const std::function<void()>& work) {
  if (has_copy_of_rank()) {
    throw Error(ErrorKind::usage,
                "this process is a fork of a rank of mpirun or srun, whose MPI it cannot share; "
                "start the workers by multiprocessing.get_context(\"spawn\") and keep them from "
                "importing mpi4py, or run Python without a launcher");
  }
  if (is_new_worker() && !detail::starts_alone()) detail::leave_launcher();
  const pybind11::gil_scoped_release others_may_run;
  const std::scoped_lock lock(process().lock);
  if (has_mpi_ended()) {
    throw Error(ErrorKind::usage,
                "MPI has been finalised and cannot start again; leave MPI.Finalize to the end");
  }
  work();
}

Keeper::Keeper(const std::function<std::shared_ptr<void>()>& make) {
  exclusively([&] {
    std::shared_ptr<void> made = make();
    number_ = ++process().last_number;
    process().kept.emplace(number_, std::move(made));
  });
}

void Keeper::close() const {
  // Freeing is collective, so in a fork of a rank it would wait for ever.
  if (process().starter != getpid() && !detail::starts_alone()) return;
  const pybind11::gil_scoped_release others_may_run;
  const std::scoped_lock lock(process().lock);
  if (!has_mpi_ended()) process().kept.erase(number_);
}

std::shared_ptr<void> Keeper::object() const {
  const auto found = process().kept.find(number_);
  if (found != process().kept.end()) return found->second;
  throw Error(ErrorKind::usage, "this has been closed; make a new one");
}

Ranks::Ranks(std::optional<MPI_Fint> comm, const std::vector<std::string>& petsc_options)
    : session(start_session(comm, petsc_options)) {
  MPI_Comm copy = MPI_COMM_NULL;
  MPI_Comm_dup(comm ? MPI_Comm_f2c(*comm) : MPI_COMM_WORLD, &copy);
  comm_.reset(new MPI_Comm(copy), [](MPI_Comm* own) {
    MPI_Comm_free(own);
    delete own;
  });
}

std::vector<std::string> Ranks::gather(const std::string& mine) const {
  std::vector<std::int64_t> sizes(session.size());
  const std::int64_t size = std::ssize(mine);
  MPI_Allgather(&size, 1, MPI_INT64_T, sizes.data(), 1, MPI_INT64_T, *comm_);
  std::vector<int> counts;
  std::vector<int> offsets;
  std::int64_t total = 0;
  for (const std::int64_t count : sizes) {
    counts.push_back(static_cast<int>(count));
    offsets.push_back(static_cast<int>(total));
    total += count;
  }
  if (total > std::numeric_limits<int>::max())
    throw Error(ErrorKind::usage, "that is more than 2 GiB for each rank; write it to a file");
  std::string all(total, '\0');
  MPI_Allgatherv(mine.data(), static_cast<int>(size), MPI_BYTE, all.data(), counts.data(),
                 offsets.data(), MPI_BYTE, *comm_);
  std::vector<std::string> parts;
  for (std::size_t rank = 0; rank < sizes.size(); ++rank)
    parts.push_back(all.substr(offsets[rank], counts[rank]));
  return parts;
}

}  // namespace groundwire::python
