// A program that catches groundwire's error and returns from main, with no thought of aborting.
// usage: catching_host PRECONDITIONER [mpi|petsc], which is what the host starts and ends itself.
#include <petscsys.h>

#include <string>

#include "groundwire/groundwire.hpp"

int main(int argc, char** argv) {
  const std::string own = argc > 2 ? argv[2] : "";
  if (own == "mpi") MPI_Init(&argc, &argv);
  if (own == "petsc") PetscCall(PetscInitializeNoArguments());
  const groundwire::Session session(MPI_COMM_WORLD);
  try {
    const auto network = groundwire::Network::read(session, "gen:social:5000");
    return groundwire::solve(network, {.labels = {"0"}}, {.k = 3, .preconditioner = argv[1]})
                   .added.empty()
               ? 2
               : 0;
  } catch (const groundwire::Error&) {
    if (own == "mpi") MPI_Finalize();
    if (own == "petsc") PetscCall(PetscFinalize());
    return 0;
  }
}
