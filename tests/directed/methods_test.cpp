#include "directed/reference.hpp"
#include "run/choices.hpp"
#include "run/state.hpp"
#include "search/bounds.hpp"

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

TEST(DirectedMethods, TheBoundsAreTight) {
  const Result best =
      solve_and_check(two_blocks(0), {.k = 3, .method = "optimum", .certify = true});
  EXPECT_GE(best.upper_bound.value_or(0), best.lambda_final);
  EXPECT_LE(best.upper_bound.value_or(9), 1.5 * best.lambda_final);
  EXPECT_NEAR(best.lambda_lower.value_or(0) / best.lambda_final, 0.999, 1e-6);
}

TEST(DirectedMethods, AnErrorInTheUpperBoundLeavesNoGroundBehind) {
  const Arcs arcs = two_blocks(0);
  const Network network = directed_network(arcs);
  const graph::GroundedGraph grounded(detail::Access::state(network).network,
                                      std::vector<graph::Key>{0});
  const Options options{.k = 3};
  const Tuning tuning;
  const moves::Candidates candidates(grounded);
  const auto perron = detail::make_objective(grounded, options, tuning, options.k.value());
  search::Observer nobody;
  const auto prove_until = [&](ErrorKind kind) {
    const auto polled = perron->polling([kind, planes = 0](std::string_view phase) mutable {
      if (phase == "proving the bounds" && ++planes == 3) throw Error(kind, "cut short");
    });
    return search::prove_upper_bound({*perron, candidates, {options.k.value()}, nobody}, {}).value;
  };
  EXPECT_THAT(prove_until(ErrorKind::no_convergence),
              testing::AllOf(
                  testing::Lt(linalg::kInfinity),
                  testing::Ge(solve_and_check(arcs, {.k = 3, .method = "optimum"}).lambda_final)));
  EXPECT_THROW(prove_until(ErrorKind::input_output), Error);
  perron->assign({});
  EXPECT_NEAR(perron->value(1e-6) / dense_lambda(arcs, {0}), 1, 2e-6);
}

TEST(DirectedMethods, FastGoesWhereTheOthersListen) {
  // The leaves have the largest entries of the right vector, and the hub that of the left.
  Arcs arcs{{0, 1}, {1, 2}, {2, 1}};
  for (Id leaf = 3; leaf < 9; ++leaf) arcs.insert(arcs.end(), {{2, leaf}, {leaf, 2, 0.1}});
  EXPECT_EQ(targets_of(solve_and_check(arcs, {.k = 1})), std::vector<Id>{2});
}

TEST(DirectedMethods, ArcsThatLowerLambdaAreNotBought) {
  const Arcs arcs{{0, 1}, {1, 2}, {2, 1}, {2, 3, 5}, {3, 2, 0.1}};
  Arcs with_best = arcs;
  with_best.push_back({0, 3, 0.001});
  const double best = dense_lambda(with_best, {0});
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
