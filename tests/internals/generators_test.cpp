#include <fmt/format.h>

#include <cmath>
#include <map>
#include <numbers>
#include <numeric>

#include "built.hpp"
#include "graph/hash.hpp"

namespace groundwire::test {
namespace {

// Of the set of edges, wherever they are.
std::int64_t fingerprint(const graph::Graph& graph) {
  std::vector<graph::Key> keys(graph.keys().begin(), graph.keys().end());
  graph.halo().copy_to_ghosts(keys);
  std::int64_t sum = 0;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    for (const LocalIndex other : graph.neighbours(node))
      sum += graph::bucket(graph::mix(keys[node], keys[other]), 1'000'000);
  }
  return graph.comm().sum(sum);
}

// How many nodes have each degree.
std::map<LocalIndex, int> count_degrees(const graph::Graph& graph) {
  std::vector<LocalIndex> degrees(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node) degrees[node] = graph.degree(node);
  std::map<LocalIndex, int> counts;
  for (const LocalIndex degree : graph.comm().gather_everywhere(degrees)) ++counts[degree];
  return counts;
}

// These values are a promise to users: they must never change.
TEST(Generators, AreTheSameOnAnyRanksAndInEveryRelease) {
  EXPECT_EQ(fingerprint(generate("gen:road:5000").graph), 6183754474);
  EXPECT_EQ(fingerprint(generate("gen:social:5000:7").graph), 13193953177);
  EXPECT_EQ(fingerprint(generate("gen:grid2d:5000").graph), 9813689354);
  EXPECT_EQ(fingerprint(generate("gen:grid3d:5000").graph), 14130493377);
  EXPECT_EQ(fingerprint(generate("gen:sensors:5000").graph), 28253064111);
  EXPECT_EQ(fingerprint(generate("gen:sensors:5000:7").graph), 28140817586);
  EXPECT_EQ(fingerprint(generate("gen:road:5000:1").graph),
            fingerprint(generate("gen:road:5000").graph));
  EXPECT_THAT(graph::draw_nodes(generate("gen:road:5000"), 3, 1),
              testing::ElementsAre(605, 3300, 4975));
}

TEST(Generators, AreConnectedAndSimpleWithTheNodesAskedFor) {
  for (const char* kind : {"road", "social", "sensors", "grid2d", "grid3d"}) {
    for (const int nodes : {2, 3, 5, 9, 16, 17, 28, 1001}) {
      const std::string name = fmt::format("gen:{}:{}", kind, nodes);
      const graph::Network network = generate(name);
      EXPECT_EQ(network.graph.count_nodes(), nodes) << name;
      EXPECT_EQ(network.components.count, 1) << name;
      EXPECT_EQ(network.counts.merged_edges + network.counts.self_loops, 0) << name;
    }
  }
}

TEST(Generators, RefuseOtherNames) {
  for (const char* name : {"gen:", "gen:road", "gen:lake:9", "gen:road:1", "gen:road:1e6",
                           "gen:road:9:", "gen:road:9:1:1", "gen:grid3d:4294967296"}) {
    expect_error(ErrorKind::usage, name, [&] { generate(name); });
  }
  expect_error(ErrorKind::usage, "sensors, grid2d, grid3d", [] { generate("gen:grid:9"); });
  expect_error(ErrorKind::usage, "a grid has no seed", [] { generate("gen:grid2d:9:1"); });
}

TEST(Generators, GiveEachRankOnlyItsShare) {
  for (const char* name : {"gen:sensors:8000", "gen:grid2d:8000", "gen:grid3d:8000"}) {
    const auto mine = static_cast<double>(graph::generate(world(), name).edges.size());
    EXPECT_NEAR(mine * world().size() / world().sum(mine), 1, 0.1) << name;
  }
}

TEST(Generators, GiveGridsTheirCornersSidesAndInsides) {
  using testing::ElementsAre;
  using testing::Pair;
  EXPECT_THAT(count_degrees(generate("gen:grid2d:100").graph),
              ElementsAre(Pair(2, 4), Pair(3, 4 * 8), Pair(4, 8 * 8)));
  EXPECT_THAT(count_degrees(generate("gen:grid3d:1000").graph),
              ElementsAre(Pair(3, 8), Pair(4, 12 * 8), Pair(5, 6 * 8 * 8), Pair(6, 8 * 8 * 8)));
  // Two rows of three, and one node under the first column.
  EXPECT_THAT(count_degrees(generate("gen:grid2d:7").graph),
              ElementsAre(Pair(1, 1), Pair(2, 3), Pair(3, 3)));
}

TEST(Generators, GiveSensorsTheNeighboursInADisc) {
  const graph::Graph graph = generate("gen:sensors:20000:3").graph;
  // The disc covers π cells of four nodes each, and the node itself is one of those.
  EXPECT_NEAR(2 * static_cast<double>(graph.count_edges()) / 20'000, 4 * std::numbers::pi - 1, 0.2);
  EXPECT_THAT(count_degrees(graph).rbegin()->first,
              testing::AllOf(testing::Gt(15), testing::Lt(30)));
}

// With one side grounded, the eigenvector is that of a path which is grounded at one end.
TEST(Generators, GiveGridsTheEigenvalueOfAPath) {
  constexpr int kWidth = 8;
  for (const auto& [name, side] :
       {std::pair{"gen:grid2d:64", 8}, std::pair{"gen:grid3d:512", 64}}) {
    std::vector<Id> grounded(side);
    std::iota(grounded.begin(), grounded.end(), 0);
    const Result result = evaluate(Network::read(session(), name), ground(grounded));
    const double expected = 2 - 2 * std::cos(std::numbers::pi / (2 * kWidth - 1));
    EXPECT_NEAR(result.lambda_initial / expected, 1, 1e-6) << name;
  }
}

}  // namespace
}  // namespace groundwire::test
