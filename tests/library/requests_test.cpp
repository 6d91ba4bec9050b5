// Groundings, given edges and options: what they mean, and how wrong ones are refused.
#include <cmath>

#include "groundwire/detail/request.hpp"
#include "support/dense.hpp"
#include "support/world.hpp"

namespace groundwire::test {
namespace {

using testing::ElementsAre;

// A path of four, a pair and a lone node.
const std::string kThreeComponents = "a b\nb c\nc d\nx y\nz z\n";
const Options kReachedOnly{.reached_only = true};

void expect_refusal(const Grounding& grounding, Options options, const std::string& part) {
  options.reached_only = !options.largest_component;
  options.k = options.k.value_or(0);
  expect_error(ErrorKind::usage, part,
               [&] { std::ignore = solve(read_text(kThreeComponents), grounding, options); });
}

TEST(Grounding, ComponentsWithoutAGroundedNodeAreLeftOut) {
  std::string notice;
  const Result result =
      solve(read_text(kThreeComponents), {.labels = {"z", "x"}}, {.k = 1, .reached_only = true},
            {.notice = [&](const std::string& text) { notice += text; }});
  EXPECT_EQ(result.nodes, 3);
  EXPECT_EQ(result.edges, 1);
  EXPECT_EQ(result.input.dropped_nodes, 4);
  EXPECT_THAT(result.grounded, ElementsAre("z", "x"));
  EXPECT_EQ(to_csv(result), "source,target,weight\nz,y,1\n");
  EXPECT_NEAR(result.lambda_final, 2, 1e-9);
  EXPECT_EQ(notice, "dropped 1 self loop, left out 4 nodes that no grounded node reaches");
}

TEST(Grounding, WhatIsLeftIsBalancedAgain) {
  Sketch sketch;
  sketch.grid(0, 60);
  const Id other = sketch.node();
  sketch.grid(other, 60);
  const Result result = evaluate(to_network(sketch), ground({other}), kReachedOnly);
  EXPECT_EQ(result.nodes, 3601);
  EXPECT_LT(result.imbalance, 1.2);
  EXPECT_NEAR(
      result.lambda_final / evaluate(to_network(sketch), ground({0}), kReachedOnly).lambda_final, 1,
      1e-6);
}

TEST(Grounding, FromAFile) {
  const Folder folder;
  const Network network =
      read_text("source,target\nNew York,\"Washington, D.C.\"\nNew York,Boston\nBoston,Salem\n");
  const std::string file =
      folder.write("leaders", "\xef\xbb\xbf# leaders\r\n Washington, D.C. \r\n\r\n\"Salem\"");
  EXPECT_THAT(evaluate(network, {.file = file}).grounded, ElementsAre("Washington, D.C.", "Salem"));
  const std::string wrong = folder.write("wrong", "Boston\n\nParis\n");
  expect_error(ErrorKind::usage, "wrong, line 3: 'Paris'",
               [&] { std::ignore = evaluate(network, {.file = wrong}); });
  const std::string empty = folder.write("empty", "");
  expect_error(ErrorKind::input_output, "names no node",
               [&] { std::ignore = evaluate(network, {.file = empty}); });
}

TEST(Grounding, LabelsAreKeptAsSpelled) {
  const Network network = read_text("7 007\n007 +7\n+7 8\n");
  EXPECT_EQ(network.info().nodes, 4);
  EXPECT_THAT(evaluate(network, {.labels = {"007"}}).grounded, ElementsAre("007"));
  expect_error(ErrorKind::usage, "'01'",
               [] { std::ignore = evaluate(read_text("0 1\n"), {.labels = {"01"}}); });
  EXPECT_THAT(detail::split_labels("a, b ,\"c,\"\"d\""), ElementsAre("a", "b", "c,\"d"));
}

TEST(Refusals, OfGroundings) {
  expect_refusal({}, {}, "exactly one way");
  expect_refusal({.labels = {"a"}, .random_count = 1}, {}, "exactly one way");
  expect_refusal({.labels = {"a", "q"}}, {}, "'q' is to be grounded but is no node");
  expect_refusal({.labels = {"a", "b", "a"}}, {}, "'a' is grounded twice");
  expect_refusal({.labels = {"a", "b", "c", "d"}}, {}, "no follower");
  expect_refusal({.labels = {"z"}}, {}, "no follower");
  expect_refusal({.random_count = 4}, {}, "no follower");
  expect_refusal({.random_count = 0}, {}, "at least 1");
  expect_refusal({.labels = {"a", "y"}}, {.largest_component = true},
                 "'y' is grounded but not in the largest");
}

TEST(Refusals, OfOptions) {
  const Grounding grounding{.labels = {"a"}};
  expect_refusal(grounding, {.k = -1}, "0 or more");
  expect_refusal(grounding, {.k = 3}, "only 2 edges");
  expect_refusal(grounding, {.method = "quick"}, "one of fast, refine");
  expect_refusal(grounding, {.eigensolver = "power"}, "no eigensolver 'power'");
  expect_refusal(grounding, {.preconditioner = "ilu"}, "no preconditioner 'ilu'");
  for (const double epsilon : {0.0, -1.0, 1.0, std::nan("")})
    expect_refusal(grounding, {.epsilon = epsilon}, "between 0 and 1");
}

TEST(Refusals, OfGivenEdges) {
  const Folder folder;
  const Network network = read_text(kThreeComponents);
  const auto expect = [&](ErrorKind kind, const std::string& rows, const std::string& part) {
    const std::string file = folder.write("edges.csv", "source,target,weight\na,c,1\n" + rows);
    expect_error(kind, "edges.csv, line 3: " + part, [&] {
      std::ignore =
          evaluate(network, {.labels = {"a"}}, {.edges = {.file = file}, .reached_only = true});
    });
  };
  expect(ErrorKind::usage, "d,d,1", "the edge joins 'd' to itself");
  expect(ErrorKind::usage, "a,q,1", "'q' is no node of the network");
  expect(ErrorKind::usage, "a,x,1", "'x' is no node of a component with a grounded node");
  expect(ErrorKind::usage, "a,d,-2", "the weight is -2");
  expect(ErrorKind::usage, "a,d,nan", "the weight is nan");
  expect(ErrorKind::input_output, "a,d,heavy", "the weight 'heavy' is not a number");
  expect(ErrorKind::input_output, "a", "expected two node labels");
}

TEST(Evaluate, PutsTheGroundedEndFirstAndTakesEdgesBetweenGroundedNodes) {
  const Result result =
      evaluate(read_text(kThreeComponents), {.labels = {"a", "x"}},
               {.edges = {.list = {{"x", "a"}, {"d", "a", 0.5}}}, .reached_only = true});
  EXPECT_EQ(result.method, "evaluate");
  EXPECT_EQ(result.settings.options.k, 2);
  EXPECT_EQ(to_csv(result), "source,target,weight\nx,a,1\na,d,0.5\n");
  EXPECT_DOUBLE_EQ(result.added[0].lambda, result.lambda_initial);
}

}  // namespace
}  // namespace groundwire::test
