#pragma once

#include <mpi.h>

#include <memory>
#include <string>
#include <vector>

namespace groundwire {

namespace detail {
struct SessionState;
struct Access;
}  // namespace detail

/// The ranks that work together. It starts MPI and SLEPc unless they are running. Whatever it
/// started is finalised when the last Session and the last Network are gone. Copies are cheap and
/// share one state.
class Session {
 public:
  /// Collective over `comm`, of which it keeps a duplicate. `petsc_options` are words as on a
  /// command line, such as {"-groundwire_eps_monitor"}; they join PETSc's options database.
  explicit Session(MPI_Comm comm, const std::vector<std::string>& petsc_options = {});

  [[nodiscard]] int rank() const;
  [[nodiscard]] int size() const;

 private:
  friend struct detail::Access;
  std::shared_ptr<const detail::SessionState> state_;
};

/// The release's three numbers, with dots between them.
[[nodiscard]] std::string version();

/// The MPI, PETSc and SLEPc in use and the width of PETSc's indices, in words for people.
[[nodiscard]] std::string dependency_versions();

}  // namespace groundwire
