// mpirun -n 2 from_file GRAPH
#include <groundwire/groundwire.hpp>
#include <iostream>

int main(int argc, char** argv) {
  const groundwire::Session session(MPI_COMM_WORLD);
  try {
    const auto network = groundwire::Network::read(session, argc > 1 ? argv[1] : "gen:road:10000");
    const auto result = groundwire::solve(network, {.random_count = 5}, {.k = 50});
    if (session.rank() == 0) std::cout << groundwire::to_text(result);
  } catch (const groundwire::Error& error) {
    if (session.rank() == 0) std::cerr << error.what() << '\n';
    return static_cast<int>(error.kind());
  }
}
