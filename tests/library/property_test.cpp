// Seeded random graphs. A failure names its seed.
#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "support/dense.hpp"
#include "support/world.hpp"

namespace groundwire::test {
namespace {

class Property : public testing::TestWithParam<int> {
 protected:
  Property() {
    std::set<Id> distinct;
    for (Id count = 1 + draw(random, 3); std::ssize(distinct) < count;)
      distinct.insert(draw(random, sketch.nodes));
    grounded.assign(distinct.begin(), distinct.end());
  }

  // Absent edges of any kind, with weights over four orders of magnitude.
  GivenEdges random_edges(Id count) {
    DenseSystem system(sketch, grounded);
    GivenEdges edges;
    while (std::ssize(edges.list) < count) {
      const Id first = draw(random, 2) == 0 ? grounded[0] : draw(random, sketch.nodes);
      const Id second = draw(random, sketch.nodes);
      if (first == second || system.weight(first, second) != 0) continue;
      const double weight = std::pow(10.0, static_cast<double>(draw(random, 5) - 2));
      system.add(first, second, weight);
      edges.list.push_back({std::to_string(first), std::to_string(second), weight});
    }
    return edges;
  }

  Random random{static_cast<std::uint64_t>(GetParam())};
  Sketch sketch = random_graph(random, 20 + draw(random, 280));
  std::vector<Id> grounded;
};

TEST_P(Property, SolveMatchesTheDenseSolverAndLambdaNeverFalls) {
  solve_and_check(sketch, grounded,
                  {.k = 8, .method = GetParam() % 3 == 0 ? "eigen-approx" : "fast"});
}

TEST_P(Property, EvaluateMatchesTheDenseSolver) {
  expect_right(sketch, evaluate(to_network(sketch), ground(grounded), {.edges = random_edges(6)}));
}

TEST_P(Property, LambdaDependsOnTheGraphAlone) {
  const GivenEdges edges = random_edges(3);
  const double lambda =
      evaluate(to_network(sketch), ground(grounded), {.edges = edges}).lambda_final;
  const auto expect_same = [&](const Result& other) {
    EXPECT_NEAR(other.lambda_final / lambda, 1, 1e-6);
  };
  expect_same(evaluate(to_network(sketch), ground(grounded), {.edges = edges, .condense = false}));
  expect_same(
      evaluate(to_network(sketch, Session(MPI_COMM_SELF)), ground(grounded), {.edges = edges}));

  // Other labels, other line order, and either end first.
  std::vector<Id> numbers(sketch.nodes);
  std::iota(numbers.begin(), numbers.end(), 0);
  std::ranges::shuffle(numbers, random);
  const auto label = [&](Id node) {
    return GetParam() % 2 == 0 ? fmt::format("n{}", numbers[node])
                               : std::to_string(numbers[node] * 1'000'000'007 - 5);
  };
  std::ranges::shuffle(sketch.edges, random);
  std::string text;
  for (Edge edge : sketch.edges) {
    if (draw(random, 2) == 0) std::swap(edge.source, edge.target);
    text += fmt::format("{} {}\n", label(edge.source), label(edge.target));
  }
  Grounding renamed;
  for (const Id node : grounded) renamed.labels.push_back(label(node));
  GivenEdges renamed_edges;
  for (const auto& edge : edges.list) {
    renamed_edges.list.push_back(
        {label(std::stoll(edge.source)), label(std::stoll(edge.target)), edge.weight});
  }
  const Folder folder;
  const Network network = Network::read(session(), folder.write("renamed", text),
                                        {.unweighted = true, .undirected = true});
  expect_same(evaluate(network, renamed, {.edges = renamed_edges}));
}

TEST_P(Property, TheRandomGroundingDependsOnSeedAndLabelsAlone) {
  const Grounding grounding{.random_count = 3, .seed = static_cast<std::uint64_t>(GetParam())};
  const std::vector<std::string> drawn = evaluate(to_network(sketch), grounding).grounded;
  std::ranges::shuffle(sketch.edges, random);
  sketch.join(-1, -2);
  EXPECT_EQ(evaluate(to_network(sketch, Session(MPI_COMM_SELF)), grounding).grounded, drawn);
  EXPECT_EQ(std::set(drawn.begin(), drawn.end()).size(), 3);
}

INSTANTIATE_TEST_SUITE_P(Seeds, Property, testing::Range(0, 12));

TEST(Repeatability, TheSameRunGivesTheSameEdges) {
  const auto run = [] {
    return solve(Network::read(session(), "gen:road:20000"), {.random_count = 2}, {.k = 10});
  };
  const Result first = run();
  const Result second = run();
  EXPECT_EQ(to_csv(first), to_csv(second));
  EXPECT_EQ(first.lambda_final, second.lambda_final);
}

}  // namespace
}  // namespace groundwire::test
