// Graphs on which an iterative eigensolver or the condensation could go wrong.
#include <cmath>
#include <numbers>

#include "support/dense.hpp"
#include "support/world.hpp"

namespace groundwire::test {
namespace {

using testing::ElementsAre;

// Hangs a hub with leaves on the grounded node 0, by a path. Returns the hub.
Id broom(Sketch& sketch, Id handle, Id leaves) {
  const Id hub = sketch.path(0, handle);
  sketch.leaves(hub, leaves);
  return hub;
}

TEST(HardCases, FollowersInSeveralBlocks) {
  Sketch sketch;
  sketch.path(0, 40);
  sketch.grid(0, 9);
  sketch.clique(sketch.path(0, 3), 20);
  sketch.leaves(0, 5);
  for (const bool condense : {true, false})
    solve_and_check(sketch, {0}, {.k = 12, .condense = condense});
}

TEST(HardCases, BlocksThatLumpedMassesWouldSwap) {
  Sketch sketch;
  broom(sketch, 1, 95);
  broom(sketch, 3, 30);
  solve_and_check(sketch, {0}, {.k = 0});
  solve_and_check(sketch, {0}, {.k = 4});
}

TEST(HardCases, BlocksWithCloseEigenvalues) {
  // The first block's λ is about 1/(leaves + 2), and the second's 1/372.
  for (const Id leaves : {360, 366, 369, 372, 375, 381}) {
    SCOPED_TRACE(leaves);
    Sketch sketch;
    broom(sketch, 1, leaves);
    broom(sketch, 12, 26);
    solve_and_check(sketch, {0}, {.k = 1});
  }
}

// An edge lifts the large block to just above a small one that the warm start hardly touches.
TEST(HardCases, WarmStartMustNotKeepTheWrongBlock) {
  for (const double gap : {0.002, 0.005, 0.01, 0.03}) {
    for (const bool condense : {true, false}) {
      SCOPED_TRACE(gap);
      constexpr Id kSmall = 30;
      const double small_lambda = 2 - 2 * std::cos(std::numbers::pi / (2 * kSmall + 1));
      Sketch sketch;
      const Id second_leader = sketch.node();
      sketch.path(second_leader, kSmall);
      // With two edges to ground at its hub, a star's λ solves λ = 2/(1 + leaves/(1 − λ)).
      const double wanted = small_lambda * (1 + gap);
      const Id hub = broom(sketch, 1, static_cast<Id>((2 / wanted - 1) * (1 - wanted)));
      const Result result =
          solve(to_network(sketch), ground({0, second_leader}), {.k = 3, .condense = condense});
      EXPECT_EQ(targets_of(result)[0], hub);
      EXPECT_NEAR(result.added[0].lambda / small_lambda, 1, 1e-3);
      EXPECT_LT(targets_of(result)[1], hub) << "the second edge belongs in the path";
    }
  }
}

TEST(HardCases, RepeatedEigenvalues) {
  Sketch spider;
  for (int leg = 0; leg < 4; ++leg) spider.path(0, 25);
  const Result result = solve_and_check(spider, {0}, {.k = 9});
  EXPECT_NEAR(result.added[2].lambda / result.lambda_initial, 1, 1e-3);
  Sketch grids;
  for (int copy = 0; copy < 3; ++copy) grids.grid(0, 7);
  solve_and_check(grids, {0}, {.k = 5});
}

TEST(HardCases, EveryEigenvalueTheSame) {
  Sketch star;
  star.leaves(0, 40);
  star.join(0, star.node());
  const Result result = solve_and_check(star, {0, 41}, {.k = 40});
  EXPECT_NEAR(result.lambda_initial, 1, 1e-9);
  EXPECT_NEAR(result.lambda_final, 2, 1e-6);
}

TEST(HardCases, AFollowerIsPickedOnceForEachGroundedNode) {
  Sketch sketch;
  sketch.leaves(0, 2);
  const Id hub = broom(sketch, 2, 60);
  const Result result = solve_and_check(sketch, {0, 1, 2}, {.k = 4});
  EXPECT_THAT(targets_of(result), ElementsAre(hub, hub, hub, testing::Ne(hub)));
}

TEST(HardCases, SaturatedFollowersAreSkipped) {
  Sketch sketch;
  broom(sketch, 1, 30);
  // The hub has the highest score, but is joined to the only grounded node.
  EXPECT_EQ(targets_of(solve_and_check(sketch, {0}, {.k = 30}))[0], 2);
  expect_error(ErrorKind::usage, "only 30 edges", [&] { solve_and_check(sketch, {0}, {.k = 31}); });
}

TEST(HardCases, TwoNodes) {
  const Sketch pair{2, {{0, 1}}};
  EXPECT_DOUBLE_EQ(solve_and_check(pair, {1}, {.k = 0}).lambda_final, 1);
  expect_error(ErrorKind::usage, "only 0 edges", [&] { solve_and_check(pair, {0}, {.k = 1}); });
}

// From fewer nodes than ranks, past the size at which LOBPCG takes over from the dense solver.
TEST(HardCases, EverySmallPathAndCliqueToTheLastEdge) {
  for (Id nodes = 3; nodes <= 14; ++nodes) {
    SCOPED_TRACE(nodes);
    Sketch path;
    path.path(0, nodes - 1);
    solve_and_check(path, {0}, {.k = nodes - 2});
    Sketch clique;
    clique.clique(clique.path(0, 1), nodes - 1);
    solve_and_check(clique, {0}, {.k = nodes - 2});
  }
}

TEST(HardCases, TiesGoToTheFirstLabel) {
  const Network network = read_text("g hub\nhub b\nhub a10\nhub a9\n");
  EXPECT_EQ(solve(network, {.labels = {"g"}}, {.k = 1}).added[0].target, "a10");
  const Network numbered = read_text("1 2\n2 10\n2 9\n2 -3000000000000000000000\n2 -4\n");
  EXPECT_EQ(solve(numbered, {.labels = {"1"}}, {.k = 1}).added[0].target,
            "-3000000000000000000000");
}

TEST(HardCases, ALongPathHasATinyEigenvalue) {
  constexpr Id kFollowers = 200'000;
  Sketch path;
  path.path(0, kFollowers);
  const Result result = solve(to_network(path), ground({0}), {.k = 2});
  const double exact = 4 * std::pow(std::sin(std::numbers::pi / (4 * kFollowers + 2)), 2);
  EXPECT_NEAR(result.lambda_initial / exact, 1, 1e-6);
  EXPECT_LT(result.core_nodes, kFollowers / 20);
}

TEST(HardCases, FastJoinsALoneFollowerWhoseBlockIsTheLowest) {
  const Sketch sketch{5, {{0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}, {0, 4}}};
  EXPECT_THAT(targets_of(solve_and_check(sketch, {0, 1}, {.k = 1})), testing::ElementsAre(4));
  Sketch longer = sketch;
  longer.edges.erase(longer.edges.begin() + 2);
  EXPECT_THAT(targets_of(solve_and_check(longer, {0, 1}, {.k = 1})), testing::ElementsAre(4));
}

TEST(HardCases, ALongRunKeepsEpsilonWhileProofsServeSeveralSteps) {
  Sketch sketch;
  sketch.grid(0, 12);
  const Result result = solve(to_network(sketch), ground({0, 1}), {.k = 200, .epsilon = 0.02});
  GivenEdges edges;
  for (const AddedEdge& edge : result.added) edges.list.push_back({edge.source, edge.target});
  expect_right(sketch,
               evaluate(to_network(sketch), ground({0, 1}), {.edges = edges, .epsilon = 0.02}));
}

TEST(HardCases, ManyGroundedNodesOutgrowTheFirstCondensation) {
  Sketch sketch;
  sketch.path(0, 20'000);
  std::vector<Id> grounded;
  for (Id node = 0; node <= 20'000; node += 10) grounded.push_back(node);
  const Result result = solve(to_network(sketch), ground(grounded), {.k = 1});
  EXPECT_NEAR(result.lambda_final / (2 - 2 * std::cos(std::numbers::pi / 10)), 1, 1e-6);
}

}  // namespace
}  // namespace groundwire::test
