#include "directed/reference.hpp"
#include "support/dense.hpp"

namespace groundwire::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

// A ring of six, with a tail of two at node 3.
Sketch ring_with_tail() {
  Sketch sketch;
  sketch.join(sketch.path(0, 5), 0);
  sketch.path(3, 2);
  return sketch;
}

TEST(Removal, FollowsTheNewEdges) {
  const Sketch sketch = ring_with_tail();
  const Result result = evaluate(to_network(sketch), ground({0}),
                                 {.edges = {.list = {{"0", "7", 2}, {"2", "1", 0.5}}},
                                  .certify = true,
                                  .keep_eigenvector = true,
                                  .keep_drawing = true,
                                  .remove = {.list = {{"6", "3"}, {"1", "2"}}}});
  DenseSystem dense(sketch, {0});
  dense.add(0, 7, 2);
  dense.add(1, 2, 1.5);
  EXPECT_NEAR(result.added.back().lambda, dense.lambda(), 1e-6);
  const std::vector<AddedEdge> removed = result.removed.value_or(std::vector<AddedEdge>());
  ASSERT_EQ(removed.size(), 2);
  for (const AddedEdge& edge : removed) {
    const Id source = std::stoll(edge.source);
    const Id target = std::stoll(edge.target);
    EXPECT_EQ(edge.weight, dense.weight(source, target));
    dense.add(source, target, 0);
    EXPECT_NEAR(edge.lambda, dense.lambda(), 1e-6 * edge.lambda);
  }
  EXPECT_EQ(result.lambda_final, removed.back().lambda);
  EXPECT_NEAR(result.lambda_lower.value_or(0), 0.999 * dense.lambda(), 1e-6);
  EXPECT_FALSE(result.upper_bound);
  for (const NodeValue& node : result.eigenvector)
    EXPECT_NEAR(node.entry, dense.spectrum().vector[std::stoll(node.label)], 1e-5);
  EXPECT_THAT(result.caveats, IsEmpty());
  EXPECT_EQ(result.drawing.value_or(Drawing()).edges.size(), sketch.edges.size());
  EXPECT_THAT(to_text(result), HasSubstr("with 2 new edges and 2 edges taken out"));
  EXPECT_THAT(to_json(result),
              AllOf(HasSubstr("\"removed\": ["), HasSubstr("listed_removals\": [")));
  EXPECT_THAT(to_json(evaluate(to_network(sketch), ground({0}))), Not(HasSubstr("\"removed\"")));
}

TEST(Removal, ACutIsACaveatAndShowsEverywhere) {
  const Folder folder;
  const Network network = to_network(ring_with_tail());
  const Result result =
      evaluate(network, ground({0}),
               {.certify = true,
                .keep_drawing = true,
                .keep_export = true,
                .remove = {.file = folder.write("out.csv", "source,target\n0,1\n3,6\n1,2\n")}});
  EXPECT_EQ(result.lambda_final, 0);
  EXPECT_THAT(result.caveats, ElementsAre(AllOf(HasSubstr("from removal 2 on"),
                                                HasSubstr("3 followers are cut off"))));
  EXPECT_THAT(to_text(result), HasSubstr("down to 0, with 3 edges taken out"));
  EXPECT_THAT(to_html(result), AllOf(HasSubstr("removal 2: 3 – 6"), HasSubstr("Edges taken out")));
  write_graphml(network, folder.path("cut.graphml"), result);
  EXPECT_THAT(read_file(folder.path("cut.graphml")),
              HasSubstr(R"(<edge source="3" target="6"><data key="weight">1</data>)"
                        R"(<data key="edge_role">removed</data><data key="order">2</data>)"));
}

TEST(Removal, TakesOneArcOfAPair) {
  Arcs arcs = {{0, 1, 1}, {1, 2, 2}, {2, 3, 1}, {3, 1, 3}, {2, 1, 4}};
  const Network network = directed_network(arcs);
  arcs.pop_back();
  const double lambda =
      evaluate(network, ground({0}), {.remove = {.list = {{"2", "1"}}}}).lambda_final;
  EXPECT_NEAR(lambda, dense_lambda(arcs, {0}), 1e-6 * lambda);
  expect_error(ErrorKind::usage, "no arc from '3' to '2'", [&] {
    std::ignore = evaluate(network, ground({0}), {.remove = {.list = {{"3", "2"}}}});
  });
}

TEST(Removal, ABadRowIsNamed) {
  const Folder folder;
  const Network network = to_network(ring_with_tail());
  const auto refuses = [&](const std::string& rows, const std::string& part) {
    const Options options{
        .remove = {.file = folder.write("out.csv", "source,target\n0,1\n" + rows)}};
    for (const std::string& wanted : {part, std::string("out.csv, line 3")}) {
      expect_error(ErrorKind::usage, wanted,
                   [&] { std::ignore = evaluate(network, ground({0}), options); });
    }
  };
  refuses("0,2\n", "no edge between '0' and '2'");
  refuses("1,0\n", "an earlier row took it");
  refuses("1,99\n", "'99' is no node");
}

TEST(Removal, IsForEvaluateAlone) {
  const Network network = to_network(ring_with_tail());
  const Options options{.k = 1, .remove = {.list = {{"0", "1"}}}};
  const auto refuses = [](const std::function<void()>& call) {
    expect_error(ErrorKind::usage, "--remove is for evaluate", call);
  };
  refuses([&] { std::ignore = solve(network, ground({0}), options); });
  refuses([&] { std::ignore = leaders(network, ground({0}), options); });
  refuses([&] { std::ignore = compare(network, ground({0}), options); });
  refuses([&] { const System system(network, ground({0}), options); });
}

TEST(Removal, AStopKeepsWhatIsDone) {
  const Tuned tuned({.seconds_between_reports = 0});
  const Sketch sketch = ring_with_tail();
  bool is_removing = false;
  const Result result = evaluate(
      to_network(sketch), ground({0}), {.keep_eigenvector = true, .remove = {.list = {{"3", "6"}}}},
      {.progress = [&](const Progress& now) { is_removing = now.phase == "taking out edges"; },
       .cancel = [&] { return is_removing; }});
  EXPECT_TRUE(result.cancelled);
  EXPECT_THAT(result.removed, testing::Optional(IsEmpty()));
  const DenseSystem::Spectrum exact = DenseSystem(sketch, {0}).spectrum();
  EXPECT_NEAR(result.lambda_final, exact.lowest, 1e-6);
  for (const NodeValue& node : result.eigenvector)
    EXPECT_NEAR(node.entry, exact.vector[std::stoll(node.label)], 1e-5);
}

TEST(Drawing, KeepsTheDirectionsOfArcs) {
  const Result result =
      solve(directed_network({{0, 1}, {1, 2}, {2, 3}, {3, 1}, {2, 1}}), ground({0}),
            {.k = 1,
             .keep_drawing = true,
             .candidate_edges = GivenEdges{.list = {{"3", "2"}, {"0", "3"}}}});
  using Pair = std::array<std::int64_t, 2>;
  const Drawing drawing = result.drawing.value_or(Drawing());
  EXPECT_THAT(drawing.edges,
              ElementsAre(Pair{0, 1}, Pair{1, 2}, Pair{2, 1}, Pair{2, 3}, Pair{3, 1}));
  EXPECT_THAT(drawing.candidates, ElementsAre(Pair{0, 3}, Pair{3, 2}));
  EXPECT_THAT(to_html(result), HasSubstr("An arrow points at the node that listens."));
}

}  // namespace
}  // namespace groundwire::test
