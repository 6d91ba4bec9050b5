// Runs that are cancelled in each of their phases.
#include <set>

#include "methods/brute_force.hpp"

namespace groundwire::test {
namespace {

class Stopping : public testing::Test {
 protected:
  Stopping() { sketch.grid(0, 5); }

  /// Cancels at the given question, and counts all that are asked.
  Result solve_until(const Options& options, int last_question) {
    questions = 0;
    return solve(to_network(sketch), ground({0}), options,
                 {.progress = [&](const Progress& progress) { phases.insert(progress.phase); },
                  .cancel = [&] { return ++questions >= last_question; }});
  }

  Sketch sketch;
  int questions = 0;
  std::set<std::string> phases;
};

TEST_F(Stopping, EveryPhaseOfEveryMethodAsksAndEndsWithARightResult) {
  const Tuned tuned({.seconds_between_reports = 0, .seconds_after_stop = 1000});
  for (const std::string& method : method_names()) {
    Options options{.k = 3, .method = method, .certify = true};
    if (method == "refine") options.sweeps = 3;
    const double best = solve_until(options, 1'000'000).lambda_final;
    const int all = questions;
    for (int part = 0; part < 5; ++part) {
      SCOPED_TRACE(method + std::to_string(part));
      const int last = 1 + (all - 1) * part / 4;
      const Result result = solve_until(options, last);
      EXPECT_TRUE(result.cancelled);
      EXPECT_EQ(questions, last);
      EXPECT_GE(result.upper_bound.value_or(best), best);
      expect_right(sketch, result);
    }
  }
  EXPECT_THAT(phases, testing::IsSupersetOf({"solving linear systems", "ranking the nodes",
                                             "confirming the design", "proving the bounds"}));
  EXPECT_THAT(phases, testing::Contains(testing::HasSubstr("so far λ ≤")));
}

TEST_F(Stopping, NoResultClaimsMoreOfItsLambdaThanIsTrue) {
  const Tuned tuned(
      {.seconds_between_reports = 0, .seconds_after_stop = 0, .seconds_to_give_up = 0});
  const Network network = to_network(sketch);
  std::vector<Result> results;
  for (const int last : {1, 15, 60, 1'000'000}) {
    questions = 0;
    const Result stopped = solve(network, ground({0}), {.k = 4, .method = "refine", .sweeps = 5},
                                 {.cancel = [&] { return ++questions >= last; },
                                  .interim = [&](const Result& best) { results.push_back(best); }});
    results.push_back(stopped);
  }
  int bounds = 0;
  for (const Result& result : results) {
    Options options;
    for (const AddedEdge& edge : result.added)
      options.edges.list.push_back({edge.source, edge.target});
    const double lambda = evaluate(network, ground({0}), options).lambda_final;
    EXPECT_GE(result.lambda_final, lambda * (1 - 2e-6));
    EXPECT_LE(result.lambda_final, lambda * (1 + result.confirmed_to));
    const bool is_bound = std::isinf(result.confirmed_to);
    bounds += is_bound ? 1 : 0;
    EXPECT_EQ(to_text(result).find("λ         at most") != std::string::npos, is_bound);
    EXPECT_EQ(to_json(result).find("\"confirmed_to\": null") != std::string::npos, is_bound);
    EXPECT_EQ(result.cancelled, &result != &results.back());
  }
  EXPECT_GT(bounds, 0);
}

TEST_F(Stopping, AResumedRefineAsksAtOnceAndKeepsItsDesign) {
  const Tuned tuned({.seconds_between_reports = 1000, .seconds_after_stop = 0});
  const Folder folder;
  const Options options{.k = 4, .method = "refine", .checkpoint = folder.path("saved")};
  const double fast = solve(to_network(sketch), ground({0}), {.k = 4}).lambda_final;
  const Result stopped = solve_until(options, 30);
  ASSERT_GT(stopped.lambda_final, fast);
  EXPECT_EQ(stopped.unsolved_edges, 3);
  for (const int last : {1, 3}) {
    const Result again = solve_until(options, last);
    EXPECT_EQ(questions, last);
    EXPECT_EQ(targets_of(again), targets_of(stopped));
    EXPECT_NEAR(again.lambda_final / stopped.lambda_final, 1, 2e-6);
  }
}

TEST_F(Stopping, ARefineUnderNewLimitsDoesNotInheritTheOldSweeps) {
  const Tuned tuned({.seconds_between_reports = 1000});
  const Folder folder;
  const Result fresh = solve_until({.k = 5, .method = "refine"}, 1'000'000);
  const int fresh_questions = questions;
  Options options{.k = 4, .method = "refine", .checkpoint = folder.path("saved")};
  solve_until(options, 1'000'000);
  options.k = 5;
  EXPECT_TRUE(solve_until(options, 2).cancelled);
  EXPECT_GE(solve_until(options, 1'000'000).lambda_final, fresh.lambda_final * (1 - 2e-6));
  EXPECT_GE(questions, fresh_questions);
}

TEST_F(Stopping, ASearchForATargetEndsHoweverOftenItIsStopped) {
  const Tuned tuned({.seconds_between_reports = 1000});
  const Folder folder;
  Options options{.k = 20, .method = "refine", .target = 0.25, .sweeps = 4};
  const Result whole = solve_until(options, 1'000'000);
  options.checkpoint = folder.path("saved");
  Result result{.cancelled = true};
  int runs = 0;
  for (; result.cancelled && runs < 50; ++runs) result = solve_until(options, 50);
  EXPECT_GT(runs, 1);
  EXPECT_TRUE(!result.cancelled && *result.target_reached);
  EXPECT_EQ(result.added.size(), whole.added.size());
}

}  // namespace
}  // namespace groundwire::test
