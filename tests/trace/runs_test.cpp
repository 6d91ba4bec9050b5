// What surrounds a choice under the objective trace: limits, stops, the other calls and the
// outputs.
#include <cmath>

#include "support/world.hpp"
#include "trace/reference.hpp"

namespace groundwire::test {
namespace {

using testing::HasSubstr;

TraceCase usual_case(Ask ask) {
  Random random(5);
  TraceCase drawn(random, ask, 24);
  drawn.options.k = 5;
  return drawn;
}

// On a path that is grounded at one end, the resistances are 1, 2, … n.
TEST(TraceRuns, KnowThePath) {
  Sketch path;
  path.path(0, 10);
  const Network network = to_network(path);
  const Options options{.objective = "trace"};
  EXPECT_NEAR(evaluate(network, ground({0}), options).trace_final.value_or(0), 55, 1e-9);
  // Kirchhoff's index over the number of nodes, (n² − 1)/6.
  EXPECT_NEAR(evaluate(network, {}, options).trace_final.value_or(0), 20, 1e-9);
  const Result centre = leaders(network, {}, {.k = 1, .certify = true, .objective = "trace"});
  EXPECT_EQ(design_of(centre).at(0).target, 5);
  EXPECT_TRUE(std::isinf(centre.trace_initial.value_or(0)));
  EXPECT_NEAR(centre.lower_bound.value_or(0), 30, 1e-3);
}

TEST(TraceRuns, StopOnceBelowTheTarget) {
  TraceCase drawn = usual_case(Ask::edges);
  const std::vector<double> traces = traces_of(drawn.run("fast"));
  drawn.options.target = (traces[1] + traces[2]) / 2;
  drawn.options.certify = true;
  for (const char* method : {"fast", "refine", "optimum"}) {
    const Result result = drawn.run(method);
    EXPECT_EQ(result.target_reached, true);
    EXPECT_LE(result.trace_final, drawn.options.target);
    EXPECT_LE(result.added.size(), 3);
    EXPECT_THAT(result.least_edges.value_or(0),
                testing::AllOf(testing::Ge(1), testing::Le(std::ssize(result.added))));
  }
  drawn.options.target = traces.back() / 100;
  EXPECT_EQ(drawn.run("refine").target_reached, false);
}

TEST(TraceRuns, TakeAnyEdgeBesideGroundedNodes) {
  TraceCase drawn = usual_case(Ask::edges);
  const Result from_ground = drawn.run("refine");
  drawn.options.any_edge = drawn.options.certify = true;
  const Result result = drawn.run("refine");
  EXPECT_EQ(drawn.find_fault(result), "");
  EXPECT_LE(result.trace_final, from_ground.trace_final.value_or(0) * (1 + 1e-6));
  EXPECT_THAT(result.lower_bound.value_or(0),
              testing::AllOf(testing::Gt(0), testing::Le(result.trace_final)));
}

TEST(TraceRuns, GiveEachNodeItsOwnGain) {
  Sketch path;
  path.path(0, 4);
  const Result result = leaders(to_network(path), {},
                                {.k = 1,
                                 .candidates = GivenNodes{.labels = {"0", "2"}, .gains = {10, 0.5}},
                                 .gain = 1,
                                 .objective = "trace"});
  // The resistances along the path, and five times that of the gain.
  EXPECT_NEAR(result.trace_final.value_or(0), 10 + 5 / 10.0, 1e-9);
}

TEST(TraceRuns, GoOnFromACheckpointOfTheSameObjective) {
  const Folder folder;
  TraceCase drawn = usual_case(Ask::leaders);
  const Result whole = drawn.run("greedy");
  drawn.options.checkpoint = folder.path("saved");
  std::vector<double> shown;
  const Result stopped = drawn.run("greedy", {.progress =
                                                  [&](const Progress& now) {
                                                    if (now.phase.empty())
                                                      shown.push_back(now.lambda);
                                                    EXPECT_EQ(now.objective, "trace");
                                                  },
                                              .cancel = [&] { return shown.size() > 2; }});
  EXPECT_TRUE(stopped.cancelled);
  EXPECT_EQ(drawn.find_fault(stopped), "");
  EXPECT_NEAR(shown.at(2), traces_of(whole)[1], 1e-6);
  const Result resumed = drawn.run("greedy");
  EXPECT_EQ(resumed.resumed_edges, 2);
  EXPECT_THAT(traces_of(resumed), testing::Pointwise(testing::DoubleNear(1e-6), traces_of(whole)));
  drawn.options.objective = "lambda";
  expect_error(ErrorKind::usage, "another objective", [&] { std::ignore = drawn.run("greedy"); });
}

TEST(TraceRuns, AreRightWhereverAStopComes) {
  const Tuned tuned(
      {.seconds_between_reports = 0, .seconds_after_stop = 1e9, .seconds_to_give_up = 1e9});
  const TraceCase drawn = usual_case(Ask::first_leaders);
  for (int last = 1; last < 90; last += 7) {
    int asked = 0;
    EXPECT_EQ(drawn.find_fault(drawn.run("refine", {.cancel = [&] { return ++asked >= last; }})),
              "")
        << "stopped at " << last;
  }
}

TEST(TraceRuns, EvaluateAddedAndRemovedEdges) {
  TraceCase drawn = usual_case(Ask::edges);
  const Id far = drawn.sketch.path(0, 2);
  drawn.masses.push_back(1);
  drawn.masses.push_back(1);
  const std::string end = std::to_string(far);
  const std::string middle = std::to_string(far - 1);
  const Result result = evaluate(to_network(drawn.sketch), ground(drawn.grounded),
                                 {.edges = {.list = {{end, "3", 2.5}}},
                                  .keep_eigenvector = true,
                                  .remove = {.list = {{"0", middle}, {middle, end}}},
                                  .objective = "trace"});
  EXPECT_NEAR(traces_of(result).at(0), drawn.trace({{far, 3, 2.5}}), 1e-6);
  const std::vector<AddedEdge> removed = result.removed.value_or(std::vector<AddedEdge>(2));
  EXPECT_NEAR(removed.at(0).trace.value_or(0), drawn.trace({{far, 3, 2.5}, {0, far - 1, -1}}),
              1e-6);
  EXPECT_TRUE(std::isinf(removed.at(1).trace.value_or(0)));
  EXPECT_THAT(result.caveats,
              testing::Contains(HasSubstr("the trace is infinite from removal 2 on")));
}

TEST(TraceRuns, GiveEachFollowersShare) {
  TraceCase drawn = usual_case(Ask::ungrounded_lines);
  drawn.options.keep_eigenvector = true;
  double sum = 0;
  for (const NodeValue& node : drawn.run("fast").eigenvector) sum += node.entry * node.entry;
  EXPECT_NEAR(world().sum(sum), 1, 1e-9);

  Sketch path;
  path.path(0, 4);
  for (const NodeValue& node :
       evaluate(to_network(path), ground({0}), {.keep_eigenvector = true, .objective = "trace"})
           .eigenvector)
    EXPECT_NEAR(node.entry * node.entry, std::stod(node.label) / 10, 1e-9);
}

TEST(TraceRuns, SpeakOfTheTraceAlone) {
  TraceCase drawn = usual_case(Ask::first_leaders);
  drawn.options.k = 2;
  drawn.options.certify = drawn.options.keep_drawing = true;
  TraceCase planned = drawn;
  planned.options.explain = true;
  planned.options.frontier = 2;
  const Result result = planned.run("refine");
  EXPECT_NEAR(result.frontier.at(0).trace.value_or(0), drawn.least_trace_after({}), 1e-6);
  const Comparison comparison =
      compare(to_network(drawn.sketch), {}, drawn.options, {.leaders = true});
  for (const Comparison::Run& run : comparison.runs) {
    EXPECT_EQ(drawn.find_fault(run.result), "");
    EXPECT_NEAR(run.curve.back().trace.value_or(0), run.result.trace_final.value_or(-1), 1e-6);
  }
  EXPECT_THAT(to_json(result), HasSubstr(R"("trace_initial": null)"));
  EXPECT_THAT(to_json(result), HasSubstr(R"("lower_bound": )"));
  EXPECT_THAT(to_csv(comparison), testing::StartsWith("method,trial,k,trace\n"));
  for (const std::string& text : {to_json(result), to_json(comparison), to_text(result),
                                  to_text(comparison), to_html(result), to_html(comparison)}) {
    for (const char* word : {"λ", "lambda", "eigenvalue", "upper_bound", "upper bound"}) {
      const std::size_t place = std::min(text.find(word), text.size());
      EXPECT_EQ(text.substr(place, 80), "");
    }
  }
}

TEST(TraceRuns, RefuseASingleMassWithoutGround) {
  Sketch path;
  path.path(0, 4);
  Options options{.objective = "trace"};
  options.masses.emplace().list.push_back({"2", 9});
  options.other_masses = 0;
  expect_error(ErrorKind::usage, "two nodes",
               [&] { std::ignore = evaluate(to_network(path), {}, options); });
}

TEST(TraceRuns, RefuseArcsAndASystem) {
  const std::vector<Edge> ring = {{0, 1}, {1, 2}, {2, 0}};
  const Network arcs = Network::from_edges(
      session(), world().is_root() ? ring : std::vector<Edge>(), {.directed = true});
  expect_error(ErrorKind::usage, "undirected",
               [&] { std::ignore = evaluate(arcs, ground({0}), {.objective = "trace"}); });
  const Network network = to_network(usual_case(Ask::edges).sketch);
  expect_error(ErrorKind::usage, "objective",
               [&] { const System system(network, ground({0}), {.objective = "trace"}); });
}

}  // namespace
}  // namespace groundwire::test
