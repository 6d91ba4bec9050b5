// The baselines against their definitions.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "methods/brute_force.hpp"

namespace groundwire::test {
namespace {

using Table = std::vector<std::vector<double>>;

// Entry (i, j) of the first power of the adjacency matrix that has one counts the shortest paths.
struct Paths {
  Paths(const Sketch& sketch, const std::vector<Edge>& added)
      : nodes(sketch.nodes),
        adjacency(nodes, std::vector<double>(nodes)),
        hops(adjacency),
        counts(adjacency) {
    for (const std::vector<Edge>& edges : {sketch.edges, added}) {
      for (const Edge& edge : edges)
        adjacency[edge.source][edge.target] = adjacency[edge.target][edge.source] =
            edge.source == edge.target ? 0 : 1;
    }
    for (Id from = 0; from < nodes; ++from) {
      std::vector<double> walks(nodes);
      walks[from] = 1;
      for (Id length = 0; length < nodes; ++length, walks = step(walks)) {
        for (Id to = 0; to < nodes; ++to) {
          if (counts[from][to] > 0) continue;
          counts[from][to] = walks[to];
          hops[from][to] = static_cast<double>(length);
        }
      }
    }
  }

  [[nodiscard]] std::vector<double> step(const std::vector<double>& values) const {
    std::vector<double> next;
    for (const auto& row : adjacency)
      next.push_back(std::inner_product(row.begin(), row.end(), values.begin(), 0.0));
    return next;
  }

  [[nodiscard]] double betweenness(Id node) const {
    double sum = 0;
    for (Id from = 0; from < nodes; ++from) {
      for (Id to = 0; to < nodes; ++to) {
        const bool is_between =
            from != node && to != node && hops[from][node] + hops[node][to] == hops[from][to];
        if (is_between) sum += counts[from][node] * counts[node][to] / counts[from][to];
      }
    }
    return sum;
  }

  [[nodiscard]] std::vector<double> centralities(const std::string& method) const {
    std::vector<double> values(nodes, 1);
    if (method == "degree") return step(values);
    for (int round = 0; round < 20'000 && method == "eigenvector"; ++round) {
      std::ranges::transform(step(values), values, values.begin(), std::plus<>());
      const double largest = std::ranges::max(values);
      for (double& value : values) value /= largest;
    }
    for (Id node = 0; node < nodes; ++node) {
      if (method == "closeness")
        values[node] = 1 / std::accumulate(hops[node].begin(), hops[node].end(), 0.0);
      if (method == "betweenness") values[node] = betweenness(node);
    }
    return values;
  }

  Id nodes;
  Table adjacency;
  Table hops;
  Table counts;
};

Edge first_best(const std::vector<Edge>& edges, const std::vector<double>& values) {
  Edge best = edges.front();
  for (const Edge& edge : edges) {
    if (values[edge.target] > values[best.target] * (1 + 1e-7)) best = edge;
  }
  return best;
}

class Baseline : public testing::TestWithParam<int> {
 protected:
  SmallProblem problem = small_problem(GetParam(), 24, 6);
};

TEST_P(Baseline, RankingsTakeDistinctFollowersByCentrality) {
  const Paths paths(problem.sketch, {});
  SmallProblem once = problem;
  once.options.max_per_node = 1;
  for (const char* method : {"degree", "eigenvector", "betweenness", "closeness"}) {
    const std::vector<double> values = paths.centralities(method);
    std::vector<Edge> expected;
    while (std::ssize(expected) < problem.options.k)
      expected.push_back(first_best(once.candidates(expected), values));
    problem.options.method = method;
    const Result result = problem.solved();
    EXPECT_EQ(targets_of(result), targets_of(expected)) << method;
    EXPECT_FALSE(result.sampled_sources);
  }
}

TEST_P(Baseline, KCenterTakesTheFarthestFollower) {
  std::vector<Edge> expected;
  while (std::ssize(expected) < problem.options.k) {
    const Paths paths(problem.sketch, expected);
    std::vector<double> hops(paths.nodes, 1e9);
    for (const Id leader : problem.grounded) {
      std::ranges::transform(hops, paths.hops[leader], hops.begin(),
                             [](double one, double other) { return std::min(one, other); });
    }
    expected.push_back(first_best(problem.candidates(expected), hops));
  }
  problem.options.method = "k-center";
  EXPECT_EQ(targets_of(problem.solved()), targets_of(expected));
}

INSTANTIATE_TEST_SUITE_P(Seeds, Baseline, testing::Range(0, 8));

TEST(Sampling, FindsTheMiddleOfALargeGraphOnAnyRanks) {
  Sketch sketch;
  const Id middle = sketch.path(0, 2);
  for (int arm = 0; arm < 3; ++arm) sketch.leaves(sketch.path(middle, 2), 7000);
  for (const char* method : {"betweenness", "closeness"}) {
    const Options options{.k = 3, .method = method};
    const Result result = solve(to_network(sketch), ground({0}), options);
    EXPECT_TRUE(result.sampled_sources);
    EXPECT_THAT(targets_of(result), testing::Contains(middle));
    EXPECT_EQ(targets_of(result),
              targets_of(solve(to_network(sketch, Session(MPI_COMM_SELF)), ground({0}), options)));
  }
}

TEST(Rankings, NeedKDistinctFollowers) {
  Sketch path;
  path.path(0, 4);
  expect_error(ErrorKind::usage, "joins each follower once", [&] {
    solve_and_check(path, {0, 4}, {.k = 4, .method = "degree"});
  });
}

}  // namespace
}  // namespace groundwire::test
