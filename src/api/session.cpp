#include "groundwire/session.hpp"

#include <slepcsys.h>
#include "groundwire/detail/request.hpp"

#include <array>

#include "run/state.hpp"

namespace groundwire {

Session::Session(MPI_Comm comm, const std::vector<std::string>& petsc_options)
    : state_(std::make_shared<detail::SessionState>(comm, petsc_options)) {}

int Session::rank() const { return state_->comm.rank(); }

int Session::size() const { return state_->comm.size(); }

// NOLINTNEXTLINE(readability-convert-member-functions-to-static): PETSc runs only in a session.
std::vector<std::string> detail::unused_petsc_options(const Session& /*session*/) {
  return parallel::unused_petsc_options();
}

std::string version() { return GROUNDWIRE_VERSION; }

std::string dependency_versions() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  const std::string_view mpi = text.data();
  const auto number_of = [](const auto& get_number) {
    std::array<PetscInt, 4> parts{};
    GROUNDWIRE_PETSC(get_number(parts.data(), &parts[1], &parts[2], &parts[3]));
    return fmt::format("{}.{}.{}", parts[0], parts[1], parts[2]);
  };
  return fmt::format("{}, PETSc {} with {}-bit indices and {}, SLEPc {}",
                     mpi.substr(0, mpi.find_first_of(",\n")), number_of(PetscGetVersionNumber),
                     8 * sizeof(PetscInt), parallel::petsc_has("hypre") ? "hypre" : "no hypre",
                     number_of(SlepcGetVersionNumber));
}

}  // namespace groundwire
