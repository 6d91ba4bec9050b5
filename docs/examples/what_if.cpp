// mpirun -n 2 what_if valley.m
// Prepares a grid once, and then asks what is left of λ as one branch gets weaker.
#include <cstdio>
#include <groundwire/groundwire.hpp>

int main(int argc, char** argv) {
  const groundwire::Session session(MPI_COMM_WORLD);
  try {
    const auto network = groundwire::Network::read(session, argc > 1 ? argv[1] : "valley.m");
    groundwire::System grid(network, {.generators = true});
    const double weight = grid.weight("1", "2");
    for (const double part : {1.0, 0.5, 0.25, 0.0}) {
      grid.set_weight("1", "2", part * weight);
      const double lambda = grid.eigenvalue();
      if (session.rank() == 0) std::printf("1-2 at %.0f%%: λ = %.4f\n", 100 * part, lambda);
    }
  } catch (const groundwire::Error& error) {
    if (session.rank() == 0) std::fprintf(stderr, "%s\n", error.what());
    return static_cast<int>(error.kind());
  }
}
