// The paths that only large graphs take, forced on small ones and held to the dense solve.
#include "methods/brute_force.hpp"

namespace groundwire::test {
namespace {

struct Path {
  const char* name;
  Tuning tuning;
};

// NOLINTNEXTLINE(readability-identifier-naming): GoogleTest looks for this name.
void PrintTo(const Path& path, std::ostream* stream) { *stream << path.name; }

constexpr std::array kPaths = {
    Path{"IterativeInverse", {.most_gathered_rows = 0}},
    Path{"FactorTooLargeToGather", {.most_gathered_factor = 1}},
    Path{"Expander",
         {.expander_iterations = 1000, .least_expander_nonzeros = 0, .most_gathered_rows = 0}},
    Path{"Hubs", {.hub_degree = 3, .most_eliminated_degree = 4, .most_gathered_rows = 0}},
    Path{"HubsWithRanksThatLackCoarseRows", {.hub_degree = 3, .most_gathered_rows = 0}},
    Path{"DenseCore",
         {.hub_degree = 3,
          .least_dense_core_rows = 0,
          .least_dense_mean_row = 0,
          .most_gathered_rows = 0}},
    Path{"TinyCore", {.least_core_rows = 1, .inertia_limit = 0.2, .most_lapack_rows = 30}},
    Path{"LargeCore", {.small_core_nonzeros = 0, .cached_entries = 0, .renewal_effort = 0}},
    Path{"ManyLevels", {.least_core_rows = 1000, .most_coarsest_rows = 4, .most_gathered_rows = 0}},
    Path{"Twins", {.least_twin_degree = 1, .least_twin_part = 0}},
    Path{"RememberedProducts", {.small_core_nonzeros = 0, .entries_per_remembered_product = 1}},
    Path{"FewPieces", {.small_core_nonzeros = 0, .wanted_pieces = 2}},
    Path{"TooManyPieces", {.small_core_nonzeros = 0, .most_pieces = 0}},
    Path{"AlwaysOutgrown", {.outgrown = 0.9}},
    Path{"Temple", {.useful_gap = 1.0001}},
    Path{"OnlySupersolutions", {.useful_gap = 1e30}},
    Path{"EigenpairsByTheInverse", {.most_attempts = 0}},
    Path{"InverseAlwaysRenewed", {.most_error_growth = 1}},
    Path{"MovesOnTrial", {.most_judged_rise = 1.01}},
    Path{"LargeGraph", {.most_mid_size_nodes = 0, .least_core_nodes_for_a_move = 1}},
};

class Forced : public testing::TestWithParam<Path> {
  Tuned tuned_{GetParam().tuning};
};

TEST_P(Forced, FastRefineAndGreedyFindAndProveTheRightLambda) {
  Random random(GetParam().name[0]);
  SmallProblem problem{random_graph(random, 70), {0, 9}, {.k = 5}};
  double fast = 0;
  for (const std::string method : {"fast", "refine", "greedy"}) {
    SCOPED_TRACE(method);
    problem.options.method = method;
    problem.options.certify = method == "greedy";
    problem.options.sweeps = method == "refine" ? std::optional(2) : std::nullopt;
    if (method == "greedy") problem.options.k = 2;
    Result result = solve(to_network(problem.sketch), ground(problem.grounded), problem.options);
    // A large core's vector is only as exact as ε asks, so close scores may swap.
    result.method = "evaluate";
    expect_right(problem.sketch, result);
    if (problem.options.certify) {
      EXPECT_LT(result.lambda_lower.value(), result.lambda_final);
      EXPECT_GE(result.upper_bound.value(), result.lambda_final);
    }
    if (method == "fast") fast = result.lambda_final;
    EXPECT_GE(result.lambda_final,
              method == "greedy" ? (1 - 1e-6) * problem.lambda_with(problem.greedy(2)) : fast);
  }
}

TEST_P(Forced, OptimumAndTheUpperBoundAgreeWithBruteForce) {
  SmallProblem problem = small_problem(GetParam().name[1], 14, 2);
  problem.options.method = "optimum";
  problem.options.certify = true;
  const Result result = problem.solved();
  const double best = problem.lambda_with(problem.optimum(problem.options.k));
  EXPECT_NEAR(result.lambda_final / best, 1, 1e-6);
  EXPECT_GE(result.upper_bound.value(), best);
}

INSTANTIATE_TEST_SUITE_P(Paths, Forced, testing::ValuesIn(kPaths),
                         testing::PrintToStringParamName());

// An edge lifts a large block to just above a small one, which the warm start hardly touches.
TEST(Steps, MissNoCrossing) {
  for (const Id pieces : {1, 10}) {
    for (const Id length : {4, 5, 6, 8, 10, 14}) {
      const Tuned tuned(
          {.small_core_nonzeros = 0, .most_coarsest_rows = 8, .wanted_pieces = pieces});
      Sketch sketch;
      sketch.path(0, length);
      sketch.grid(0, 12);
      Result result = solve(to_network(sketch), ground({0}), {.k = 24, .condense = false});
      EXPECT_THAT(targets_of(result), testing::Contains(testing::Le(length)));
      result.method = "evaluate";
      expect_right(sketch, result);
    }
  }
}

// Near such a leaf's own eigenvalue an iteration gains little, however large its error is.
TEST(Steps, AreRightWhereAWeakPartStallsTheIteration) {
  const Tuned tuned({.small_core_nonzeros = 0, .most_coarsest_rows = 20, .wanted_pieces = 5});
  for (const double weight : {0.012, 0.02, 0.03}) {
    Sketch sketch;
    sketch.grid(0, 15);
    sketch.edges.push_back({100, sketch.node(), weight});
    Result result =
        solve(to_network(sketch), ground({0}), {.k = 18, .method = "k-center", .condense = false});
    result.method = "evaluate";
    expect_right(sketch, result);
  }
}

TEST(Twins, AreMergedAndPartedWithoutChangingTheResult) {
  // A strip of five unknowns at each node, with a clique at its end.
  Sketch sketch{.nodes = 100};
  for (Id first = 0; first < 100; ++first) {
    for (Id second = first + 1; second < std::min<Id>(100, first / 5 * 5 + 10); ++second)
      sketch.join(first, second);
  }
  sketch.clique(99, 40);
  for (const char* method : {"fast", "greedy", "refine"}) {
    SCOPED_TRACE(method);
    const Tuned tuned({.least_core_rows = 1000});
    EXPECT_LT(solve_and_check(sketch, {0}, {.k = 6, .method = method}).core_nodes, 110);
  }
}

TEST(SearchOnTheCore, ComesCloseToTheSearchAmongAllNodes) {
  for (int seed = 0; seed < 3; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Sketch sketch;
    sketch.grid(0, 12);
    for (int road = 0; road < 12; ++road) sketch.path(draw(random, 144), 1 + draw(random, 8));
    const Options options{.k = 4, .method = "refine"};
    const double among_all = solve_and_check(sketch, {0}, options).lambda_final;
    const Tuned tuned({.most_mid_size_nodes = 0, .least_core_nodes_for_a_move = 1});
    EXPECT_GT(solve_and_check(sketch, {0}, options).lambda_final, 0.95 * among_all);
  }
}

// The far grid moves as one, so λ is the joint's weight over its nodes.
TEST(Rounding, GivesTheBracketThatWasReached) {
  constexpr Id kSide = 20;
  const Tuned tuned({.least_core_rows = 1000, .most_gathered_rows = 0});
  int caveats = 0;
  for (const double weight : {1e-9, 1e-10, 1e-11, 3e-12, 1e-12}) {
    SCOPED_TRACE(weight);
    Sketch sketch;
    sketch.grid(0, kSide);
    const Id corner = sketch.node();
    sketch.edges.push_back({corner - 1, corner, weight});
    sketch.grid(corner, kSide);
    const Result result = solve(to_network(sketch), ground({0}), {.k = 1});
    const double exact = weight / static_cast<double>(sketch.nodes - corner);
    EXPECT_NEAR(result.lambda_initial / exact, 1, result.confirmed_to);
    EXPECT_LE(result.confirmed_to, result.caveats.empty() ? 1e-6 : 1e-3);
    EXPECT_GE(targets_of(result).at(0), corner);
    EXPECT_THAT(result.caveats, testing::Each(testing::HasSubstr("λ before be confirmed only")));
    caveats += static_cast<int>(result.caveats.size());
  }
  EXPECT_GT(caveats, 0);
}

TEST(Rounding, GivesTheBracketInAWhatIfToo) {
  constexpr Id kSide = 20;
  const Tuned tuned({.least_core_rows = 1000, .most_gathered_rows = 0});
  int notices = 0;
  for (const double weight : {1e-10, 1e-11, 3e-12, 1e-12}) {
    SCOPED_TRACE(weight);
    Sketch sketch;
    sketch.grid(0, kSide);
    const Id corner = sketch.node();
    sketch.edges.push_back({corner - 1, corner, weight});
    sketch.grid(corner, kSide);
    groundwire::System system(to_network(sketch), ground({0}), {},
                              {.notice = [&](const std::string& text) {
                                EXPECT_THAT(text, testing::HasSubstr("λ be confirmed only"));
                                ++notices;
                              }});
    EXPECT_NEAR(system.eigenvalue() * static_cast<double>(sketch.nodes - corner) / weight, 1, 1e-3);
  }
  EXPECT_GT(notices, 0);
}

TEST(NearTies, GreedySettlesForAMoveWithinEpsilon) {
  for (int seed = 0; seed < 6; ++seed) {
    const Tuned tuned({.most_gathered_rows = seed % 2 == 0 ? 0 : 1000,
                       .most_direct_trials = 0,
                       .most_iterative_trials = 0});
    Random random(seed);
    SmallProblem problem{random_graph(random, 60), {0}, {.k = 1, .method = "greedy"}};
    for (Id node = 0; node < problem.sketch.nodes; ++node)
      problem.sketch.join(node, draw(random, problem.sketch.nodes));
    if (seed > 3) weigh(problem.sketch, random, 3);
    EXPECT_GT(problem.solved().lambda_final, problem.lambda_with(problem.greedy(1)) / (1 + 1e-3));
  }
}

}  // namespace
}  // namespace groundwire::test
