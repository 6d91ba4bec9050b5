// What the library settles for all three front ends: defaults, k, and which call takes which
// option.
#include "support/dense.hpp"
#include "support/world.hpp"

namespace groundwire::test {
namespace {

Network path_of_six() { return read_text("0 1\n1 2\n2 3\n3 4\n4 5\n"); }

TEST(Calls, TheDefaultMethodIsFastForEdgesAndRefineForLeaders) {
  EXPECT_EQ(solve(path_of_six(), ground({0}), {.k = 1}).method, "fast");
  const Result chosen = leaders(path_of_six(), {}, {.k = 2, .sweeps = 2});
  EXPECT_EQ(chosen.method, "refine");
  EXPECT_EQ(chosen.settings.options.method, "refine");
  EXPECT_EQ(leaders(path_of_six(), {}, {.k = 2, .method = "fast"}).method, "fast");
}

TEST(Calls, AKOfZeroChoosesNothingAndNoKSetsNoLimit) {
  const Network network = path_of_six();
  const GivenNodes all{.labels = {"2", "3", "4", "5"}};
  for (Options options : {Options{.budget = 2}, Options{.candidates = all, .target = 0.4}}) {
    for (const char* method : {"fast", "refine", "greedy", "optimum"}) {
      options.method = method;
      options.k.reset();
      const Result unlimited = solve(network, ground({0}), options);
      EXPECT_GE(unlimited.added.size(), 1) << method;
      EXPECT_THAT(to_json(unlimited), testing::HasSubstr("\"k\": null"));

      options.k = 0;
      std::string notices;
      const Result none = solve(network, ground({0}), options,
                                {.notice = [&](const std::string& text) { notices += text; }});
      EXPECT_THAT(none.added, testing::IsEmpty()) << method;
      EXPECT_EQ(none.lambda_final, none.lambda_initial);
      EXPECT_THAT(notices, testing::HasSubstr("nothing is chosen"));
      EXPECT_THAT(to_text(none), testing::Not(testing::HasSubstr("buys nothing")));
    }
  }
  for (const Options& options : {Options{}, Options{.target = 0.4}}) {
    expect_error(ErrorKind::usage, "-k is required",
                 [&] { std::ignore = solve(network, ground({0}), options); });
  }
}

TEST(Calls, ACheckpointOfNoEdgesDoesNotEndARunWithoutK) {
  const Folder folder;
  Options options{.k = 0, .method = "refine", .checkpoint = folder.path("saved"), .budget = 2};
  std::ignore = solve(path_of_six(), ground({0}), options);
  options.k.reset();
  EXPECT_EQ(solve(path_of_six(), ground({0}), options).added.size(), 2);
}

TEST(Calls, RefuseTheOptionsThatDoNotApplyToThem) {
  const Network network = path_of_six();
  const Grounding first = ground({0});
  const auto refuses = [](const std::string& part, const std::function<void()>& call) {
    expect_error(ErrorKind::usage, part, call);
  };
  for (const Options& options :
       {Options{.k = 0}, Options{.method = "fast"}, Options{.target = 1}, Options{.any_edge = true},
        Options{.sweeps = 1}, Options{.checkpoint = "saved"}, Options{.budget = 1},
        Options{.candidate_edges = GivenEdges{}}, Options{.sources = "nearest"}}) {
    refuses("not for evaluate", [&] { std::ignore = evaluate(network, first, options); });
    refuses("not for System", [&] { const System system(network, first, options); });
  }
  refuses("--certify is for solve, leaders, evaluate and compare, not for System",
          [&] { const System system(network, first, {.certify = true}); });
  refuses("--gain is for leaders, evaluate, compare --leaders, System and outages, not for solve",
          [&] { std::ignore = solve(network, first, {.k = 1, .gain = 2}); });
  refuses("not for leaders; a leader has --gain",
          [&] { std::ignore = leaders(network, first, {.k = 1, .edge_weight = 2}); });
  refuses("compare has --methods",
          [&] { std::ignore = compare(network, first, {.k = 1, .method = "fast"}); });
  refuses("not for compare --leaders", [&] {
    std::ignore = compare(network, first, {.k = 1, .any_edge = true}, {.leaders = true});
  });
}

TEST(Calls, ANewEdgeOfASystemHasTheEdgeWeight) {
  System system(path_of_six(), ground({0}), {.edge_weight = 2.5});
  system.add_edge("0", "5");
  system.add_edge("0", "4", 1);
  EXPECT_EQ(system.weight("0", "5"), 2.5);
  EXPECT_EQ(system.weight("0", "4"), 1);
}

}  // namespace
}  // namespace groundwire::test
