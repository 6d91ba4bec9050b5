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

// As on the web, where all pages of a site link to the same few.
TEST(Partition, KeepsHubsWithTheirNeighbours) {
  constexpr Id kPages = 400;
  Sketch sketch;
  Id last = 0;
  for (int site = 0; site < 30; ++site) {
    last = sketch.path(last, kPages);
    for (int turn = 0; turn < 3; ++turn) {
      const Id hub = sketch.node();
      for (Id page = 0; page < kPages; ++page) sketch.join(hub, last - page);
    }
  }
  const graph::Graph graph = spread(sketch);
  GlobalIndex cut_arcs = 0;
  for (LocalIndex node = 0; node < graph.owned(); ++node)
    cut_arcs += std::ranges::count_if(graph.neighbours(node),
                                      [&](LocalIndex head) { return head >= graph.owned(); });
  EXPECT_LT(world().sum(cut_arcs), 2 * graph.count_edges() / 5);
  EXPECT_LT(imbalance_of(graph), 1.08);
}

// The least cut would leave the whole tangle, and so the whole core, on one rank.
TEST(Partition, SharesOutATangleAmongHubs) {
  constexpr Id kTangled = 3000;
  Random random(1);
  Sketch sketch;
  sketch.path(0, kTangled);
  for (int chord = 0; chord < 2 * kTangled; ++chord)
    sketch.join(draw(random, kTangled), draw(random, kTangled));
  sketch.leaves(sketch.path(kTangled, 30'000), 400);
  const graph::Graph graph = spread(sketch);
  const auto tangled = std::ranges::count_if(graph.keys(), [](Id key) { return key < kTangled; });
  EXPECT_LT(world().max(tangled) * world().size(), kTangled * 3 / 2);
  EXPECT_LT(imbalance_of(graph), 1.08);
}

}  // namespace
}  // namespace groundwire::test
