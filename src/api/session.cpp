#include "groundwire/session.hpp"

#include "api/state.hpp"

namespace groundwire {

Session::Session(MPI_Comm comm, const std::vector<std::string>& petsc_options)
    : state_(std::make_shared<detail::SessionState>(comm, petsc_options)) {}

int Session::rank() const { return state_->comm.rank(); }

int Session::size() const { return state_->comm.size(); }

// NOLINTNEXTLINE(readability-convert-member-functions-to-static): PETSc runs only in a session.
std::vector<std::string> Session::unused_petsc_options() const {
  return parallel::unused_petsc_options();
}

std::string version() { return GROUNDWIRE_VERSION; }

}  // namespace groundwire
