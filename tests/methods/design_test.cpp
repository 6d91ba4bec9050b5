// Refine, the two bounds, and what real designs need.
#include <cmath>

#include "methods/brute_force.hpp"

namespace groundwire::test {
namespace {

void expect_right_and_proven(const SmallProblem& problem) {
  const Result result =
      solve(to_network(problem.sketch), ground(problem.grounded), problem.options);
  ASSERT_EQ(std::ssize(result.added), problem.options.k);
  std::vector<Edge> added;
  EXPECT_NEAR(result.lambda_initial / problem.lambda_with(added), 1, 1e-6);
  for (const AddedEdge& edge : result.added) {
    added.push_back({std::stoll(edge.source), std::stoll(edge.target), edge.weight});
    EXPECT_NEAR(edge.lambda / problem.lambda_with(added), 1, 1e-3);
  }
  const double lambda = problem.lambda_with(added);
  EXPECT_NEAR(result.lambda_final / lambda, 1, 1e-6);
  EXPECT_LT(result.lambda_lower.value(), lambda);
  EXPECT_GT(result.upper_bound.value(), lambda);
}

// --gtest_repeat draws further cases.
TEST(UnevenWeights, OverTwelveOrdersNearlyAlwaysGiveALambdaAndNeverAWrongOne) {
  constexpr int kCases = 36;
  static int seed = 0;
  int failures = 0;
  for (const int end = seed + kCases; seed < end; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    SmallProblem problem{
        random_graph(random, 40 + 5 * (seed % 24)), {0, 7}, {.k = 3, .certify = true}};
    weigh(problem.sketch, random, 12);
    problem.options.method = std::array{"fast", "refine", "greedy"}[seed % 3];
    problem.options.edge_weight = std::array{1.0, 1e5, 1e-5, 1e2}[seed % 4];
    try {
      expect_right_and_proven(problem);
    } catch (const Error& error) {
      EXPECT_EQ(error.kind(), ErrorKind::no_convergence) << error.what();
      ++failures;
    }
  }
  EXPECT_EQ(failures, 0);
}

TEST(UnevenWeights, AHugeGainImitatesGrounding) {
  for (int seed = 0; seed < 9; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    SmallProblem problem{random_graph(random, 60 + 20 * seed), {0, 7}, {.k = 4, .certify = true}};
    problem.options.method = std::array{"fast", "refine", "greedy"}[seed % 3];
    problem.options.edge_weight = std::array{1e9, 1e12, 1e15}[seed / 3];
    expect_right_and_proven(problem);
  }
  const Network network = Network::read(session(), "gen:social:400");
  const Result pinned = solve(network, ground({0, 50}), {.k = 4, .edge_weight = 1e12});
  std::vector<Id> leaders = targets_of(pinned);
  leaders.insert(leaders.end(), {0, 50});
  EXPECT_NEAR(pinned.lambda_final / evaluate(network, ground(leaders)).lambda_final, 1, 2e-6);
}

TEST(UnevenWeights, GreedyStillPicksTheBest) {
  for (int seed = 0; seed < 24; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    SmallProblem problem{random_graph(random, 20 + seed), {0, 7}, {.k = 3, .method = "greedy"}};
    weigh(problem.sketch, random, 12);
    problem.options.edge_weight = std::array{1.0, 1e5, 1e12}[seed % 3];
    std::vector<Edge> added;
    for (const AddedEdge& edge :
         solve(to_network(problem.sketch), ground({0, 7}), problem.options).added) {
      double best = 0;
      for (const Edge& candidate : problem.candidates(added)) {
        added.push_back(candidate);
        best = std::max(best, problem.lambda_with(added));
        added.pop_back();
      }
      added.push_back({std::stoll(edge.source), std::stoll(edge.target), edge.weight});
      EXPECT_GT(problem.lambda_with(added), best * (1 - 1e-5));
    }
  }
}

TEST(Refine, BeatsFastOnRoads) {
  const Network network = Network::read(session(), "gen:road:2000");
  const double fast = solve(network, ground({0}), {.k = 8}).lambda_final;
  EXPECT_GT(solve(network, ground({0}), {.k = 8, .method = "refine"}).lambda_final, 1.05 * fast);
}

TEST(Target, EachMethodStopsAtItsFewestEdges) {
  Sketch sketch;
  sketch.path(0, 18);
  const Network network = to_network(sketch);
  for (const std::string& method : method_names()) {
    SCOPED_TRACE(method);
    const Result result =
        solve(network, ground({0}), {.k = 17, .method = method, .target = 0.14, .certify = true});
    const Id edges = std::ssize(result.added);
    EXPECT_TRUE(*result.target_reached && !result.cancelled);
    EXPECT_GE(result.lambda_final, 0.14);
    EXPECT_LT(solve(network, ground({0}), {.k = edges - 1, .method = method}).lambda_final, 0.14);
    EXPECT_GE(*result.least_edges, 3);
    EXPECT_LE(*result.least_edges, edges);
  }
}

TEST(Target, MayBeMissedOrMetAlready) {
  const Network network = Network::read(session(), "gen:road:100");
  for (const char* method : {"fast", "refine"}) {
    const Result missed =
        solve(network, ground({0}), {.k = 3, .method = method, .target = 0.5, .certify = true});
    EXPECT_TRUE(!*missed.target_reached && missed.added.size() == 3 && missed.least_edges == 4);
    const Result met = solve(network, ground({0}), {.k = 3, .method = method, .target = 1e-5});
    EXPECT_TRUE(*met.target_reached && met.added.empty());
  }
}

TEST(Target, ThatIsMetExactlyIsReached) {
  for (Id length = 2; length < 12; ++length) {
    Sketch path;
    path.path(0, length);
    EXPECT_TRUE(
        *solve(to_network(path), ground({0}), {.k = length - 1, .target = 1}).target_reached)
        << length;
  }
}

TEST(UpperBound, StaysUsefulWithHeavyEdgesAndUnevenWeights) {
  Random random(2);
  Sketch sketch;
  sketch.grid(0, 6);
  for (const double weight : {1e4, 1e8, 1e11}) {
    const Result result =
        solve(to_network(sketch), ground({0}),
              {.k = 3, .method = "refine", .edge_weight = weight, .certify = true});
    EXPECT_LT(result.upper_bound.value(), 3 * result.lambda_final) << weight;
  }
  for (Id leaf = 0; leaf < 4; ++leaf)
    sketch.edges.push_back({1 + draw(random, 30), sketch.node(), 1e-5});
  const Result result = solve(to_network(sketch), ground({0}), {.k = 3, .certify = true});
  EXPECT_LT(result.upper_bound.value(), 1.01 * result.lambda_final);
}

TEST(UpperBound, NamesItsWeightBesideHeavierGivenEdges) {
  const Folder folder;
  const Network network = Network::read(session(), "gen:road:100");
  const GivenEdges edges{.file = folder.write("edges.txt", "0 55 100\n0 99\n")};
  EXPECT_THAT(to_text(evaluate(network, ground({0}), {.edges = edges, .certify = true})),
              testing::HasSubstr("no 2 edges of weight 1 from"));
  EXPECT_EQ(evaluate(network, ground({0}), {.edges = edges, .edge_weight = 7}).added[1].weight, 7);
}

TEST(Compare, SkipsHopelessPointsAndChecksAllTrialsFirst) {
  Sketch path;
  path.path(0, 49);
  const Comparison comparison = compare(to_network(path), ground({0}), {.k = 48, .sweeps = 0});
  EXPECT_LT(comparison.runs[3].curve.size(), 20);
  EXPECT_EQ(comparison.runs[3].curve.back().k, 48);

  Sketch star;
  star.leaves(0, 3);
  const Callbacks none{.progress = [](const Progress& /*progress*/) { ADD_FAILURE(); }};
  expect_error(ErrorKind::usage, "k is 1", [&] {
    std::ignore = compare(to_network(star), {.random_count = 1}, {.k = 1}, {.trials = 30}, none);
  });
}

TEST(Compare, WithATargetRanksByEdges) {
  const Comparison comparison =
      compare(Network::read(session(), "gen:road:400"), ground({0}), {.k = 200, .target = 0.02},
              {.methods = {"closeness", "fast"}});
  const std::string text = to_text(comparison);
  EXPECT_LT(text.find("fast"), text.find("closeness"));
  EXPECT_THAT(text, testing::Not(testing::HasSubstr("of the best")));
}

TEST(ExistingEdges, BecomePartOfTheGraphAndJoinComponents) {
  const Sketch apart{7, {{0, 1}, {1, 2}, {3, 4}, {5, 6}}};
  Sketch whole = apart;
  whole.edges.insert(whole.edges.end(), {{4, 5, 0.5}, {2, 3}, {0, 6}});
  const GivenEdges given{{{"4", "5", 0.5}, {"2", "3"}, {"0", "6"}}};
  const Result result =
      solve(to_network(apart), ground({0}), {.k = 2, .method = "greedy", .edges = given});
  EXPECT_EQ(result.edges, 7);
  expect_right(whole, result);
}

TEST(Requests, ThatAreImpossibleAreRefused) {
  const Network network = Network::read(session(), "gen:road:100");
  const auto expect = [&](const Options& options, const std::string& part) {
    expect_error(ErrorKind::usage, part, [&] {
      std::ignore = solve(network, ground({0, 1}), options);
    });
  };
  expect({.k = 3, .candidates = GivenNodes{{"50", "60"}}, .max_per_node = 1}, "only 2 edges");
  expect({.k = 1, .candidates = GivenNodes{{"50", "sixty"}}}, "'sixty'");
  expect({.k = 1, .candidates = GivenNodes{}}, "list of candidates is empty");
  expect({.max_per_node = 0}, "at least 1");
  expect({.edge_weight = 0}, "must be positive");
  expect({.target = std::nan("")}, "must be positive");
  expect({.sweeps = 3}, "for the method refine");
}

TEST(Compare, SolvesEachPointOfACurveThatIsNotNested) {
  Sketch path;
  path.path(0, 7);
  const Comparison comparison = compare(to_network(path), ground({0}), {.k = 3, .certify = true});
  ASSERT_EQ(comparison.runs.size(), method_names().size());
  for (const Comparison::Run& run : comparison.runs) {
    expect_right(path, run.result);
    ASSERT_EQ(run.curve.size(), 3);
    EXPECT_NEAR(run.curve[1].lambda /
                    solve_and_check(path, {0}, {.k = 2, .method = run.result.method}).lambda_final,
                1, 1e-3);
    EXPECT_GE(run.result.upper_bound.value(), run.result.lambda_final);
  }
}

TEST(Eigenvector, ComesInLabelOrderWithNorm1) {
  Random random(3);
  const Sketch sketch = random_graph(random, 50);
  const Result result = solve(to_network(sketch), ground({0}),
                              {.k = 0, .keep_eigenvector = true, .keep_drawing = true});
  const std::vector<double> expected = DenseSystem(sketch, {0}).spectrum().vector;
  Id node = 1 + world().sum_before(std::ssize(result.eigenvector));
  for (const NodeValue& value : result.eigenvector) {
    EXPECT_EQ(value.label, std::to_string(node));
    EXPECT_NEAR(value.entry, expected[node], 1e-4);
    EXPECT_EQ(value.entry, result.drawing->nodes[node++].entry);
  }
  EXPECT_EQ(world().max(node), sketch.nodes);
  EXPECT_EQ(std::ssize(result.drawing->edges), result.edges);
}

}  // namespace
}  // namespace groundwire::test
