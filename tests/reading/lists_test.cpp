// Files of nodes and of new edges, beside the network whose options they share.
#include <cmath>

#include "reading/reading.hpp"

namespace groundwire::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

Result with_edges_file(const Network& network, const std::string& text,
                       const std::string& column = {}) {
  const Folder folder;
  return evaluate(network, {.labels = {"a"}},
                  {.edges = {.file = folder.write("edges", text)}, .list_weight = column});
}

// Of the path a-b-c with a grounded, by the quadratic formula.
double lambda_of(double ab, double bc, double ac) {
  const double trace = ab + 2 * bc + ac;
  return (trace - std::hypot(ab - ac, 2 * bc)) / 2;
}

TEST(NewEdges, NoWeightIsPassedOverInSilence) {
  const Network plain = read("a b\nb c\n");
  for (const char* table :
       {"from,to,cost,strength\na,c,100,4\n", "from,to,note,strength\na,c,new,4\n"}) {
    expect_error(ErrorKind::input_output, "--list-weight strength",
                 [&] { with_edges_file(plain, table); });
    EXPECT_EQ(with_edges_file(plain, table, "strength").added.at(0).weight, 4);
    EXPECT_EQ(with_edges_file(plain, table, "none").added.at(0).weight, 1);
    expect_error(ErrorKind::usage, "--list-weight names 'w'",
                 [&] { with_edges_file(plain, table, "w"); });
  }
  const Network keyed =
      read("a b {'km': 1}\nb c {'km': 1}\n", "graph.txt", {.invert_weights = true, .weight = "km"});
  EXPECT_EQ(with_edges_file(keyed, "a c {'km': 4}\n").added.at(0).weight, 0.25);
  const Network priced = read("from,to,cost_km\na,b,1\nb,c,1\n", "graph.csv",
                              {.invert_weights = true, .weight = "cost_km"});
  EXPECT_EQ(with_edges_file(priced, "from,to,cost_km\na,c,4\n").added.at(0).weight, 0.25);
}

TEST(NewEdges, AColumnIsAStrengthOrInTheNetworksUnits) {
  const std::string table = "line,one,other,miles\nx,a,b,0.5\ny,b,c,0.2\n";
  for (const ReadOptions& options :
       {ReadOptions{.invert_weights = true, .columns = {"one", "other", "miles"}},
        {.invert_weights = true, .columns = {"2", "3", "4"}},
        {.invert_weights = true, .columns = {"one", "other"}, .weight = "miles"}}) {
    const Network network = read(table, "g", options);
    for (const auto& [text, weight] : std::vector<std::pair<std::string, double>>{
             {"line,other,one,miles\nz,c,a,0.25\n", 4},
             {"source,target,cost,Miles\na,c,700,0.25\n", 4},
             {"source,target,weight\na,c,0.25\n", 0.25},
             {"a c 0.25\n", 0.25},
             {"source,target,cost\na,c,700\n", 1},
             {"source,target,Cost (EUR),weight\na,c,700,3\n", 3}}) {
      const Result result = with_edges_file(network, text);
      EXPECT_EQ(result.added.at(0).weight, weight) << text;
      EXPECT_NEAR(result.lambda_final, lambda_of(2, 5, weight), 1e-5) << text;
      EXPECT_THAT(result.caveats, IsEmpty()) << text;
    }
    EXPECT_EQ(with_edges_file(network, "source,target,km\na,c,2\n", "km").added.at(0).weight, 0.5);
    expect_error(ErrorKind::input_output, "line 2: the weight is missing",
                 [&] { with_edges_file(network, "source,target,miles\na,c,\n"); });
    expect_error(ErrorKind::input_output, "line 2: the reciprocal",
                 [&] { with_edges_file(network, "source,target,miles\na,c,0\n"); });
  }
}

TEST(NewEdges, OneThatExistsGainsTheWeight) {
  const Network network = read("a b\nb c\n");
  const std::vector<GivenEdges::Item> list = {{"b", "a"}, {"b", "c"}, {"a", "c"}, {"c", "a"}};
  for (const Result& result :
       {evaluate(network, {.labels = {"a"}}, {.edges = {list}, .certify = true}),
        solve(network, {.labels = {"a"}}, {.k = 0, .edges = {list}})}) {
    EXPECT_NEAR(result.lambda_final, lambda_of(2, 2, 2), 1e-5);
    EXPECT_THAT(result.input.notes, ElementsAre("edge 1: the edge between 'b' and 'a' exists "
                                                "already, and gains the weight; so do 2 more"));
  }
  expect_error(ErrorKind::usage, "to itself", [] {
    std::ignore = evaluate(read("1 2\n"), {.labels = {"1"}}, {.edges = {{{"2", "2.0"}}}});
  });
}

TEST(NewEdges, AsToolsWriteThem) {
  const Network network = read("a b\nb c\n");
  EXPECT_EQ(with_edges_file(network, "\"from\" \"to\"\n\"1\" \"a\" \"c\"\n").added.at(0).target,
            "c");
  expect_error(ErrorKind::input_output, "transpose",
               [&] { with_edges_file(network, "1 1 1 1 1\n2 3 4 5 6\n"); });
  expect_error(ErrorKind::input_output, "line 2: '#x,a'",
               [&] { with_edges_file(network, "a,c\n#x,a\n"); });
  expect_error(ErrorKind::input_output, "pandas", [&] { with_edges_file(network, "0,1\na,c\n"); });
  const Network tags = read("a b\nb #x\n", "g", {.comments = false});
  EXPECT_EQ(with_edges_file(tags, "#x,a\n").added.at(0).target, "#x");
  const Network polish = read("a b\nb \xb3\n", "g", {.encoding = "latin2"});
  for (const char* text : {"a,\xb3\n", "a,ł\n"})
    EXPECT_EQ(with_edges_file(polish, text).added.at(0).target, "ł");
}

TEST(GroundedNodes, AsToolsWriteThem) {
  const Folder folder;
  const auto grounded_by = [&](const Network& network, const std::string& text) {
    return evaluate(network, {.file = folder.write("nodes", text)}, {});
  };
  const Network numbers = read("100000 7\n7 8\n");
  for (const char* text : {"1e+05\n8.0\n", "\"\",\"x\"\n\"1\",1e+05\n\"2\",8\n",
                           "\"x\"\n\"1\" 1e+05\n\"2\" 8\n", ",0\n0,100000\n1,8\n"}) {
    EXPECT_THAT(grounded_by(numbers, text).grounded, ElementsAre("100000", "8")) << text;
  }
  expect_error(ErrorKind::input_output, "--no-comments",
               [&] { grounded_by(read("a #x\na b\n"), "#x\nb\n"); });
  EXPECT_THAT(grounded_by(read("a #x\n", "g", {.comments = false}), "#x\n").grounded,
              ElementsAre("#x"));
}

TEST(GroundedNodes, NoOtherColumnOrRowIsTakenForThem) {
  const Folder folder;
  const Network network = read("1 2\n2 3\n");
  const auto grounded_by = [&](const std::string& text) {
    return evaluate(network, {.file = folder.write("nodes", text)}, {}).grounded;
  };
  for (const char* text : {"gen_id,Bus Number,MW\n1,3,50\n", "id,bus_type\n3,PV\n",
                           "node,grounded\n3,TRUE\n", "node,in_service\n1,FALSE\n3,TRUE\n"})
    EXPECT_THAT(grounded_by(text), ElementsAre("3")) << text;
  for (const char* text :
       {"id,bus_name\n1,3\n", "name,at_node\n1,3\n", "id,from_bus,to_bus\n1,2,3\n"})
    expect_error(ErrorKind::input_output, "which column holds", [&] { grounded_by(text); });
  expect_error(ErrorKind::input_output, "'grounded' marks only some rows",
               [&] { grounded_by("node,grounded\n1,TRUE\n2,FALSE\n"); });
}

TEST(NewEdges, ATwoWayRowIsNeitherAWeightNorOneArc) {
  const std::string list = "from,to,directed\na,c,0\n";
  EXPECT_EQ(with_edges_file(read("a b\nb c\n"), list).added.at(0).weight, 1);
  expect_error(ErrorKind::input_output, "line 2: the row is two-way",
               [&] { with_edges_file(read("a b\nb c\n", "g", {.directed = true}), list); });
}

TEST(GroundedNodes, TheGeneratorsOfACase) {
  const std::string tables =
      "mpc.bus = [1; 2; 3];\nmpc.branch = [1 2 0 1 0 0 0 0 0 0 1; 2 3 0 1 0 0 0 0 0 0 1];\n";
  const auto grounded = [](const std::string& text) {
    return evaluate(read(text), {.generators = true}, {}).grounded;
  };
  EXPECT_THAT(
      grounded(tables +
               "mpc.gen = [3 0 0 0 0 1 9 1; 2 0 0 0 0 1 9 0; 1 0 0 0 0 1 9 1; 3 0 0 0 0 1 9 1];\n"),
      ElementsAre("1", "3"));
  expect_error(ErrorKind::usage, "this one has none", [&] { grounded(tables); });
  expect_error(ErrorKind::usage, "another format", [&] { grounded("1 2\n"); });
}

TEST(NewEdges, BesideACaseXIsAReactance) {
  const Network network =
      read("mpc.bus = [1; 2; 3];\nmpc.branch = [1 2 0 1 0 0 0 0 0 0 1; 2 3 0 1 0 0 0 0 0 0 1];\n");
  const Folder folder;
  for (const char* text : {"from,to,r,x\n1,3,0.1,0.25\n", "F_BUS,T_BUS,BR_X,TAP\n1,3,0.5,0.5\n"}) {
    const Options options{.edges = {.file = folder.write("new", text)}};
    EXPECT_EQ(evaluate(network, {.labels = {"1"}}, options).added.at(0).weight, 4) << text;
  }
}

TEST(Candidates, PricesCountWithATarget) {
  const Folder folder;
  const Options options{
      .method = "optimum",
      .candidates = GivenNodes{.file = folder.write("c", "node,cost\nc,1\nd,50\n")},
      .target = 0.3};
  const Result result = solve(read("a b\nb c\nc d\n"), {.labels = {"a"}}, options);
  EXPECT_EQ(result.cost, 1);
  EXPECT_EQ(result.added.at(0).target, "c");
}

}  // namespace
}  // namespace groundwire::test
