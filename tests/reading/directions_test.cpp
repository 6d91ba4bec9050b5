#include "graph/algorithms/strong_components.hpp"
#include "groundwire/petsc.hpp"
#include "parallel/petsc.hpp"
#include "reading/reading.hpp"
#include "run/state.hpp"
#include "support/graphs.hpp"

namespace groundwire::test {
namespace {

using testing::HasSubstr;

// All arcs as "source>target" or "source>target:WEIGHT", in bytewise order.
std::string arcs(const Network& network) {
  const graph::Network& state = detail::Access::state(network).network;
  const std::vector<graph::Key> keys = state.graph.keys_with_ghosts();
  std::vector<graph::Key> ends;
  std::vector<double> weights;
  for (LocalIndex node = 0; node < state.graph.owned(); ++node) {
    state.graph.for_each_edge(node, [&](LocalIndex source, double weight) {
      if (weight == 0) return;
      ends.insert(ends.end(), {keys[source], keys[node]});
      weights.push_back(weight);
    });
  }
  const std::vector<std::string> labels = state.labels.labels_of(world().gather_everywhere(ends));
  std::vector<std::string> items;
  for (const double weight : world().gather_everywhere(weights)) {
    items.push_back(fmt::format("{}>{}{}", labels[2 * items.size()], labels[2 * items.size() + 1],
                                weight == 1 ? "" : fmt::format(":{}", weight)));
  }
  std::ranges::sort(items);
  EXPECT_EQ(network.info().edges, std::ssize(items));
  return fmt::format("{}", fmt::join(items, " "));
}

TEST(Directions, EachFormatKeepsThem) {
  const Members files = {
      {"g.txt", "1 2\n2 3\n3 2\n"},
      {"g.csv", "Source,Target,Type\n1,2,Directed\n2,3,Undirected\n"},
      {"g.mtx", "%%MatrixMarket matrix coordinate pattern general\n3 3 3\n1 2\n2 3\n3 2\n"},
      {"m.csv", ",1,2,3\n1,0,1,0\n2,0,0,1\n3,0,1,0\n"},
      {"g.gr", "p sp 3 3\na 1 2 1\na 2 3 1\na 3 2 1\n"},
      {"g.net", "*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3\n"},
      {"g.gml",
       "graph [ directed 1 node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 ] "
       "edge [ source 2 target 3 ] edge [ source 3 target 2 ] ]"},
      {"g.graphml",
       "<graphml><graph edgedefault='directed'><node id='1'/><node id='2'/><node id='3'/><edge "
       "source='1' target='2'/><edge source='2' target='3' directed='false'/></graph></graphml>"}};
  for (const auto& [name, text] : files) {
    ReadOptions options{.directed = true};
    if (name == "m.csv") options = {.format = "matrix", .header = true, .directed = true};
    EXPECT_EQ(arcs(read(text, name, options)), "1>2 2>3 3>2") << name;
    options.reverse = true;
    EXPECT_EQ(arcs(read(text, name, options)), "2>1 2>3 3>2") << name;
  }
}

TEST(Directions, AnUndirectedEdgeIsTwoArcs) {
  const Members files = {
      {"g.txt", "% sym\n2 1\n"},
      {"g.graph", "2 1\n2\n1\n"},
      {"g.mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n"}};
  for (const auto& [name, text] : files) {
    const Network network = read(text, name, {.directed = true});
    EXPECT_EQ(arcs(network), "1>2 2>1") << name;
    EXPECT_EQ(network.info().input.merged_edges, 0) << name;
  }
  EXPECT_EQ(Network::read(session(), "gen:road:50", {.directed = true}).info().edges,
            2 * Network::read(session(), "gen:road:50").info().edges);
}

TEST(Directions, RepeatsAreMergedInEachDirectionAlone) {
  const std::string text = "1 2 3\n1 2 4\n2 1 5\n";
  EXPECT_EQ(arcs(read(text, "g.txt", {.directed = true})), "1>2 2>1");
  EXPECT_EQ(arcs(read(text, "g.txt", {.weighted = true, .directed = true})), "1>2:7 2>1:5");
  EXPECT_EQ(arcs(read(text, "g.txt", {.repeats = "add", .directed = true})), "1>2:2 2>1");
}

TEST(Directions, TheOptionIsNamedWhereItIsMissing) {
  EXPECT_THAT(questions(read("% asym\n1 2\n")), HasSubstr("--directed"));
  expect_error(ErrorKind::usage, "--directed", [] { read("1 2\n", "g", {.reverse = true}); });
}

TEST(Directions, ConvertingKeepsThem) {
  const Folder folder;
  const ReadOptions options{.weighted = true, .directed = true};
  const Network network = read("1 2 4\n2 3 2\n3 2 8\n4 3 1\n", "g.txt", options);
  const auto copy = [&](const std::string& name, const ReadOptions& reading) {
    network.write(folder.path(name));
    return Network::read(session(), folder.path(name), reading);
  };
  for (const char* name : {"g.txt", "g.csv", "g.mtx", "g.gwb"}) {
    EXPECT_EQ(arcs(copy(name, options)), "1>2:4 2>3:2 3>2:8 4>3") << name;
    EXPECT_EQ(arcs(copy(name, {.directed = true, .reverse = true, .unweighted = true})),
              "2>1 2>3 3>2 3>4")
        << name;
    EXPECT_EQ(contents(copy(name, {.weighted = true})), "1-2:4 2-3:8 3-4") << name;
    EXPECT_EQ(copy(name, options).info().components, 3) << name;
  }
  EXPECT_THAT(questions(copy("g.gwb", {})), HasSubstr("without an equal reverse (3)"));
  EXPECT_EQ(copy("g.gwb", {}).info().components, 1);
  expect_error(ErrorKind::usage, "no directions", [&] { network.write(folder.path("g.graph")); });
}

TEST(Directions, OnlyTheyNeedTheSecondBinaryVersion) {
  const Folder folder;
  const std::string path = folder.path("g.gwb");
  read("1 2\n", "g.txt", {.directed = true}).write(path);
  EXPECT_EQ(read_file(path)[8], 2);
  read("1 2\n").write(path);
  EXPECT_EQ(read_file(path)[8], 1);
  EXPECT_EQ(arcs(Network::read(session(), path, {.directed = true})), "1>2 2>1");
}

TEST(Directions, AMatIsAnAdjacencyMatrixOrALaplacian) {
  for (const double entry : {2.0, -2.0}) {
    parallel::Matrix matrix;
    MatCreateAIJ(MPI_COMM_WORLD, PETSC_DECIDE, PETSC_DECIDE, 3, 3, 3, nullptr, 3, nullptr,
                 matrix.out());
    MatSetValue(matrix.raw(), 0, 2, entry, INSERT_VALUES);
    parallel::finish_assembly(matrix);
    const auto with = [&](bool weighted) {
      return arcs(network_from_matrix(session(), matrix.raw(),
                                      {.directed = true, .unweighted = !weighted}));
    };
    EXPECT_EQ(with(true), entry > 0 ? "0>2:2" : "2>0:2");
    EXPECT_EQ(with(false), entry > 0 ? "0>2" : "2>0");
  }
}

TEST(Directions, ALaplaciansSumsSayWhoListens) {
  for (const bool unweighted : {false, true}) {
    const ReadOptions options{.directed = true, .unweighted = unweighted};
    EXPECT_EQ(arcs(read(",p,q\np,1,-1\nq,0,0\n", "g", options)), "q>p");
    EXPECT_EQ(arcs(read(",p,q\np,0,-1\nq,0,1\n", "g", options)), "p>q");
  }
}

using Closure = std::vector<std::vector<bool>>;

Closure close_paths(const std::vector<Edge>& edges, Id nodes) {
  std::vector<std::vector<Id>> targets(nodes);
  for (const Edge& edge : edges) targets[edge.source].push_back(edge.target);
  Closure reaches(nodes, std::vector<bool>(nodes));
  for (Id start = 0; start < nodes; ++start) {
    for (std::vector<Id> open{start}; !open.empty();) {
      const Id node = open.back();
      open.pop_back();
      if (reaches[start][node]) continue;
      reaches[start][node] = true;
      open.insert(open.end(), targets[node].begin(), targets[node].end());
    }
  }
  return reaches;
}

TEST(Directions, StrongComponentsAndReachAreThoseOfAPlainSearch) {
  for (int seed = 0; seed < 12; ++seed) {
    Random random(seed);
    const Id nodes = 20 + draw(random, 1000);
    const Id span = seed % 2 == 0 ? nodes : 6;
    std::vector<Edge> edges;
    for (Id arc = 0; arc < nodes * (5 + seed) / 5; ++arc)
      edges.push_back({arc % nodes, (arc + nodes - span / 3 + draw(random, span)) % nodes});
    const Closure reaches = close_paths(edges, nodes);
    if (!world().is_root()) edges.clear();
    const Network network = Network::from_edges(session(), edges, {.directed = true});
    const graph::Network& state = detail::Access::state(network).network;
    std::vector<bool> sources;
    for (const graph::Key key : state.graph.keys()) sources.push_back(key < 2);
    const std::vector<bool> reached = graph::reached_from(state.graph, sources);
    for (LocalIndex node = 0; node < state.graph.owned(); ++node) {
      const Id key = state.graph.keys()[node];
      Id least = 0;
      while (!reaches[least][key] || !reaches[key][least]) ++least;
      EXPECT_EQ(state.components.of_node[node], least) << seed;
      EXPECT_EQ(reached[node], reaches[0][key] || reaches[1][key]) << seed;
    }
  }
}

}  // namespace
}  // namespace groundwire::test
