// The two examples of the paper, with node 0 grounded.
#include "support/dense.hpp"
#include "support/world.hpp"

namespace groundwire::test {
namespace {

double lambda_with(const Sketch& sketch, const std::vector<Edge>& added) {
  GivenEdges given;
  for (const Edge& edge : added)
    given.list.push_back({std::to_string(edge.source), std::to_string(edge.target)});
  const Result result = evaluate(to_network(sketch), ground({0}), {.edges = given});
  expect_right(sketch, result);
  return result.lambda_final;
}

Sketch path_of_eight() {
  Sketch sketch;
  sketch.path(0, 7);
  return sketch;
}

const Sketch kFiveNodes{5, {{0, 1}, {1, 2}, {1, 3}, {2, 4}, {3, 4}}};

TEST(Paper, PathOfEightIsNotSubmodular) {
  const Sketch path = path_of_eight();
  EXPECT_NEAR(lambda_with(path, {}), 0.043705, 1e-6);
  EXPECT_NEAR(lambda_with(path, {{0, 6}}), 0.183706, 1e-6);
  EXPECT_NEAR(lambda_with(path, {{0, 2}}), 0.064362, 1e-6);
  EXPECT_NEAR(lambda_with(path, {{0, 6}, {0, 2}}), 0.254416, 1e-6);
}

TEST(Paper, FiveNodeGraph) {
  EXPECT_NEAR(lambda_with(kFiveNodes, {}), 0.186393, 1e-6);
  EXPECT_NEAR(lambda_with(kFiveNodes, {{2, 3}}), 0.186393, 1e-6);
  EXPECT_NEAR(lambda_with(kFiveNodes, {{0, 2}, {0, 3}}), 0.657077, 1e-6);
  EXPECT_NEAR(lambda_with(kFiveNodes, {{0, 3}, {4, 0}}), 0.657077, 1e-6);
  EXPECT_NEAR(lambda_with(kFiveNodes, {{0, 4}, {1, 4}}), 0.438447, 1e-6);
  EXPECT_NEAR(lambda_with(kFiveNodes, {{2, 3}, {0, 2}}), 0.409436, 1e-6);
  EXPECT_NEAR(lambda_with(kFiveNodes, {{2, 3}, {1, 4}}), 0.208712, 1e-6);
}

TEST(Paper, FastAndEigenApproxOnBoth) {
  EXPECT_THAT(targets_of(solve_and_check(path_of_eight(), {0}, {.k = 1})), testing::ElementsAre(6));
  EXPECT_THAT(targets_of(solve_and_check(path_of_eight(), {0}, {.k = 1, .method = "eigen-approx"})),
              testing::ElementsAre(7));
  EXPECT_NEAR(solve_and_check(kFiveNodes, {0}, {.k = 2}).lambda_final, 0.657077, 1e-6);
  EXPECT_NEAR(solve_and_check(path_of_eight(), {0}, {.k = 6}).lambda_final, 1, 1e-6);
}

}  // namespace
}  // namespace groundwire::test
