#include <utility>

#include "connectivity/whole_graph.hpp"
#include "support/dense.hpp"
#include "support/world.hpp"

namespace groundwire::test {
namespace {

// Fast goes step by step towards a target.
Result stepwise(const WholeGraph& graph, Options options) {
  options.method = "fast";
  options.target = 1e9;
  return solve(graph.network(), {}, options);
}

TEST(AtOnce, BeatsAChoiceStepByStepAndComesNearItsBound) {
  const WholeGraph graph = serpentine(13);
  Options options = graph.options("fast", 110);
  const Result quick = solve(graph.network(), {}, options);
  EXPECT_EQ(graph.find_fault(quick), "");
  EXPECT_GT(quick.unsolved_edges, 0);
  EXPECT_THAT(quick.caveats, testing::Contains(testing::HasSubstr("at once")));
  options.method = "refine";
  options.sweeps = 1;
  options.certify = true;
  const Result refined = solve(graph.network(), {}, options);
  EXPECT_EQ(graph.find_fault(refined), "");
  EXPECT_EQ(refined.added.size(), 110);
  EXPECT_GE(refined.lambda_final, quick.lambda_final * (1 - 1e-3));
  const double rival = stepwise(graph, graph.options("", 110)).lambda_final;
  EXPECT_GT(quick.lambda_final, 0.95 * rival);
  EXPECT_GT(refined.lambda_final, rival);
  EXPECT_GT(refined.lambda_final, 0.9 * refined.upper_bound.value_or(1e9));
}

TEST(AtOnce, JoinsAGraphWithoutFixedEdges) {
  WholeGraph graph = serpentine(11);
  for (const Edge& edge : std::exchange(graph.edges, {})) graph.candidates.push_back(edge);
  for (const Id k : {graph.nodes - 1, graph.nodes + 40}) {
    const Result result = solve(graph.network(), {}, graph.options("fast", k));
    EXPECT_EQ(graph.find_fault(result), "");
    EXPECT_GT(result.lambda_final, stepwise(graph, graph.options("", k)).lambda_final);
  }
}

TEST(AtOnce, KeepsToABudgetAndResumesWhenFinished) {
  WholeGraph graph = serpentine(12);
  for (std::size_t row = 0; row < graph.candidates.size(); ++row)
    graph.costs.push_back(static_cast<double>(row % 5));
  for (Id node = 0; node < graph.nodes; ++node)
    graph.masses.push_back(static_cast<double>(node % 3));
  const Folder folder;
  Options options = graph.options("fast", std::nullopt);
  options.budget = 60;
  const double rival = stepwise(graph, options).lambda_final;
  options.checkpoint = folder.path("saved");
  const Result result = solve(graph.network(), {}, options);
  EXPECT_EQ(graph.find_fault(result), "");
  EXPECT_LE(result.cost, 60);
  EXPECT_GT(result.lambda_final, 0.98 * rival);
  const Result again = solve(graph.network(), {}, options);
  EXPECT_EQ(again.resumed_edges, std::ssize(result.added));
  EXPECT_NEAR(again.lambda_final / result.lambda_final, 1, 2e-6);
}

TEST(AtOnce, ServesRefineWithAGroundedNode) {
  const WholeGraph graph = serpentine(16);
  Options options = graph.options("fast", 300);
  options.objective = "lambda";
  const Result fast = solve(graph.network(), ground({20}), options);
  options.method = "refine";
  options.sweeps = 1;
  const Result refined = solve(graph.network(), ground({20}), options);
  DenseSystem dense({graph.nodes, graph.edges}, {20});
  for (const auto& [source, target, weight] : added_edges(refined))
    dense.add(source, target, weight);
  EXPECT_EQ(refined.added.size(), 300);
  EXPECT_NEAR(refined.lambda_final / dense.lambda(), 1, 1e-6);
  EXPECT_GT(refined.lambda_final, fast.lambda_final);
}

}  // namespace
}  // namespace groundwire::test
