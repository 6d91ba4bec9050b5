// A ring whose edges are spread over the ranks. The best new edge goes to the opposite node.
#include <groundwire/groundwire.hpp>
#include <iostream>

int main() {
  constexpr std::int64_t kNodes = 1000;
  const groundwire::Session session(MPI_COMM_WORLD);
  std::vector<groundwire::Edge> mine;
  for (std::int64_t node = session.rank(); node < kNodes; node += session.size())
    mine.push_back({node, (node + 1) % kNodes});

  const auto network = groundwire::Network::from_edges(session, mine);
  const auto result =
      groundwire::solve(network, {.labels = {"0"}}, {.k = 1, .method = "greedy", .certify = true});
  if (session.rank() == 0) std::cout << groundwire::to_text(result);
  return result.added.front().target == "500" ? 0 : 1;
}
