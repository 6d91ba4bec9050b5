// The random baseline, and the baselines on arcs.
#include <set>

#include "support/arcs.hpp"
#include "support/world.hpp"

namespace groundwire::test {
namespace {

TEST(RandomBaseline, DependsOnTheSeedAndNotOnTheRanks) {
  Sketch sketch;
  sketch.grid(0, 6);
  const Network spread = to_network(sketch);
  const Network whole = to_network(sketch, Session(MPI_COMM_SELF));
  std::set<Id> drawn;
  for (std::uint64_t seed = 1; seed <= 6; ++seed) {
    const Grounding grounding{.labels = {"0"}, .seed = seed};
    const std::vector<Id> targets =
        targets_of(solve(spread, grounding, {.k = 5, .method = "random"}));
    EXPECT_EQ(targets, targets_of(solve(whole, grounding, {.k = 5, .method = "random"})));
    drawn.insert(targets.begin(), targets.end());
  }
  EXPECT_GT(drawn.size(), 14);
}

// Node 7 listens to most, and 6 is the last along the arcs. Node 2 has the most listeners,
// node 6 leads the others in the fewest hops, and node 5 lies on the most paths.
TEST(BaselinesOnArcs, FollowTheArcs) {
  const Arcs arcs = {{0, 1}, {1, 2}, {2, 3}, {2, 4}, {2, 7}, {3, 5}, {4, 5}, {5, 8},
                     {8, 6}, {6, 1}, {1, 7}, {3, 7}, {4, 7}, {6, 7}, {7, 5}};
  const Network network = weighted_network(arcs, /*is_directed=*/true);
  const auto first_of = [&](const char* method) {
    return targets_of(solve(network, ground({0}), {.k = 1, .method = method})).at(0);
  };
  EXPECT_EQ(first_of("degree"), 2);
  EXPECT_EQ(first_of("k-center"), 6);
  EXPECT_EQ(first_of("closeness"), 6);
  EXPECT_EQ(first_of("betweenness"), 5);
  EXPECT_EQ(first_of("eigen-approx"), 6);
  expect_error(ErrorKind::usage, "defined for undirected", [&] { first_of("eigenvector"); });
}

}  // namespace
}  // namespace groundwire::test
