#include "parallel/runtime.hpp"

#include <slepcsys.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <sstream>
#include <string>
#include <string_view>

#include "groundwire/detail/launch.hpp"
#include "parallel/agreement.hpp"
#include "parallel/petsc.hpp"

namespace groundwire::parallel {
namespace {

std::vector<char*> pointers_to(std::vector<std::string>& arguments) {
  std::vector<char*> pointers;
  pointers.reserve(arguments.size() + 1);
  for (std::string& argument : arguments) pointers.push_back(argument.data());
  pointers.push_back(nullptr);
  return pointers;
}

bool mpi_is_finalised() {
  int finalised = 0;
  MPI_Finalized(&finalised);
  return finalised != 0;
}

// PETSc opens these on rank 0 alone, and if that fails the other ranks wait for ever.
void check_option_files(const std::vector<std::string>& words) {
  for (std::size_t i = 0; i + 1 < words.size(); ++i) {
    const std::string& name = words[i];
    const std::string& value = words[i + 1];
    if (name.starts_with("-options_file") &&
        (::access(value.c_str(), R_OK) != 0 || std::filesystem::is_directory(value))) {
      fail(ErrorKind::usage, "cannot read '{}' of {}; check the path", value, name);
    }
    // A viewer is TYPE:FILE:FORMAT.
    const std::size_t colon = value.find(':');
    if (!name.starts_with('-') || colon == std::string::npos ||
        (name.find("view") == std::string::npos && name.find("monitor") == std::string::npos))
      continue;
    const std::filesystem::path path =
        value.substr(colon + 1, value.find(':', colon + 1) - colon - 1);
    if (path.empty()) continue;
    const std::filesystem::path place =
        std::filesystem::exists(path) ? path : std::filesystem::absolute(path).parent_path();
    if (::access(place.c_str(), W_OK) != 0 || std::filesystem::is_directory(path)) {
      fail(ErrorKind::input_output, "cannot write '{}' of {}; choose another path", path.string(),
           name);
    }
  }
}

void insert_options(std::vector<std::string> arguments) {
  const QuietPetscErrors quiet;
  arguments.insert(arguments.begin(), "groundwire");
  std::vector<char*> pointers = pointers_to(arguments);
  int count = narrow<int>(arguments.size());
  char** values = pointers.data();
  GROUNDWIRE_PETSC(PetscOptionsInsert(nullptr, &count, &values, nullptr));
}

}  // namespace

std::shared_ptr<Runtime> Runtime::acquire(MPI_Comm comm,
                                          const std::vector<std::string>& petsc_arguments) {
  if (comm == MPI_COMM_NULL)
    fail(ErrorKind::usage,
         "the communicator is MPI_COMM_NULL; make a Session only on the ranks that take part");
  static std::weak_ptr<Runtime> shared;
  std::shared_ptr<Runtime> runtime = shared.lock();
  if (!runtime) shared = runtime = std::make_shared<Runtime>();
  runtime->start_mpi();
  run_in_step(Comm(comm), [&] {
    on_root(Comm(comm), [&] { check_option_files(with_environment_options(petsc_arguments)); });
    PetscBool petsc_runs = PETSC_FALSE;
    GROUNDWIRE_PETSC(PetscInitialized(&petsc_runs));
    if (petsc_runs == PETSC_FALSE) {
      runtime->arguments_ = petsc_arguments;
    } else if (!petsc_arguments.empty()) {
      insert_options(petsc_arguments);
    }
    runtime->start_slepc(comm);
  });
  return runtime;
}

void Runtime::start_mpi() {
  if (mpi_is_finalised()) {
    fail(ErrorKind::usage,
         "MPI has been finalised and cannot start again; keep one Session alive, or start MPI "
         "yourself");
  }
  int running = 0;
  MPI_Initialized(&running);
  if (running != 0) return;
  detail::start_mpi();
  started_mpi_ = true;
}

void Runtime::start_slepc(MPI_Comm comm) {
  PetscBool running = PETSC_FALSE;
  GROUNDWIRE_PETSC(SlepcInitialized(&running));
  if (running == PETSC_TRUE) return;
  GROUNDWIRE_PETSC(PetscInitialized(&running));
  if (running == PETSC_FALSE) {
    // Ranks outside `comm` may never call us, so PETSc's world must not include them.
    petsc_world_ = std::make_unique<DuplicateComm>(comm);
    PETSC_COMM_WORLD = petsc_world_->view().raw();
  }
  arguments_.insert(arguments_.begin(), {"groundwire", "-no_signal_handler"});
  argument_pointers_ = pointers_to(arguments_);
  int count = narrow<int>(arguments_.size());
  char** values = argument_pointers_.data();
  start_slepc_quietly(&count, &values);
  started_slepc_ = true;
}

Runtime::~Runtime() {
  if (mpi_is_finalised()) return;
  end_job_if_stranded();
  // SLEPc finalises PETSc only if it started it.
  if (started_slepc_) static_cast<void>(SlepcFinalize());
  if (petsc_world_) PETSC_COMM_WORLD = MPI_COMM_NULL;
  petsc_world_.reset();
  if (started_mpi_) MPI_Finalize();
}

std::vector<std::string> with_environment_options(const std::vector<std::string>& words) {
  const char* const variable = std::getenv("PETSC_OPTIONS");
  std::istringstream stream(variable == nullptr ? "" : variable);
  std::vector<std::string> all{std::istream_iterator<std::string>(stream), {}};
  all.insert(all.end(), words.begin(), words.end());
  return all;
}

std::vector<std::string> unused_petsc_options() {
  // PETSc asks for these only while it finalises.
  constexpr std::array<std::string_view, 7> kReadLast = {
      "options_left", "options_view", "objects_dump", "citations",
      "log_view",     "malloc_",      "memory_view"};
  PetscInt count = 0;
  char** names = nullptr;
  char** values = nullptr;
  GROUNDWIRE_PETSC(PetscOptionsLeftGet(nullptr, &count, &names, &values));
  std::vector<std::string> unused;
  for (const std::string_view name : std::span(names, count)) {
    if (std::ranges::none_of(kReadLast, [&](auto start) { return name.starts_with(start); })) {
      unused.push_back(fmt::format("-{}", name));
    }
  }
  GROUNDWIRE_PETSC(PetscOptionsLeftRestore(nullptr, &count, &names, &values));
  return unused;
}

double peak_memory_mib() {
  constexpr double kKibPerMib = 1024;
  // getrusage also counts the program that forked this one, so ask Linux's own record first.
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    double kib = 0;
    if (word == "VmHWM:" && status >> kib) return kib / kKibPerMib;
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) / kKibPerMib;
}

}  // namespace groundwire::parallel
