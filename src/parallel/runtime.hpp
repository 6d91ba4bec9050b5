#pragma once

#include <memory>
#include <string>
#include <vector>

#include "parallel/comm.hpp"

namespace groundwire::parallel {

/// Keeps MPI and SLEPc running. It starts whichever is not running yet, and the last holder
/// finalises only what was started here.
class Runtime {
 public:
  /// Collective. `petsc_arguments` join PETSc's options database.
  static std::shared_ptr<Runtime> acquire(MPI_Comm comm,
                                          const std::vector<std::string>& petsc_arguments);

  Runtime() = default;
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;
  ~Runtime();

 private:
  void start_mpi();
  void start_slepc(MPI_Comm comm);

  bool started_mpi_ = false;
  bool started_slepc_ = false;
  std::unique_ptr<DuplicateComm> petsc_world_;
  // PETSc keeps pointers into its command line.
  std::vector<std::string> arguments_;
  std::vector<char*> argument_pointers_;
};

/// The words of the variable PETSC_OPTIONS, which PETSc reads by itself, and then these.
std::vector<std::string> with_environment_options(const std::vector<std::string>& words);

/// The options in PETSc's database that nothing has asked for, each with its dash.
std::vector<std::string> unused_petsc_options();

/// The most memory that this process has had resident.
double peak_memory_mib();

}  // namespace groundwire::parallel
