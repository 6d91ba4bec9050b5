#include <algorithm>
#include <cmath>
#include <numbers>

#include "connectivity/whole_graph.hpp"
#include "support/property.hpp"

namespace groundwire::test {
namespace {

using testing::HasSubstr;

double spread_over(Random& random, double orders) {
  return std::pow(10.0, orders * (static_cast<double>(draw(random, 1001)) / 1000 - 0.5));
}

// Connected, in pieces, or without any edge. Its candidates can join it.
WholeGraph draw_whole_graph(Random& random, Id size, Id extra_candidates) {
  const Sketch sketch = random_graph(random, size);
  WholeGraph graph{sketch.nodes};
  const double orders = draw(random, 3) == 0 ? 6 : 0;
  const Id cuts = draw(random, 3);
  for (Edge edge : sketch.edges) {
    const auto is_same = [&](const Edge& other) {
      return std::minmax(edge.source, edge.target) == std::minmax(other.source, other.target);
    };
    if (edge.source == edge.target || std::ranges::any_of(graph.edges, is_same)) continue;
    edge.weight = spread_over(random, orders);
    graph.edges.push_back(edge);
  }
  for (Id cut = 0; cut < cuts; ++cut) {
    const auto edge = graph.edges.begin() + draw(random, std::ssize(graph.edges));
    graph.candidates.push_back(*edge);
    graph.edges.erase(edge);
  }
  for (Id row = 0; row < extra_candidates; ++row) {
    const Id source = draw(random, graph.nodes);
    graph.candidates.push_back({source, (source + 1 + draw(random, graph.nodes - 1)) % graph.nodes,
                                spread_over(random, orders + 1)});
  }
  if (draw(random, 3) == 0) {
    for (Id node = 0; node < graph.nodes; ++node)
      graph.masses.push_back(node > 1 && draw(random, 3) == 0 ? 0 : spread_over(random, 8));
  }
  return graph;
}

WholeGraph cycle(Id nodes) {
  WholeGraph graph{nodes};
  for (Id node = 0; node < nodes; ++node) graph.edges.push_back({node, (node + 1) % nodes});
  return graph;
}

double evaluated(const WholeGraph& graph) {
  Options options = graph.options("", std::nullopt);
  options.certify = true;
  const Result result = evaluate(graph.network(), {}, options);
  EXPECT_GT(result.lambda_lower, 0.998 * result.lambda_final);
  EXPECT_EQ(result.confirmed_to, 1e-6);
  return result.lambda_final;
}

TEST(Connectivity, IsRightWhereItRepeats) {
  WholeGraph complete{12};
  complete.edges = complete.choices();
  WholeGraph star{40};
  WholeGraph cube{64};
  WholeGraph path{41};
  for (Id node = 1; node < star.nodes; ++node) star.edges.push_back({0, node});
  for (Id node = 1; node < path.nodes; ++node) path.edges.push_back({node - 1, node});
  for (Id node = 0; node < cube.nodes; ++node) {
    for (Id bit = 1; bit < cube.nodes; bit *= 2) {
      if (node / bit % 2 == 0) cube.edges.push_back({node, node + bit});
    }
  }
  EXPECT_NEAR(evaluated(complete), 12, 12e-6);
  EXPECT_NEAR(evaluated(star), 1, 1e-6);
  EXPECT_NEAR(evaluated(cube), 2, 2e-6);
  EXPECT_NEAR(evaluated({2, {{0, 1, 3}}}), 6, 6e-6);
  EXPECT_NEAR(evaluated(path) / (2 - 2 * std::cos(std::numbers::pi / 41)), 1, 1e-6);
  EXPECT_NEAR(evaluated(cycle(700)) / (2 - 2 * std::cos(std::numbers::pi / 350)), 1, 1e-6);
}

TEST(Connectivity, GivesTheFiedlerVectorWithItsSigns) {
  constexpr Id kNodes = 30;
  WholeGraph path = cycle(kNodes);
  path.edges.pop_back();
  Options options = path.options("", std::nullopt);
  options.keep_eigenvector = options.keep_drawing = true;
  const Result result = evaluate(path.network(), {}, options);
  double overlap = 0;
  for (const NodeValue& value : result.eigenvector)
    overlap += value.entry * std::cos(std::numbers::pi * (std::stod(value.label) + 0.5) / kNodes);
  EXPECT_NEAR(std::abs(world().sum(overlap)), std::sqrt(kNodes / 2.0), 1e-9);
  EXPECT_THAT(to_text(result), HasSubstr("λ₂"));
  EXPECT_THAT(to_html(result), HasSubstr("λ₂"));
}

TEST(Connectivity, EachStepAgreesWithADenseSolve) {
  check_property("steps of λ₂", 40, [](Random& random) {
    WholeGraph graph = draw_whole_graph(random, 20 + draw(random, 60), 12);
    if (draw(random, 2) == 0) graph.candidates.clear();
    Options options = graph.options("fast", 6);
    options.certify = !graph.candidates.empty();
    const Result result = solve(graph.network(), {}, options);
    return result.lambda_final > 0 ? graph.find_fault(result) : "not joined";
  });
}

TEST(Connectivity, OptimumAndItsBoundAgreeWithBruteForce) {
  check_property("the best λ₂", 12, [](Random& random) -> std::string {
    WholeGraph graph = draw_whole_graph(random, 8, 6);
    const bool is_priced = draw(random, 2) == 0;
    while (is_priced && graph.costs.size() < graph.candidates.size())
      graph.costs.push_back(1 + static_cast<double>(draw(random, 3)));
    Options options = graph.options("optimum", 3);
    options.certify = true;
    if (is_priced) options.budget = 6;
    const Result result = solve(graph.network(), {}, options);
    const double best = graph.best(3, options.budget.value_or(3));
    if (result.lambda_final < best * (1 - 1e-5)) return "not the best";
    return result.upper_bound >= best ? graph.find_fault(result) : "no true bound";
  });
}

TEST(Connectivity, GreedyTakesTheBestEdgeAtEachStep) {
  check_property("greedy on λ₂", 6, [](Random& random) -> std::string {
    WholeGraph graph = draw_whole_graph(random, 12, 15);
    const Result result = solve(graph.network(), {}, graph.options("greedy", 3));
    std::string fault = graph.find_fault(result);
    for (std::size_t step = 0; const Edge& edge : added_edges(result)) {
      if (result.added[step++].lambda < graph.best(1) * (1 - 1e-5)) fault = "not the best edge";
      graph.edges.push_back(edge);
      graph.candidates.erase(std::ranges::find_if(graph.candidates, [&](const Edge& other) {
        return other.source == edge.source && other.target == edge.target &&
               other.weight == edge.weight;
      }));
    }
    return fault;
  });
}

TEST(Connectivity, GrowsFromNoEdgeAtAll) {
  const WholeGraph graph{5};
  const Result tree = solve(graph.network(), {}, graph.options("fast", 4));
  EXPECT_EQ(graph.find_fault(tree), "");
  EXPECT_NEAR(tree.lambda_final, 1, 1e-6);
  EXPECT_NEAR(solve(graph.network(), {}, graph.options("refine", 6)).lambda_final, graph.best(6),
              1e-5);
  const Result pieces = solve(graph.network(), {}, graph.options("refine", 3));
  EXPECT_EQ(pieces.lambda_final, 0);
  EXPECT_THAT(pieces.caveats, testing::Contains(HasSubstr("not joined")));
}

TEST(Connectivity, TakesAnyAbsentEdgeWhereTheyAreTooManyToList) {
  const Tuned tuned({.most_any_edge_nodes = 10});
  WholeGraph graph = cycle(60);
  graph.edges.pop_back();
  Options options = graph.options("fast", 80);  // More than the factor takes as outer links.
  options.certify = true;
  options.max_per_node = 4;
  const Result result = solve(graph.network(), {}, options);
  EXPECT_EQ(graph.find_fault(result), "");
  EXPECT_TRUE(result.upper_bound);
  const std::vector<Edge> added = added_edges(result);
  EXPECT_GT(std::abs(added[0].source - added[0].target), 50);
  std::vector<int> counts(graph.nodes);
  for (const Edge& edge : added)
    EXPECT_LE(std::max(++counts[edge.source], ++counts[edge.target]), 4);
}

TEST(Connectivity, TakesMostStepsOfALargeGraphOnItsCore) {
  const Tuned tuned({.most_mid_size_nodes = 0});
  WholeGraph graph = serpentine(15);
  graph.candidates.clear();
  const Options options = graph.options("fast", 8);
  const Result result = solve(graph.network(), {}, options);
  EXPECT_EQ(graph.find_fault(result), "");
  EXPECT_LT(result.core_nodes, graph.nodes);
  EXPECT_GE(std::ranges::count(result.added, 1, &AddedEdge::iterations), 2);
}

TEST(Connectivity, ClaimsNoProofWhereTheCoreIsTooLarge) {
  const Tuned tuned({.most_gathered_rows = 0});
  check_property("λ₂ without a factor", 5, [](Random& random) -> std::string {
    const WholeGraph graph = draw_whole_graph(random, 60, 6);
    Options options = graph.options("fast", 3);
    options.certify = draw(random, 4) == 0;
    const Result result = solve(graph.network(), {}, options);
    if (result.lambda_lower ||
        !testing::Value(result.caveats, testing::Contains(HasSubstr("proven"))))
      return "claims a proof";
    return graph.find_fault(result);
  });
}

TEST(Connectivity, FollowsRemovals) {
  const WholeGraph graph = cycle(40);
  Options options = graph.options("", std::nullopt);
  options.edges.list = {{"0", "20", 2}};
  options.remove.list = {{"4", "5"}, {"0", "20"}, {"30", "31"}};
  const Result result = evaluate(graph.network(), {}, options);
  WholeGraph cut = graph;
  cut.edges.erase(cut.edges.begin() + 4);
  const std::vector<AddedEdge> removed = result.removed.value_or(std::vector<AddedEdge>(3));
  EXPECT_NEAR(removed[0].lambda / cut.connectivity({{0, 20, 2}}), 1, 1e-6);
  EXPECT_NEAR(removed[1].lambda / cut.connectivity(), 1, 1e-6);
  EXPECT_EQ(result.lambda_final, 0);
  EXPECT_THAT(result.caveats, testing::Contains(HasSubstr("pieces")));
}

TEST(Connectivity, HasTargetsCheckpointsAndComparisons) {
  const WholeGraph graph = serpentine(4);
  const Network network = graph.network();
  Options options = graph.options("refine", std::nullopt);
  options.target = 0.99 * graph.best(2);
  EXPECT_EQ(solve(network, {}, options).added.size(), 2);

  const Folder folder;
  options = graph.options("fast", 2);
  options.checkpoint = folder.path("saved");
  EXPECT_EQ(solve(network, {}, options).resumed_edges, 0);
  options.k = 4;
  const Result resumed = solve(network, {}, options);
  EXPECT_EQ(resumed.resumed_edges, 2);
  EXPECT_EQ(graph.find_fault(resumed), "");

  const Comparison comparison = compare(network, {}, graph.options("", 2));
  EXPECT_GE(comparison.runs.size(), 4);
  for (const Comparison::Run& run : comparison.runs) EXPECT_EQ(graph.find_fault(run.result), "");
}

TEST(Connectivity, RefusesWhatHasNoMeaning) {
  WholeGraph graph = cycle(5);
  const Network network = graph.network();
  const Options options = graph.options("fast", 1);
  expect_error(ErrorKind::usage, "no node is grounded",
               [&] { (void)solve(network, ground({0}), options); });
  expect_error(ErrorKind::usage, "choose edges", [&] { (void)leaders(network, {}, options); });
  expect_error(ErrorKind::usage, "arcs", [&] {
    (void)solve(Network::read(session(), "gen:grid2d:9", {.directed = true}), {}, options);
  });
  graph.masses = {0, 0, 1, 0, 0};
  expect_error(ErrorKind::usage, "two nodes",
               [&] { (void)solve(network, {}, graph.options("fast", 1)); });
  graph.masses[2] = 0;
  expect_error(ErrorKind::usage, "mass",
               [&] { (void)solve(network, {}, graph.options("fast", 1)); });
}

}  // namespace
}  // namespace groundwire::test
