// Hundreds of parts without ground, which are joined in one pass.
#include <set>

#include "directed/reference.hpp"
#include "support/events.hpp"

namespace groundwire::test {
namespace {

constexpr Id kParts = 150;

// Stars of three nodes, with the hub in the middle. The leaves listen to it more than it to them.
Network stars(bool is_directed) {
  Arcs arcs;
  for (Id hub = 1; hub < 3 * (kParts + 1); hub += 3) {
    for (const Id leaf : {hub - 1, hub + 1}) {
      arcs.push_back({hub, leaf, 4});
      if (is_directed) arcs.push_back({leaf, hub, 1});
    }
  }
  return weighted_network(arcs, is_directed);
}

Options keeping_all(Options options) {
  options.all_components = true;
  return options;
}

TEST(ManyParts, AreEachJoinedAtTheirBestNode) {
  for (const bool is_directed : {false, true}) {
    const Network network = stars(is_directed);
    const Watched at_once("GwJoinParts");
    const Result result = solve(network, ground({0}), keeping_all({.k = kParts}));
    EXPECT_TRUE(at_once.has_run());
    std::vector<Id> hubs;
    for (Id part = 1; part <= kParts; ++part) hubs.push_back(3 * part + 1);
    EXPECT_THAT(targets_of(result), testing::UnorderedElementsAreArray(hubs));
    EXPECT_EQ(result.added.at(kParts - 2).lambda, 0);
    EXPECT_GT(result.lambda_final, 0);

    Options same = keeping_all({});
    for (const AddedEdge& edge : result.added)
      same.edges.list.push_back({edge.source, edge.target});
    const Result again = evaluate(network, ground({0}), same);
    EXPECT_EQ(again.added.at(kParts - 2).lambda, 0);
    EXPECT_NEAR(again.lambda_final / result.lambda_final, 1, 2e-6);
  }
}

TEST(ManyParts, AreJoinedWithinTheLimits) {
  const Network network = stars(/*is_directed=*/false);
  EXPECT_EQ(solve(network, ground({0}), keeping_all({.k = 7})).added.size(), 7);
  // Only a part's last leaf is cheap.
  Options options = keeping_all({});
  GivenEdges& offer = options.candidate_edges.emplace();
  for (Id node = 3; node < 3 * (kParts + 1); ++node)
    offer.list.push_back({"0", std::to_string(node), 1, node % 3 == 2 ? 1 : 2});
  for (const Id budget : {kParts - 20, kParts}) {
    options.budget = budget;
    const Result result = solve(network, ground({0}), options);
    const std::vector<Id> targets = targets_of(result);
    EXPECT_EQ(std::ssize(std::set(targets.begin(), targets.end())), budget);
    EXPECT_EQ(result.lambda_final > 0, budget == kParts);
  }
}

}  // namespace
}  // namespace groundwire::test
