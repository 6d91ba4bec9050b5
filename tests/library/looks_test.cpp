// Coordinates, the nearest sources, the raster and the export.
#include <cmath>
#include <set>

#include "support/graphs.hpp"
#include "support/world.hpp"

namespace groundwire::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::HasSubstr;
using Point = std::array<double, 2>;
using Distances = std::vector<std::vector<double>>;

Distances hops_in(const Sketch& sketch) {
  Distances hops(sketch.nodes, std::vector<double>(sketch.nodes, 1e9));
  for (const Edge& edge : sketch.edges)
    hops[edge.source][edge.target] = hops[edge.target][edge.source] = 1;
  for (Id via = 0; via < sketch.nodes; ++via) {
    for (auto& row : hops)
      for (Id to = 0; to < sketch.nodes; ++to)
        row[to] = std::min(row[to], row[via] + hops[via][to]);
  }
  return hops;
}

// Returns how many edges could not have the nearest source of all.
int expect_nearest(const Sketch& sketch, const std::vector<Id>& grounded, const Result& result,
                   const Distances& distances) {
  std::set<std::pair<Id, Id>> joined;
  for (const Edge& edge : sketch.edges) joined.emplace(std::minmax(edge.source, edge.target));
  int displaced = 0;
  for (const AddedEdge& edge : result.added) {
    const Id target = std::stoll(edge.target);
    std::vector<Id> sources = grounded;
    std::ranges::stable_sort(sources, {}, [&](Id source) { return distances[source][target]; });
    const auto free = std::ranges::find_if(
        sources, [&](Id source) { return joined.emplace(std::minmax(source, target)).second; });
    displaced += free == sources.begin() ? 0 : 1;
    EXPECT_EQ(edge.source, std::to_string(sources.at(free - sources.begin())));
  }
  return displaced;
}

TEST(NearestSources, AreTheNearestThatAreFreeAndChangeNothingElse) {
  Random random(5);
  int displaced = 0;
  for (const std::int64_t k : {4, 25, 60}) {
    const Sketch sketch = random_graph(random, 40);
    const Network network = to_network(sketch);
    const std::vector<Id> grounded = {0, 7, 15, 22, 38};
    const Result in_turns = solve(network, ground(grounded), {.k = k});
    Options options{.k = k, .sources = "nearest"};
    const Result by_hops = solve(network, ground(grounded), options);
    displaced += expect_nearest(sketch, grounded, by_hops, hops_in(sketch));
    EXPECT_EQ(targets_of(by_hops), targets_of(in_turns));

    auto& places = options.coordinates.list;
    for (Id node = 0; node < sketch.nodes; ++node)
      places.push_back(
          {std::to_string(node), std::ldexp(random(), -60), std::ldexp(random(), -60)});
    Distances lengths(sketch.nodes);
    for (Id node = 0; node < sketch.nodes; ++node) {
      for (const auto& other : places)
        lengths[node].push_back(std::hypot(other.x - places[node].x, other.y - places[node].y));
    }
    const Result on_map = solve(network, ground(grounded), options);
    displaced += expect_nearest(sketch, grounded, on_map, lengths);
    GivenEdges edges;
    for (const AddedEdge& edge : on_map.added) edges.list.push_back({edge.source, edge.target});
    EXPECT_NEAR(evaluate(network, ground(grounded), {.edges = edges}).lambda_final,
                in_turns.lambda_final, 1e-5 * in_turns.lambda_final);
  }
  EXPECT_GT(displaced, 10);
}

Result drawn_with(const std::string& coordinates) {
  const Folder folder;
  return evaluate(read_text("1 2\n2 3\n3 4\n"), ground({1}),
                  {.keep_drawing = true, .coordinates = {.file = folder.write("xy", coordinates)}});
}

TEST(Coordinates, AreReadFromTheUsualTables) {
  for (const char* text :
       {"node,x,y\n1,0.5,-1\n2,2,3\n3,4,5\n4,6,7\n", "# a map\n4 6 7\n3 4 5\n2.0 2 3\n1 0.5 -1\n",
        ",Y,X (m),bus\n0,-1,0.5,1\n1,3,2,2\n2,5,4,3\n3,7,6,4\n",
        "sep=;\nPlaces of 2020;;\n\"Knoten\";x_coord;y_coord\n1;0,5;-1\n2;2;3\n3;4;5\n4;6;7\n",
        "c roads\np aux sp co 4\nv 1 0.5 -1\nv 2 2 3\nv 3 4 5\nv 4 6 7\n"}) {
    SCOPED_TRACE(text);
    const Result result = drawn_with(text);
    EXPECT_EQ(result.drawing.value_or(Drawing{}).positions,
              (std::vector<Point>{{0.5, -1}, {2, 3}, {4, 5}, {6, 7}}));
    EXPECT_THAT(result.input.notes, testing::IsEmpty());
  }
}

TEST(Coordinates, DegreesAreProjected) {
  // At 60° north a degree of longitude is half as long as one of latitude, also across the date
  // line.
  const Result result = drawn_with(
      "stop_id,stop_name,stop_lat,stop_lon\n1,A,60,179.5\n2,B,60,-179.5\n3,C,61,179.5\n4,D,59,179."
      "5\n");
  const std::vector<Point> at = result.drawing.value_or(Drawing{}).positions;
  ASSERT_EQ(at.size(), 4);
  EXPECT_NEAR(at[1][0] - at[0][0], 55.6, 0.1);
  EXPECT_NEAR(at[2][1] - at[0][1], 111.2, 0.1);
  expect_error(ErrorKind::input_output, "line 2: '1' lies at the longitude 8 and the latitude 147",
               [] { std::ignore = drawn_with("node,lon,lat\n1,8,147\n"); });
  expect_error(ErrorKind::input_output, "call them x and y",
               [] { std::ignore = drawn_with("node,Nord,Ost\n1,8,47\n"); });
}

TEST(Coordinates, GapsAreFilledFromNeighboursWithANote) {
  const Result result = drawn_with("node,x,y\n1,0,1\n2,,\n4,6,7\n9,9,9\n");
  EXPECT_EQ(result.drawing.value_or(Drawing{}).positions,
            (std::vector<Point>{{0, 1}, {0, 1}, {6, 7}, {6, 7}}));
  EXPECT_THAT(result.input.notes, AllOf(Contains(HasSubstr("1 of the 3 coordinates")),
                                        Contains(HasSubstr("2 of the 4 nodes"))));
  EXPECT_THAT(to_html(drawn_with("1 5 5\n")), testing::Not(HasSubstr("nan")));
}

TEST(Coordinates, FaultsNameTheirLine) {
  for (const auto& [text, part] :
       {std::pair{"1,0,0\n2,nan,1\n", "line 2: '2' lies at nan"},
        {"node,x,y\n1,0,0\n2,1\n", "line 3: expected node,x,y"},
        {"1,0,0\n2,1,1\n2,3,3\n", "line 2: '2' has coordinates twice"}}) {
    expect_error(ErrorKind::input_output, part, [text = text] { std::ignore = drawn_with(text); });
  }
  for (const char* text : {"a,0,0\n", "node,x,y\n"})
    expect_error(ErrorKind::usage, "no node of the network",
                 [&] { std::ignore = drawn_with(text); });
}

TEST(Raster, ShowsEachNodesEntryAtItsPlace) {
  constexpr Id kColumns = 100;
  constexpr Id kRows = 64;
  Sketch grid{.nodes = kColumns * kRows};
  // Under the trace the map shows the entries that the result has for all nodes.
  Options options{.k = 2, .keep_eigenvector = true, .keep_drawing = true, .objective = "trace"};
  auto& places = options.coordinates.list;
  for (Id node = 0; node < grid.nodes; ++node) {
    const auto [row, column] = std::div(node, kColumns);
    if (column > 0) grid.join(node - 1, node);
    if (row > 0) grid.join(node - kColumns, node);
    places.push_back({std::to_string(node), static_cast<double>(column), static_cast<double>(row)});
  }
  const Result result = solve(to_network(grid), ground({0}), options);
  const Drawing drawing = result.drawing.value_or(Drawing{});
  // The grounded node, the two followers with new edges, and the slowest before and after.
  EXPECT_EQ(drawing.nodes.size(), 5);
  Drawing::Raster raster = drawing.raster.value_or(Drawing::Raster{});
  const auto cell_at = [&](double x, double y) {
    return raster.cells.at(static_cast<Id>((raster.corner[1] - y) / raster.cell_size) *
                               raster.columns +
                           static_cast<Id>((x - raster.corner[0]) / raster.cell_size));
  };
  double error = 0;
  for (const NodeValue& node : result.eigenvector) {
    const auto& place = places[std::stoll(node.label)];
    error = std::max(
        error, std::abs(cell_at(place.x, place.y) - 2 - 253 * node.entry / raster.most_entry));
  }
  EXPECT_LT(error, 0.501);
  EXPECT_EQ(cell_at(0.5, 0), Drawing::Raster::kEdge);
  EXPECT_EQ(cell_at(7.5, 7.5), Drawing::Raster::kEmpty);

  options.objective = "lambda";
  const Drawing lags = solve(to_network(grid), ground({0}), options).drawing.value_or(Drawing{});
  ASSERT_TRUE(lags.has_lags);
  raster = lags.raster.value_or(Drawing::Raster{});
  for (const Drawing::Node& node : lags.nodes) {
    const auto& place = places[std::stoll(node.label)];
    if (node.is_grounded) continue;
    EXPECT_NEAR(cell_at(place.x, place.y), 2 + 253 * node.lag / raster.most_entry, 0.501);
  }
}

TEST(Export, HasTheWholeNetworkAndReadsBackToTheSameLambda) {
  const Network network =
      read_text("a,007\n007,<b&>\n<b&>,\"c\"\"\"\n\"c\"\"\",7\n7,e f\ny,z\n", "g.csv");
  const Grounding grounding{.labels = {"a"}};
  const Result result = solve(network, grounding,
                              {.k = 2,
                               .edges = {{{"a", "7", 0.5}}},
                               .coordinates = {{{"a", 1, 2}, {"7", 3, 4}}},
                               .keep_export = true,
                               .reached_only = true});
  const Folder folder;
  write_graphml(network, folder.path("out.graphml"), result);
  const Network again = Network::read(session(), folder.path("out.graphml"), {.weighted = true});
  EXPECT_EQ(again.info().nodes, 8);
  EXPECT_EQ(again.info().edges, 9);
  EXPECT_NEAR(evaluate(again, grounding, {.reached_only = true}).lambda_final, result.lambda_final,
              1e-6);
  EXPECT_THAT(
      read_file(folder.path("out.graphml")),
      AllOf(
          HasSubstr(
              R"(>a</data><data key="role">grounded</data><data key="eigenvector">0</data><data key="x">1<)"),
          HasSubstr(R"(>y</data><data key="role">left_out</data><data key="x">)"),
          HasSubstr(R"(>007</data><data key="role">follower<)"),
          HasSubstr(R"(new</data><data key="order">2<)")));

  expect_error(ErrorKind::usage, "another network",
               [&] { write_graphml(read_text("1 2\n"), folder.path("x"), result); });
  expect_error(ErrorKind::usage, "keep_export",
               [&] { write_graphml(network, folder.path("x"), {}); });
}

}  // namespace
}  // namespace groundwire::test
