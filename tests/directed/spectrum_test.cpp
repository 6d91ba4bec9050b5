#include <cmath>

#include "directed/reference.hpp"
#include "support/events.hpp"

namespace groundwire::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

constexpr Tuning kSlepcEarly{.most_coarsest_rows = 8};

Arcs strong_graph(int seed, Id nodes, Id chords) {
  Random random(seed);
  Arcs arcs{{0, 1}};
  add_block(arcs, random, 1, nodes, chords);
  return arcs;
}

TEST(DirectedSpectrum, TheTargetListensToTheSource) {
  const Network network = directed_network({{0, 1, 2}, {1, 2, 3}, {2, 0, 5}});
  EXPECT_DOUBLE_EQ(evaluate(network, ground({0})).lambda_final, 2);
  EXPECT_DOUBLE_EQ(evaluate(network, ground({1})).lambda_final, 3);
}

TEST(DirectedSpectrum, RandomGraphsAgreeWithTheDenseSolve) {
  const Tuned tuned(kSlepcEarly);
  for (int seed = 0; seed < 6; ++seed) {
    const Result result = solve_and_check(strong_graph(seed, 5 + 20 * seed, 40 * seed), {.k = 3});
    EXPECT_GT(result.lambda_final, result.lambda_initial);
  }
}

TEST(DirectedSpectrum, EachSolverAndPreconditionerAgrees) {
  const Arcs arcs = strong_graph(1, 160, 240);
  for (const char* name : {"auto", "boomeramg", "gamg", "jacobi", "cholesky"})
    solve_and_check(arcs, {.k = 1, .preconditioner = name, .condense = false});
  solve_and_check(arcs, {.k = 1, .eigensolver = "krylov-schur", .condense = false});
  // Inverse iteration alone, by elimination and by GMRES.
  for (const std::int64_t rows : {1000, 0}) {
    const Tuned tuned({.most_coarsest_rows = 1000, .most_gathered_rows = rows});
    solve_and_check(arcs, {.k = 2});
  }
}

TEST(DirectedSpectrum, AnExpanderNeedsNoMultigrid) {
  const Watched multigrid("GwDirectedAmg");
  const Result result = solve(directed_network(strong_graph(0, 3000, 8000)), ground({0}), {.k = 3});
  EXPECT_GT(result.lambda_final, result.lambda_initial);
  EXPECT_FALSE(multigrid.has_run());
}

// Its left vector varies on all scales, and the multigrid does not find it in time.
TEST(DirectedSpectrum, AGridWithUnevenArcsIsFactored) {
  if (!parallel::petsc_has("mumps")) GTEST_SKIP() << "PETSc has no MUMPS";
  constexpr Id kSide = 70;
  Random random(0);
  const auto weight = [&] {
    return std::pow(10.0, static_cast<double>(draw(random, 3000)) / 1000);
  };
  Arcs arcs;
  for (Id node = 0; node < kSide * kSide; ++node) {
    for (const Id next : {(node + 1) % kSide == 0 ? kSide * kSide : node + 1, node + kSide}) {
      if (next < kSide * kSide)
        arcs.insert(arcs.end(), {{node, next, weight()}, {next, node, weight()}});
    }
  }
  const Network network = directed_network(arcs);
  const Watched factored("GwFactorCore");
  const Result result = solve(network, ground({0}), {.k = 1});
  EXPECT_TRUE(factored.has_run());
  const Tuned by_elimination({.most_coarsest_rows = kSide * kSide});
  EXPECT_NEAR(result.lambda_final / solve(network, ground({0}), {.k = 1}).lambda_final, 1, 2e-6);
}

TEST(DirectedSpectrum, ASymmetricGraphHasTheUndirectedValue) {
  const Grounding grounding = ground({0, 7});
  for (const char* name : {"gen:road:3000", "gen:social:2000"}) {
    const Result arcs =
        solve(Network::read(session(), name, {.directed = true}), grounding, {.k = 3});
    Options same;
    for (const AddedEdge& arc : arcs.added) same.edges.list.push_back({arc.source, arc.target});
    const Result edges = evaluate(Network::read(session(), name), grounding, same);
    EXPECT_NEAR(arcs.lambda_initial / edges.lambda_initial, 1, 2e-6);
    EXPECT_NEAR(arcs.lambda_final / edges.lambda_final, 1, 2e-6);
    EXPECT_EQ(arcs.edges, 2 * edges.edges);
  }
}

TEST(DirectedSpectrum, APlatoonWhoseVectorSpansManyOrdersIsRight) {
  const Tuned tuned(kSlepcEarly);
  for (const Id nodes : {150, 200, 400}) {
    SCOPED_TRACE(nodes);
    Arcs platoon;
    for (Id node = 0; node + 1 < nodes; ++node)
      platoon.insert(platoon.end(), {{node, node + 1, 3}, {node + 1, node, 1}});
    solve_and_check(platoon, {.k = 1});
    solve_and_check(platoon, {.k = 0, .condense = false});
  }
}

TEST(DirectedSpectrum, APathRisesOnlyWhenEachFollowerHasAnArc) {
  Arcs path{{0, 1, 2}};
  for (Id node = 1; node < 6; ++node) path.push_back({node, node + 1});
  EXPECT_DOUBLE_EQ(solve_and_check(path, {.k = 4}).lambda_final, 1);
  EXPECT_DOUBLE_EQ(solve_and_check(path, {.k = 5}).lambda_final, 2);
}

// On this path λ is 1, and yet the far end has hardly moved after ln(100)/λ.
TEST(DirectedSpectrum, TheSummaryPromisesNoSettlingTime) {
  Arcs path;
  for (Id node = 0; node < 40; ++node) path.push_back({node, node + 1});
  const auto summary = [&](bool is_directed) {
    return to_text(evaluate(weighted_network(path, is_directed), ground({0})));
  };
  EXPECT_THAT(summary(true), AllOf(HasSubstr("In the long run"), Not(HasSubstr("time units"))));
  EXPECT_THAT(summary(false), AllOf(HasSubstr("Euclidean"), HasSubstr("time units")));
}

TEST(DirectedSpectrum, AnAcyclicGraphHasItsLeastDegree) {
  Random random(3);
  Arcs arcs;
  for (Id node = 1; node < 60; ++node) {
    for (int arc = 0; arc < 2; ++arc)
      arcs.push_back({draw(random, node), node, static_cast<double>(1 + draw(random, 9))});
  }
  EXPECT_EQ(solve_and_check(arcs, {.k = 6}).core_nodes, 0);
}

TEST(DirectedSpectrum, ARingHasComplexEigenvaluesNextToTheRealOne) {
  solve_and_check(strong_graph(0, 100, 0), {.k = 4});
  // (1 − λ)ⁿ⁻¹(2 − λ) = 1.
  constexpr Id kNodes = 5000;
  const double lambda =
      evaluate(directed_network(strong_graph(0, kNodes, 0)), ground({0})).lambda_final;
  EXPECT_NEAR((kNodes - 1) * std::log1p(-lambda) / std::log(2 - lambda), -1, 2e-6);
}

TEST(DirectedSpectrum, BlocksMayHaveCloseOrEqualValues) {
  for (const double step : {0.0, 1e-7, 1e-4, -1e-2}) {
    const Tuned tuned(step == 0 || step == 1e-4 ? kSlepcEarly : Tuning());
    Arcs arcs;
    for (Id block = 0; block < 4; ++block) {
      Random random(5);
      add_block(arcs, random, 1 + 25 * block, 25, 30);
      arcs.push_back({25 * block, 1 + 25 * block, 1 + step * static_cast<double>(block)});
    }
    const Result result = solve_and_check(arcs, {.k = 4});
    EXPECT_GT(result.lambda_final, 1.2 * result.lambda_initial) << step;
  }
}

TEST(DirectedSpectrum, ManySmallBlocksAreSolvedAtOnce) {
  Random random(2);
  Arcs arcs;
  for (Id first = 1; first < 120; first += 3) {
    add_block(arcs, random, first, 3, 2);
    arcs.push_back({draw(random, first), first, 1 + 0.1 * static_cast<double>(draw(random, 5))});
  }
  EXPECT_LT(solve_and_check(arcs, {.k = 3}).iterations, 100);
}

TEST(DirectedSpectrum, WeightsMaySpanSixOrders) {
  const Tuned tuned(kSlepcEarly);
  for (int seed = 0; seed < 6; ++seed) {
    Arcs arcs = strong_graph(seed, 70, 20 + 30 * seed);
    Random random(seed);
    for (Edge& arc : arcs) arc.weight = std::pow(10.0, static_cast<double>(draw(random, 7) - 3));
    solve_and_check(arcs, {.k = 3});
  }
}

TEST(DirectedSpectrum, WhatNoGroundedNodeReachesIsLeftOutWithItsArcs) {
  const Arcs reached{{0, 1}, {1, 2}, {2, 1}, {2, 3}, {3, 0}};
  Arcs arcs = reached;
  arcs.insert(arcs.end(), {{4, 5}, {5, 4}, {4, 2}, {5, 2}, {6, 3}, {6, 0}});
  const Network network = directed_network(arcs);
  const Result result = solve(network, ground({0}), {.k = 1, .reached_only = true});
  expect_right(reached, result);
  EXPECT_EQ(result.input.dropped_nodes, 3);
  EXPECT_EQ(result.edges, 5);
  EXPECT_THAT(result.input.notes, Contains(HasSubstr("left out (2)")));
  expect_right(arcs, solve(network, ground({0, 6}), {.k = 2, .all_components = true}));
}

TEST(DirectedSpectrum, TheLargestComponentIsStronglyConnected) {
  const Network network = directed_network({{0, 1}, {1, 2}, {2, 0}, {2, 3, 0.1}, {4, 1}});
  EXPECT_DOUBLE_EQ(evaluate(network, ground({0}), {.reached_only = true}).lambda_final, 0.1);
  const Result result = evaluate(network, ground({0}), {.largest_component = true});
  EXPECT_EQ(result.nodes, 3);
  EXPECT_DOUBLE_EQ(result.lambda_final, 1);
}

TEST(DirectedSpectrum, AnArcBetweenFollowersMayLowerIt) {
  const Arcs path{{0, 1}, {1, 2}, {2, 3}};
  Options options;
  options.edges.list = {{"0", "2"}, {"3", "1", 5}, {"3", "0"}, {"0", "3"}};
  const Result result = evaluate(directed_network(path), ground({0}), options);
  expect_right(path, result);
  EXPECT_LT(result.added[1].lambda, result.added[0].lambda);
  EXPECT_EQ(result.added[2].source, "3");
  options.k = 0;
  Arcs joined = path;
  joined.insert(joined.end(), {{0, 2}, {3, 1, 5}, {0, 3}});
  expect_right(joined, solve(directed_network(path), ground({0}), options));
}

}  // namespace
}  // namespace groundwire::test
