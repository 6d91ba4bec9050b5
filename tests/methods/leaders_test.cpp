// The choice of leaders against brute force.
#include <cmath>

#include "methods/brute_force.hpp"

namespace groundwire::test {
namespace {

struct Election {
  Sketch sketch;
  std::vector<Id> given;
  Options options;

  [[nodiscard]] DenseSystem with(std::vector<Id> chosen) const {
    chosen.insert(chosen.end(), given.begin(), given.end());
    if (!options.gain) return {sketch, chosen};
    Sketch pinned = sketch;
    const Id reference = pinned.node();
    for (const Id node : chosen) pinned.edges.push_back({reference, node, *options.gain});
    return {pinned, {reference}};
  }
  [[nodiscard]] double lambda_with(const std::vector<Id>& chosen) const {
    return chosen.empty() && given.empty() ? 0 : with(chosen).lambda();
  }

  /// With so many more leaders, from that node on.
  // NOLINTNEXTLINE(misc-no-recursion): as deep as there are leaders.
  [[nodiscard]] double best(std::vector<Id> chosen, Id more, Id from = 0) const {
    if (more == 0) return lambda_with(chosen);
    double highest = 0;
    for (Id node = from; node < sketch.nodes; ++node) {
      if (std::ranges::count(given, node) + std::ranges::count(chosen, node) > 0) continue;
      chosen.push_back(node);
      highest = std::max(highest, best(chosen, more - 1, node + 1));
      chosen.pop_back();
    }
    return highest;
  }

  static std::vector<Id> nodes_of(const Result& result) {
    std::vector<Id> nodes;
    for (const Leader& leader : result.leaders.value()) nodes.push_back(std::stoll(leader.node));
    return nodes;
  }

  [[nodiscard]] Result solved(const std::string& method) const {
    Options own = options;
    own.method = method;
    Result result = leaders(to_network(sketch), ground(given), own);
    EXPECT_TRUE(options.budget || options.target || std::ssize(*result.leaders) == options.k);
    std::vector<Id> chosen;
    EXPECT_NEAR(result.lambda_initial, lambda_with(chosen), 1.1e-6 * result.lambda_initial);
    for (const Leader& leader : result.leaders.value()) {
      const Id node = std::stoll(leader.node);
      EXPECT_EQ(std::ranges::count(chosen, node) + std::ranges::count(given, node), 0);
      chosen.push_back(node);
      EXPECT_NEAR(leader.lambda, lambda_with(chosen), 1.1e-3 * leader.lambda);
    }
    EXPECT_NEAR(result.lambda_final, lambda_with(chosen), 1.1e-6 * result.lambda_final);
    return result;
  }

  void expect_bracketed() const {
    const double highest = world().broadcast(world().is_root() ? best({}, options.k.value()) : 0);
    double fast = 0;
    for (const std::string method : {"fast", "refine", "greedy", "optimum"}) {
      SCOPED_TRACE(method);
      const Result result = solved(method);
      EXPECT_GE(result.upper_bound.value(), highest * (1 - 1e-10));
      EXPECT_LE(result.lambda_lower.value(), highest);
      if (method == "fast") fast = result.lambda_final;
      EXPECT_GE(result.lambda_final, (method == "optimum"  ? highest
                                      : method == "refine" ? fast
                                                           : 0) *
                                         (1 - 4e-6));
    }
  }
};

Election random_election(int seed, Id nodes, Id k) {
  Random random(seed);
  Election election{random_graph(random, nodes), {}, {.k = k, .certify = true}};
  weigh(election.sketch, random, seed % 3);
  if (seed % 2 == 1) election.given = {draw(random, nodes)};
  if (seed % 4 >= 2) election.options.gain = seed;
  return election;
}

class Elections : public testing::TestWithParam<int> {};

TEST_P(Elections, FastTakesThePublishedLeader) {
  Election election = random_election(GetParam(), 24, 4);
  election.options.certify = false;
  std::vector<Id> chosen;
  for (const Id node : Election::nodes_of(election.solved("fast"))) {
    const DenseSystem dense = election.with(chosen);
    const auto [lowest, second, vector] = dense.spectrum();
    const auto score = [&, &u = vector](Id at) {
      double sum = 0;
      for (Id other = 0; other < election.sketch.nodes; ++other)
        sum += dense.weight(at, other) * u[other];
      return std::ranges::count(chosen, at) + std::ranges::count(election.given, at) > 0
                 ? 0
                 : u[at] * sum;
    };
    for (Id other = 0; other < election.sketch.nodes && second > 1.01 * lowest && score(node) > 0;
         ++other)
      EXPECT_GE(score(node), 0.99 * score(other));
    chosen.push_back(node);
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, Elections, testing::Range(0, 8));

TEST(Leaders, OnStarsPathsAndManyBlocks) {
  Election star{{}, {}, {.k = 2, .certify = true}};
  star.sketch.leaves(0, 7);
  star.expect_bracketed();
  EXPECT_NEAR(star.solved("refine").lambda_final, 1, 1e-6);

  Election path{{}, {}, {.k = 2, .certify = true}};
  path.sketch.path(0, 9);
  path.expect_bracketed();

  Election spider{{}, {0}, {.k = 3, .certify = true}};
  for (const Id length : {1, 2, 2, 3, 3, 3}) spider.sketch.path(0, length);
  spider.expect_bracketed();
}

TEST(Leaders, NoneOrAllButOne) {
  Election election{{}, {}, {.certify = true}};
  election.sketch.grid(0, 2);
  for (const Id k : {Id{0}, election.sketch.nodes - 1}) {
    election.options.k = k;
    election.expect_bracketed();
  }
  election.options.k = election.sketch.nodes;
  expect_error(ErrorKind::usage, "leaves no follower",
               [&] { std::ignore = election.solved("fast"); });
  election.options.gain = 2;
  EXPECT_NEAR(election.solved("refine").lambda_final, 2, 1e-6);
  election.options.gain = 0;
  expect_error(ErrorKind::usage, "the gain", [&] { std::ignore = election.solved("fast"); });
}

TEST(Leaders, AreComparedAndTheirFileGivesTheSameLambda) {
  const Folder folder;
  for (const int seed : {0, 3}) {
    const Election election = random_election(seed, 14, 3);
    const Network network = to_network(election.sketch);
    const Comparison comparison =
        compare(network, ground(election.given), election.options, {.leaders = true});
    ASSERT_EQ(comparison.runs.size(), method_names().size());
    for (const Comparison::Run& run : comparison.runs) {
      const Result again =
          evaluate(network, {.file = folder.write("leaders.csv", to_csv(run.result))},
                   {.gain = election.options.gain});
      EXPECT_NEAR(again.lambda_final / run.result.lambda_final, 1, 2e-6);
      EXPECT_NEAR(election.lambda_with(Election::nodes_of(run.result)) / again.lambda_final, 1,
                  2e-6);
      EXPECT_EQ(run.curve.size(), 3);
    }
  }
}

TEST(Leaders, AStoppedRunGoesOn) {
  const Tuned tuned({.seconds_between_reports = 1000});
  const Folder folder;
  Election election = random_election(0, 30, 4);
  const Result whole = election.solved("fast");
  election.options.method = "fast";
  election.options.checkpoint = folder.path("saved");
  int questions = 0;
  const Network network = to_network(election.sketch);
  EXPECT_TRUE(leaders(network, {}, election.options, {.cancel = [&] { return ++questions > 1; }})
                  .cancelled);
  const Result rest = election.solved("fast");
  EXPECT_EQ(rest.resumed_edges, 2);
  EXPECT_NEAR(rest.lambda_final / whole.lambda_final, 1, 1e-6);
}

TEST(Leaders, ReachTheKnownValuesOnSmallNetworks) {
  for (const auto& [file, known] :
       {std::pair("soc-dolphins.mtx", 0.535341), std::pair("soc-tribes.edges", 2.75385),
        std::pair("soc-karate.mtx", 1.15688)}) {
    const std::string path = std::string(SHARED_DIR "/networks/") + file;
    if (!std::filesystem::exists(path)) GTEST_SKIP() << "there is no " << path;
    EXPECT_GE(leaders(Network::read(session(), path, {.unweighted = true, .undirected = true}), {},
                      {.k = 5, .method = "optimum"})
                  .lambda_final,
              known * (1 - 5e-6));
  }
}

}  // namespace
}  // namespace groundwire::test
