// Greedy and Optimum against brute force.
#include <cmath>

#include "methods/brute_force.hpp"

namespace groundwire::test {
namespace {

using testing::ElementsAre;

class Exact : public testing::TestWithParam<int> {};

TEST_P(Exact, GreedyPicksTheTrueBestAndAmongEqualsTheFirst) {
  SmallProblem problem = small_problem(GetParam(), 8 + 3 * GetParam(), 7);
  problem.options.method = "greedy";
  EXPECT_EQ(targets_of(problem.solved()), targets_of(problem.greedy(problem.options.k.value())));
}

TEST_P(Exact, OptimumIsTheFirstBestDesign) {
  SmallProblem problem = small_problem(GetParam(), 10, 1 + GetParam() % 4);
  problem.options.method = "optimum";
  EXPECT_EQ(targets_of(problem.solved()), targets_of(problem.optimum(problem.options.k.value())));
}

INSTANTIATE_TEST_SUITE_P(Seeds, Exact, testing::Range(0, 12));

TEST(Greedy, OnLargerGraphsAndWithoutCondensation) {
  Random random(5);
  SmallProblem problem{random_graph(random, 90), {0, 40}, {.k = 3, .method = "greedy"}};
  const std::vector<Id> expected = targets_of(problem.greedy(3));
  EXPECT_EQ(targets_of(problem.solved()), expected);
  problem.options.condense = false;
  EXPECT_EQ(targets_of(problem.solved()), expected);
}

TEST(Greedy, OnOneFollower) {
  const Sketch sketch{4, {{0, 1}, {1, 2}, {2, 3}}};
  EXPECT_NEAR(solve_and_check(sketch, {0, 1, 2}, {.k = 2, .method = "greedy"}).lambda_final, 3,
              1e-9);
  EXPECT_NEAR(solve_and_check(sketch, {0, 1, 2}, {.k = 2, .method = "optimum", .certify = true})
                  .lambda_final,
              3, 1e-9);
}

TEST(Optimum, AnswersOnThePathAreNotNested) {
  Sketch path;
  path.path(0, 7);
  const auto best = [&](Id k) {
    return targets_of(solve_and_check(path, {0}, {.k = k, .method = "optimum"}));
  };
  EXPECT_THAT(best(1), ElementsAre(6));
  EXPECT_THAT(best(2), ElementsAre(4, 6));
  EXPECT_THAT(best(3), ElementsAre(3, 5, 7));
}

TEST(Optimum, AnEdgeBetweenFollowersCanBeatAllFromGroundedNodes) {
  Sketch sketch;
  sketch.clique(0, 5);
  sketch.leaves(sketch.path(0, 1), 7);
  for (const char* method : {"greedy", "optimum"}) {
    const Result grounded = solve_and_check(sketch, {0}, {.k = 1, .method = method});
    EXPECT_EQ(to_csv(grounded), "source,target,weight\n0,6,1\n");
    EXPECT_NEAR(grounded.lambda_final, 0.175428, 1e-6);
    const Result any =
        solve_and_check(sketch, {0}, {.k = 1, .method = method, .any_edge = true, .certify = true});
    EXPECT_EQ(to_csv(any), "source,target,weight\n1,5,1\n");
    EXPECT_NEAR(any.lambda_final, 0.177243, 1e-6);
    EXPECT_TRUE(any.lambda_lower && !any.upper_bound);
  }
}

TEST(Optimum, RefusesWhatIsHopeless) {
  const auto expect = [](const char* graph, const Options& options, const std::string& part) {
    expect_error(ErrorKind::usage, part, [&] {
      std::ignore = solve(Network::read(session(), graph), ground({0}), options);
    });
  };
  expect("gen:road:400", {.k = 10, .method = "optimum"},
         "e19 designs of 10 edges, which is hopeless");
  expect("gen:road:4000", {.k = 2, .method = "optimum"}, "use the method refine");
  expect("gen:road:600", {.k = 1, .method = "greedy", .any_edge = true}, "up to 500 nodes");
  expect("gen:road:9", {.k = 1, .method = "degree", .any_edge = true}, "greedy and optimum");
}

TEST(Guarantee, HoldsOnACliqueAndSaysNothingOnAPath) {
  Sketch sketch;
  sketch.clique(sketch.path(0, 1), 25);
  const Result result = solve_and_check(sketch, {0}, {.k = 2, .method = "greedy"});
  ASSERT_TRUE(result.guarantee);
  const double gamma = std::pow(1 - 2.0 * 5 / 25, 2) / 26;
  EXPECT_NEAR(result.guarantee->lambda_2, 25, 1e-7);
  EXPECT_NEAR(result.guarantee->gamma, gamma, 1e-9);
  EXPECT_NEAR(result.guarantee->ratio, (1 - std::exp(-(1 - gamma) * gamma)) / (1 - gamma), 1e-9);

  Sketch path;
  path.path(0, 9);
  const Result none = solve_and_check(path, {0}, {.k = 1, .method = "greedy"});
  EXPECT_FALSE(none.guarantee);
  EXPECT_THAT(to_text(none), testing::HasSubstr("no guarantee"));
}

}  // namespace
}  // namespace groundwire::test
