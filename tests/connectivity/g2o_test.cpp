#include <fmt/format.h>

#include <set>

#include "connectivity/whole_graph.hpp"
#include "support/world.hpp"

namespace groundwire::test {
namespace {

std::string planar_edge(const Edge& edge) {
  return fmt::format("EDGE_SE2 {} {} 1 0 0.5 50 0 0 50 0 {}\n", edge.source, edge.target,
                     edge.weight);
}

Network read_poses(const std::string& text, const ReadOptions& options = {}) {
  const Folder folder;
  return Network::read(session(), folder.write("poses.txt", text), options);
}

double connectivity_of(const Network& network) {
  return evaluate(network, {}, {.objective = "connectivity"}).lambda_final;
}

TEST(PoseGraphs, HaveThePrecisionsOfTheirRotationsAsWeights) {
  EXPECT_NEAR(connectivity_of(read_poses(planar_edge({0, 1, 7}) + planar_edge({1, 0, 3}))), 20,
              1e-4);
  // The block's inverse has the diagonal 2/3, 2/3 and 1/4.
  const std::string spatial =
      "# GTSAM\r\nVERTEX_SE3:QUAT 8646911284551352320 0 0 0 0 0 0 1\r\nFIX 0\r\n"
      "EDGE_SE3:QUAT 8646911284551352320 8646911284551352321 1 0 0 0 0 0 1 "
      "9 0 0 0 0 0 9 0 0 0 0 9 0 0 0 2 1 0 2 0 4 \r\n";
  EXPECT_NEAR(connectivity_of(read_poses(spatial)), 2 * 1.5 / (4.0 / 3 + 0.25), 1e-5);
  EXPECT_NEAR(connectivity_of(read_poses(spatial, {.unweighted = true})), 2, 1e-5);
}

TEST(PoseGraphs, AreWrittenBackWithoutTheLoopClosuresThatWereNotChosen) {
  WholeGraph graph = serpentine(5);
  graph.candidates.insert(graph.candidates.end(), {{24, 0, 9}, {24, 0, 9}, {0, 24, 0.01}});
  std::string fixed = "# A robot's round\n\n";
  for (Id node = 0; node < graph.nodes; ++node)
    fixed += fmt::format("VERTEX_SE2 {} {} -1.5 0\n", node, node);
  fixed += "FIX 0\n";
  for (const Edge& edge : graph.edges) fixed += planar_edge(edge);
  std::string text = fixed + planar_edge({3, 20, 0});
  for (const Edge& edge : graph.candidates) text += planar_edge(edge);

  const Network network = read_poses(text, {.loop_closures = true});
  EXPECT_EQ(network.info().edges, std::ssize(graph.edges));
  const Result result =
      solve(network, {}, {.k = 4, .keep_drawing = true, .objective = "connectivity"});
  EXPECT_EQ(graph.find_fault(result), "");
  EXPECT_THAT(result.drawing.value_or(Drawing()).positions,
              testing::Contains(std::array{7.0, -1.5}));

  std::multiset<std::string> chosen;
  for (const Edge& edge : added_edges(result)) chosen.insert(planar_edge(edge));
  for (const Edge& edge : graph.candidates) {
    if (chosen.extract(planar_edge(edge))) fixed += planar_edge(edge);
  }
  const Folder folder;
  write_g2o(network, folder.path("thin.g2o"), result);
  EXPECT_EQ(read_file(folder.path("thin.g2o")), fixed);
  EXPECT_NEAR(connectivity_of(read_poses(fixed)) / result.lambda_final, 1, 2e-6);
}

TEST(PoseGraphs, NameTheLineThatIsWrong) {
  for (const auto& [line, cause] :
       {std::pair{"EDGE_SE2 1 2 1 0 0 50 0 0 50", "line 2: EDGE_SE2 takes 11 numbers"},
        {"EDGE_SE2 1 x2 1 0 0 50 0 0 50 0 1", "line 2: expected the number of a pose"},
        {"EDGE_SE2 1 5 1 0 0 50 0 0 50 0 nan", "line 2: expected a finite number"},
        {"EDGE_SE2 1 5 1 0 0 50 0 0 50 0 -1", "line 2"},
        {"EDGE_SE2_XY 1 2 1 0 1 0 1", "line 2: 'EDGE_SE2_XY' is not read"},
        {"EDGE_SE3:QUAT 1 2 1 0 0 0 0 0 1 9 0 0 0 0 0 9 0 0 0 0 9 0 0 0 1 5 0 1 0 1",
         "definite"}}) {
    expect_error(ErrorKind::input_output, cause, [text = planar_edge({0, 1}) + line + '\n'] {
      read_poses(text, {.loop_closures = true});
    });
  }
}

TEST(PoseGraphs, AloneHaveLoopClosures) {
  const ReadOptions reading{.loop_closures = true};
  const Options options{.k = 1, .any_edge = true, .objective = "connectivity"};
  expect_error(ErrorKind::usage, "g2o", [&] { read_poses("0 1\n1 2\n", reading); });
  const Network network = read_poses(planar_edge({0, 1}), reading);
  expect_error(ErrorKind::usage, "leave --any-edge out",
               [&] { (void)solve(network, {}, options); });
  expect_error(ErrorKind::usage, "no loop closure",
               [&] { (void)solve(network, ground({0}), {.k = 1}); });
}

}  // namespace
}  // namespace groundwire::test
