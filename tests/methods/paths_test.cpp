// The paths that only large graphs take, forced on small ones and held to the dense solve.
#include <map>

#include "methods/brute_force.hpp"
#include "methods/questions.hpp"
#include "support/events.hpp"

namespace groundwire::test {
namespace {

// One question for each kind of move, as the others differ from these only in their limits.
std::vector<Question> undirected() {
  return {question_named("Edges", 36),         question_named("RestrictedAnyEdge", 20),
          question_named("PricedLines", 60),   question_named("Leaders", 30),
          question_named("PinnedLeaders", 24), question_named("PricedLinesToIslands", 20)};
}

std::vector<Question> directed() {
  return {question_named("Arcs", 16), question_named("PricedDirectedLines", 20),
          question_named("DirectedLeaders", 14), question_named("PinnedDirectedLeaders", 14)};
}

std::vector<Question> with_twins() {
  std::vector<Question> questions = undirected();
  for (Question& question : questions) {
    question.traits |= Question::kTwins;
    question.nodes = 6;
  }
  return questions;
}

struct Path {
  const char* name;
  Tuning tuning;
  const char* event;               ///< In PETSc's log, it shows that the path was taken.
  const char* avoided = "GwNone";  ///< That of the usual path, if both share the other.
  std::vector<Question> questions = undirected();
};

// NOLINTNEXTLINE(readability-identifier-naming): GoogleTest looks for this name.
void PrintTo(const Path& path, std::ostream* stream) { *stream << path.name; }

const std::vector<Path> kPaths = {
    {"IterativeInverse", {.most_gathered_rows = 0}, "GwIterateInverse"},
    {"FactorTooLargeToGather", {.most_gathered_factor = -1}, "GwIterateInverse"},
    {"Expander",
     {.expander_iterations = 1000, .least_expander_nonzeros = 0, .most_gathered_rows = 0},
     "GwOneAggregate"},
    {"Hubs",
     {.hub_degree = 3,
      .most_eliminated_degree = 4,
      .most_coarsest_rows = 4,
      .most_gathered_rows = 0},
     "GwNarrowLevel"},
    {"HubsWithRanksThatLackCoarseRows",
     {.hub_degree = 3, .most_coarsest_rows = 2, .most_gathered_rows = 0},
     "GwNarrowLevel"},
    {"TinyCore",
     {.least_core_rows = 1, .mass_ratio_limit = 0.2, .most_lapack_rows = 60},
     "GwTinyCore"},
    {"LargeCore", {.small_core_nonzeros = 0, .renewal_effort = 0}, "GwSolveCore"},
    {.name = "ScoresOfAPart",
     .tuning = {.least_core_rows = 4, .small_core_nonzeros = 0},
     .event = "GwContenders",
     .questions = {undirected().front()}},
    {"ManyLevels",
     {.least_core_rows = 1000, .most_coarsest_rows = 4, .most_gathered_rows = 0},
     "GwAddLevel"},
    {"Twins",
     {.least_twin_degree = 1, .least_twin_part = 0},
     "GwMergeTwins",
     "GwNone",
     with_twins()},
    {"FewPieces", {.small_core_nonzeros = 0, .wanted_pieces = 2}, "GwDefinite"},
    {"TooManyPieces", {.small_core_nonzeros = 0, .most_pieces = 0}, "GwPieces", "GwDefinite"},
    {"ProofsByAFactor",
     {.small_core_nonzeros = 0, .most_pieces = 0, .most_proof_iterations = 0},
     "GwProveByFactor"},
    {"AlwaysOutgrown", {.outgrown = 1e-6}, "GwReorder"},
    {"Temple", {.hub_degree = 3, .useful_gap = 1.0001}, "GwTemple"},
    {"HubsWithoutAGap", {.hub_degree = 3, .useful_gap = 1e30}, "GwDefinite", "GwTemple"},
    {"EigenpairsByTheInverse", {.most_attempts = 0}, "GwByInverse", "GwSolveCore"},
    {"InverseAlwaysRenewed", {.most_error_growth = 1}, "GwMeasureAnew"},
    {"MovesOnTrial", {.most_judged_rise = 1.01}, "GwMoveOnTrial"},
    {.name = "SearchOnTheCore",
     .tuning = {.most_mid_size_nodes = 0, .least_core_nodes_for_a_move = 1},
     .event = "GwNarrow",
     .questions = {undirected().front()}},
    {"LargeGraph", {.most_mid_size_nodes = 0, .planned_links = 1}, "GwSolveCore"},
    {"DirectedBySlepc", {.most_coarsest_rows = 8}, "GwPreconditioner", "GwGmres", directed()},
    {"DirectedByNoda", {.least_core_rows = 2}, "GwGatheredCore", "GwPreconditioner", directed()},
    {"DirectedByGmres", {.most_gathered_rows = 0}, "GwGmres", "GwNone", directed()},
};

// Brute force is done once for all paths.
const Instance& instance_of(const Question& question) {
  static std::map<std::pair<std::string, unsigned>, Instance> instances;
  return instances.try_emplace({question.name, question.traits}, question, /*seed=*/0)
      .first->second;
}

class Forced : public testing::TestWithParam<Path> {
  Tuned tuned_{GetParam().tuning};
};

// Refine starts with Fast. The paths take turns with the question that Optimum and the bounds get.
TEST_P(Forced, IsTakenAndAnswersEachQuestionAsBruteForceDoes) {
  const Path& path = GetParam();
  const Question& turn = path.questions[std::strlen(path.name) % path.questions.size()];
  for (const Question& question : path.questions) {
    SCOPED_TRACE(question.name);
    Instance instance = instance_of(question);
    const Watched taken(path.event);
    const Watched avoided(path.avoided);
    std::ignore = instance.solved("greedy");
    if (&question == &turn) std::ignore = instance.solved("optimum", /*certify=*/true);
    instance.options.sweeps = 1;
    std::ignore = instance.solved("refine");
    EXPECT_TRUE(taken.has_run());
    EXPECT_FALSE(avoided.has_run());
  }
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
  // The joint gets weaker until rounding shows.
  for (int halvings = 30; halvings < 100 && caveats == 0; halvings += 2) {
    const double weight = std::ldexp(1, -halvings);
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
  for (int halvings = 34; halvings < 100 && notices == 0; halvings += 2) {
    const double weight = std::ldexp(1, -halvings);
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
