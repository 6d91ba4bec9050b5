// Preloaded into a program, this lets memory run out on one rank after an eigensolve. FAILING_RANK
// says where, and FAULT whether PETSc or `new` reports it.
#include <dlfcn.h>
#include <slepceps.h>

#include <cstdlib>
#include <new>
#include <string>

namespace {

bool is_set_to(const char* variable, const std::string& value) {
  const char* const found = std::getenv(variable);
  return found != nullptr && found == value;
}

}  // namespace

PetscErrorCode EPSSolve(EPS solver) {
  const auto original = reinterpret_cast<decltype(&EPSSolve)>(dlsym(RTLD_NEXT, "EPSSolve"));
  const PetscErrorCode code = original(solver);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (!is_set_to("FAILING_RANK", std::to_string(rank))) return code;
  if (is_set_to("FAULT", "new")) throw std::bad_alloc();
  return PETSC_ERR_MEM;
}
