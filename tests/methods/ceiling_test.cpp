// The upper bound by resolvents, on graphs so sparse that it is the one that decides.
#include <cmath>

#include "methods/brute_force.hpp"

namespace groundwire::test {
namespace {

SmallProblem thin_problem(int seed) {
  constexpr Id kNodes = 18;
  Random random(seed);
  SmallProblem problem{.sketch = {}, .grounded = {0}, .options = {.k = 1 + seed % 3}};
  Sketch& sketch = problem.sketch;
  while (sketch.nodes < kNodes) sketch.path(draw(random, sketch.nodes), 2 + draw(random, 4));
  if (seed % 2 == 0) sketch.join(1, sketch.nodes - 1);
  weigh(sketch, random, seed % 4);
  // More grounded nodes let one follower take several edges.
  for (int more = 0; more < seed / 3 % 3; ++more) {
    problem.grounded.push_back(sketch.node());
    sketch.join(1, problem.grounded.back());
  }
  problem.options.edge_weight = std::array{1.0, 0.02, 30.0, 0.2, 500.0}[seed % 5];
  if (seed % 7 == 6) problem.options.max_per_node = 1 + seed % 2;
  problem.options.certify = true;
  return problem;
}

double best_lambda(const SmallProblem& problem) {
  return world().broadcast(
      world().is_root() ? problem.lambda_with(problem.optimum(problem.options.k.value())) : 0);
}

// --gtest_repeat draws further cases.
TEST(Ceiling, IsNeverBelowBruteForceAndMostlyNear) {
  constexpr int kCases = 20;
  static int seed = 0;
  double log_ratios = 0;
  for (const int end = seed + kCases; seed < end; ++seed) {
    SCOPED_TRACE(seed);
    const SmallProblem problem = thin_problem(seed);
    const double best = best_lambda(problem);
    const double bound = problem.solved().upper_bound.value();
    EXPECT_GE(bound, best);
    log_ratios += std::log(bound / best);
  }
  EXPECT_LT(std::exp(log_ratios / kCases), 1.7);
}

TEST(Ceiling, HoldsWhereSolvesAreIterative) {
  const Tuned tuned({.most_gathered_rows = 0});
  for (int seed = 100; seed < 104; ++seed) {
    const SmallProblem problem = thin_problem(seed);
    EXPECT_GE(problem.solved().upper_bound.value(), best_lambda(problem)) << seed;
  }
}

TEST(Ceiling, HoldsWhereSquaresWouldUnderflow) {
  SmallProblem problem = thin_problem(1);
  const double best = best_lambda(problem);
  for (const double unit : {1e-120, 1e-50, 1e50, 1e170}) {
    Sketch sketch = problem.sketch;
    for (Edge& edge : sketch.edges) edge.weight *= unit;
    Options options = problem.options;
    options.edge_weight *= unit;
    const Result result = solve(to_network(sketch), ground(problem.grounded), options);
    EXPECT_GE(result.upper_bound.value() / unit, best) << unit;
  }
}

TEST(Ceiling, IsTightOnARoadNetwork) {
  const Result result = solve(Network::read(session(), "gen:road:1500"), ground({0}),
                              {.k = 20, .method = "refine", .sweeps = 10, .certify = true});
  EXPECT_GT(result.upper_bound.value(), result.lambda_final);
  EXPECT_LT(result.upper_bound.value(), 1.16 * result.lambda_final);
}

}  // namespace
}  // namespace groundwire::test
