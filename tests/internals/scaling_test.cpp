// What must hold for the work to spread over many ranks.
#include "graph/network.hpp"
#include "parallel/exchange.hpp"
#include "support/graphs.hpp"
#include "support/world.hpp"

namespace groundwire::test {
namespace {

graph::Graph spread(const Sketch& sketch) {
  graph::EdgeList list{graph::Labels(world())};
  for (std::size_t i = world().rank(); i < sketch.edges.size(); i += world().size())
    list.edges.push_back({sketch.edges[i].source, sketch.edges[i].target});
  return graph::build_network(world(), std::move(list)).graph;
}

double imbalance_of(const graph::Graph& graph) {
  const auto mine = static_cast<double>(graph.owned() + graph.local_arcs());
  return world().max(mine) * world().size() / world().sum(mine);
}

TEST(Exchange, DeliversInOrderWhenFewRanksTalk) {
  const int ranks = world().size();
  const auto count = [](int round, int from, int to) { return (round + 2 * from + to * to) % 3; };
  for (int round = 0; round < 6; ++round) {
    std::vector<int> expected;
    for (int from = 0; from < ranks; ++from) {
      for (int i = 0; i < count(round, from, world().rank()); ++i)
        expected.push_back(10 * from + i);
    }
    const std::vector<int> arrived = parallel::exchange<int>(world(), [&](const auto& send) {
      for (int to = 0; to < ranks; ++to) {
        for (int i = 0; i < count(round, world().rank(), to); ++i)
          send(to, 10 * world().rank() + i);
      }
    });
    EXPECT_EQ(arrived, expected);
  }
}

// The first cell to reach the clique would take all of it, and so most of the arcs.
TEST(Partition, SplitsCellsThatAreTooHeavy) {
  Sketch sketch;
  sketch.clique(sketch.path(0, 20'000), 280);
  EXPECT_LT(imbalance_of(spread(sketch)), 1.2);
}

TEST(Partition, RelievesTheRankOfAGreatHub) {
  Sketch sketch;
  for (int arm = 0; arm < 3000; ++arm) sketch.path(0, 3);
  EXPECT_LT(imbalance_of(spread(sketch)), 1.08);
}

}  // namespace
}  // namespace groundwire::test
