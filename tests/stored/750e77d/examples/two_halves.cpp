// Two independent solves at once, on the two halves of the ranks.
#include <groundwire/groundwire.hpp>
#include <iostream>

namespace {

bool solve_on(MPI_Comm half, const std::string& graph) {
  const groundwire::Session session(half);
  const auto result =
      groundwire::solve(groundwire::Network::read(session, graph), {.random_count = 3}, {.k = 10});
  if (session.rank() == 0)
    std::cout << graph << " on " << result.ranks << " ranks: λ = " << result.lambda_final << '\n';
  return result.ranks == session.size() && result.lambda_final > result.lambda_initial;
}

}  // namespace

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm half = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, rank % 2, rank, &half);
  const bool has_risen = solve_on(half, rank % 2 == 0 ? "gen:road:20000" : "gen:social:20000");
  MPI_Comm_free(&half);
  MPI_Finalize();
  return has_risen ? 0 : 1;
}
