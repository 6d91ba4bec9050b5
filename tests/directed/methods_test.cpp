#include "design/certify/certify.hpp"
#include "directed/reference.hpp"
#include "run/state.hpp"

namespace groundwire::test {
namespace {

// Two blocks in a row, of which only the first hears the grounded node.
Arcs two_blocks(int seed) {
  Random random(seed);
  Arcs arcs{{0, 1}, {3, 9, 2}};
  add_block(arcs, random, 1, 7, 6);
  add_block(arcs, random, 8, 4, 2);
  return arcs;
}

Arcs from_ground() {
  Arcs offered;
  for (Id node = 2; node < 12; ++node) offered.push_back({0, node});
  return offered;
}

// Of all sets of so many offered arcs, or with `costs`, of all that cost at most so much.
double best_of_all(const Arcs& arcs, const Arcs& offered, double limit,
                   const std::vector<double>& costs = {}) {
  double best = 0;
  for (unsigned set = 0; set < 1U << offered.size(); ++set) {
    Arcs design = arcs;
    double cost = 0;
    for (std::size_t i = 0; i < offered.size(); ++i) {
      if ((set >> i) % 2 == 0) continue;
      design.push_back(offered[i]);
      cost += costs.empty() ? 1 : costs[i];
    }
    if (costs.empty() ? cost == limit : cost <= limit)
      best = std::max(best, dense_lambda(design, {0}));
  }
  return best;
}

TEST(DirectedMethods, OptimumIsTheBestAndTheBoundsHold) {
  for (int seed = 0; seed < 3; ++seed) {
    const Arcs arcs = two_blocks(seed);
    const double best = best_of_all(arcs, from_ground(), 3);
    const Result fast = solve_and_check(arcs, {.k = 3, .certify = seed == 0});
    const Result refined = solve_and_check(arcs, {.k = 3, .method = "refine"});
    EXPECT_GE(refined.lambda_final, fast.lambda_final);
    EXPECT_NEAR(solve_and_check(arcs, {.k = 3, .method = "optimum"}).lambda_final / best, 1, 4e-6);
    if (seed > 0) continue;
    EXPECT_GE(fast.upper_bound.value_or(0), best);
    EXPECT_LE(fast.upper_bound.value_or(9), 1.5 * best);
    EXPECT_NEAR(fast.lambda_lower.value_or(0) / fast.lambda_final, 0.999, 1e-6);
  }
}

TEST(DirectedMethods, AnErrorInTheUpperBoundLeavesNoGroundBehind) {
  const Arcs arcs = two_blocks(0);
  const Network network = directed_network(arcs);
  const graph::GroundedGraph grounded(detail::Access::state(network).network,
                                      std::vector<graph::Key>{0});
  const Options options{.k = 3};
  const Tuning tuning;
  const design::MoveSet moves(grounded, options);
  spectral::System system(grounded, options, tuning);
  const auto prove_until = [&](ErrorKind kind) {
    system.set_pulse([kind, planes = 0](std::string_view phase) mutable {
      if (phase == "proving the bounds" && ++planes == 3) throw Error(kind, "cut short");
    });
    return design::prove_ceiling(system, moves, {options.k}, {}).upper_bound;
  };
  EXPECT_GE(prove_until(ErrorKind::no_convergence), best_of_all(arcs, from_ground(), 3));
  EXPECT_THROW(prove_until(ErrorKind::input_output), Error);
  system.restart();
  EXPECT_NEAR(system.initial().lambda / dense_lambda(arcs, {0}), 1, 2e-6);
}

TEST(DirectedMethods, GreedyTakesTheBestArc) {
  for (int seed = 0; seed < 4; ++seed) {
    const Arcs arcs = two_blocks(seed);
    EXPECT_NEAR(solve_and_check(arcs, {.k = 1, .method = "greedy"}).lambda_final /
                    best_of_all(arcs, from_ground(), 1),
                1, 4e-6);
  }
}

TEST(DirectedMethods, FastGoesWhereTheOthersListen) {
  // The leaves have the largest entries of the right vector, and the hub that of the left.
  Arcs arcs{{0, 1}, {1, 2}, {2, 1}};
  for (Id leaf = 3; leaf < 9; ++leaf) arcs.insert(arcs.end(), {{2, leaf}, {leaf, 2, 0.1}});
  EXPECT_EQ(targets_of(solve_and_check(arcs, {.k = 1})), std::vector<Id>{2});
}

TEST(DirectedMethods, ListedArcsAreChosenWithinABudget) {
  const Arcs arcs = two_blocks(1);
  const Arcs offered{{0, 4, 2}, {0, 9}, {0, 6, 0.5}, {1, 5, 3}, {10, 2, 4}, {2, 11}, {1, 3}};
  const std::vector<double> costs{3, 1, 1, 1, 0.5, 1, 0.5};
  Options options{.budget = 4.5};
  std::vector<GivenEdges::Item>& list = options.candidate_edges.emplace().list;
  for (const auto& [source, target, weight] : offered)
    list.push_back({std::to_string(source), std::to_string(target), weight, costs[list.size()]});
  list.push_back({"5", "0", 100, 0});
  const double best = best_of_all(arcs, offered, 4.5, costs);
  for (const char* method : {"fast", "greedy", "refine", "optimum"}) {
    options.method = method;
    options.certify = options.method == "optimum";
    const Result result = solve_and_check(arcs, options);
    EXPECT_LE(result.cost.value_or(9), 4.5);
    EXPECT_GE(result.lambda_final, (options.certify ? 1 - 4e-6 : 0.7) * best) << method;
    EXPECT_EQ(result.upper_bound.value_or(0) >= best, options.certify) << method;
  }
}

TEST(DirectedMethods, ArcsThatLowerLambdaAreNotBought) {
  const Arcs arcs{{0, 1}, {1, 2}, {2, 1}, {2, 3, 5}, {3, 2, 0.1}};
  const double best = best_of_all(arcs, {{0, 3, 0.001}}, 1);
  const GivenEdges offer{.list = {{"2", "1", 10}, {"3", "2", 10}, {"0", "3", 0.001}}};
  for (Options options : {Options{.k = 3}, Options{.budget = 3}, Options{.target = 1}}) {
    options.candidate_edges = offer;
    for (const char* method : {"fast", "greedy", "refine", "optimum"}) {
      options.method = method;
      const Result result = solve(directed_network(arcs), ground({0}), options);
      EXPECT_GE(result.lambda_final, result.lambda_initial) << method;
      EXPECT_GE(result.lambda_final, options.method == "fast" ? 0 : best * (1 - 4e-6)) << method;
    }
  }
}

TEST(DirectedMethods, LeadersAreChosenForAllWhoFollowTheLargestComponent) {
  const Network network = directed_network({{0, 1}, {1, 2}, {2, 3}, {3, 0}, {3, 4, 0.01}});
  const Result chosen = leaders(network, {}, {.k = 2});
  EXPECT_EQ(chosen.nodes, 5);
  Grounding same;
  for (const Leader& leader : chosen.leaders.value()) same.labels.push_back(leader.node);
  EXPECT_NEAR(evaluate(network, same).lambda_final / chosen.lambda_final, 1, 2e-6);
}

TEST(DirectedMethods, ATargetIsReachedWithTheFewestArcs) {
  const Arcs arcs = two_blocks(2);
  const double target = 0.999 * best_of_all(arcs, from_ground(), 2);
  const Result result =
      solve_and_check(arcs, {.k = 6, .method = "optimum", .target = target, .certify = true});
  EXPECT_EQ(result.target_reached, true);
  EXPECT_EQ(result.added.size(), 2);
  EXPECT_THAT(result.least_edges.value_or(0), testing::AnyOf(1, 2));
}

TEST(DirectedMethods, LeadersAreGroundedOrPinned) {
  Random random(4);
  Arcs arcs;
  add_block(arcs, random, 0, 12, 14);
  const Network network = directed_network(arcs);
  double best = 0;
  for (Id first = 0; first < 12; ++first) {
    for (Id second = 0; second < first; ++second)
      best = std::max(best, dense_lambda(arcs, {first, second}));
  }
  for (const char* method : {"fast", "refine", "optimum"}) {
    const Result result = leaders(network, {}, {.k = 2, .method = method, .certify = true});
    expect_right(arcs, result);
    EXPECT_EQ(result.lambda_initial, 0);
    EXPECT_GE(result.upper_bound.value_or(0), best * (1 - 1e-9));
    EXPECT_GE(result.lambda_final, (result.method == "optimum" ? 1 - 4e-6 : 0.5) * best);
    expect_right(arcs, leaders(network, {}, {.k = 2, .method = method, .gain = 3}));
  }
}

TEST(DirectedMethods, ACheckpointIsResumedForTheSameArcsOnly) {
  const Folder folder;
  Arcs arcs = two_blocks(0);
  solve_and_check(arcs, {.k = 2, .checkpoint = folder.path("saved")});
  const Options more{.k = 4, .checkpoint = folder.path("saved")};
  EXPECT_EQ(solve_and_check(arcs, more).resumed_edges, 2);
  std::swap(arcs[2].source, arcs[2].target);
  arcs.push_back({0, 2});
  expect_error(ErrorKind::usage, "checkpoint", [&] { solve_and_check(arcs, more); });
}

TEST(DirectedMethods, WhatHasNoMeaningForArcsIsRefused) {
  const Arcs arcs = two_blocks(0);
  expect_error(ErrorKind::usage, "undirected",
               [&] { solve_and_check(arcs, {.k = 1, .method = "betweenness"}); });
  expect_error(ErrorKind::usage, "--candidate-edges",
               [&] { solve_and_check(arcs, {.k = 1, .any_edge = true}); });
  Random random(0);
  Arcs ring;
  add_block(ring, random, 0, 200, 0);
  expect_error(ErrorKind::usage, "lower k",
               [&] { solve_and_check(ring, {.k = 20, .method = "optimum"}); });
}

}  // namespace
}  // namespace groundwire::test
