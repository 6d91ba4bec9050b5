#include <limits>

#include "groundwire/petsc.hpp"
#include "io/results/csv.hpp"
#include "io/table/lists.hpp"
#include "reading/reading.hpp"

namespace groundwire::test {
namespace {

using testing::HasSubstr;

Network weighted(const std::string& content) { return read(content, "g", {.weighted = true}); }

void expect_bad_weight(const std::string& content, const std::string& part) {
  expect_fault(content, part, "g", {.weighted = true});
}

std::string real_matrix(const std::string& symmetry, const std::string& body) {
  return fmt::format("%%MatrixMarket matrix coordinate real {}\n{}", symmetry, body);
}

TEST(Weights, RepeatsAddUpAndTheHeavierDirectionCounts) {
  const std::string body = "1 2 2\n1 2 3\n2 1 4\n";
  EXPECT_EQ(contents(weighted(body)), "1-2:5");
  EXPECT_EQ(contents(weighted("% asym posweighted\n" + body)), "1-2:5");
  EXPECT_EQ(contents(weighted(real_matrix("general", "2 2 3\n" + body))), "1-2:5");
  EXPECT_EQ(contents(weighted("p sp 2 3\na 1 2 2\na 1 2 3\na 2 1 4\n")), "1-2:5");
  EXPECT_EQ(contents(read(body, "g", {.unweighted = true})), "1-2");
  EXPECT_EQ(contents(read(body, "g", {.weighted = true, .repeats = "merge"})), "1-2:4");
}

TEST(Weights, UndirectedRepeatsAddUpWhicheverEndComesFirst) {
  const std::string body = "1 2 2\n1 2 3\n2 1 4\n";
  EXPECT_EQ(contents(weighted("% sym posweighted\n" + body)), "1-2:9");
  EXPECT_EQ(contents(weighted(real_matrix("symmetric", "2 2 3\n" + body))), "1-2:9");
  EXPECT_EQ(contents(weighted("p edge 2 3\ne 1 2 2\ne 1 2 3\ne 2 1 4\n")), "1-2:9");
}

TEST(Weights, EachEntryIsInvertedBeforeRepeatsAddUp) {
  EXPECT_EQ(contents(read("a b 2\na b 4\nb c 0\n", "g", {.invert_weights = true})), "a-b:0.75 c");
}

TEST(Weights, ZeroIsNoEdgeAndAMissingWeightIsTheFormatsDefault) {
  const Network network = weighted("% sym\n1 2 0\n2 3\n3 4 2\n");
  expect_bad_weight("1 2 2\n2 3\n", "line 2: the edge has no weight");
  EXPECT_EQ(contents(network), "1 2-3 3-4:2");
  EXPECT_EQ(notice(network), "dropped 1 stored zero, took 1 missing weight as 1");
}

TEST(Weights, ALaplacianIsRecognised) {
  const Network network =
      weighted(real_matrix("symmetric", "3 3 4\n1 1 2\n2 1 -2\n3 2 -.5\n3 3 .5\n"));
  EXPECT_EQ(contents(network), "1-2:2 2-3:0.5");
  EXPECT_THAT(notice(network), HasSubstr("as a Laplacian"));
}

TEST(Weights, BadOnesAreRefusedWithTheirLine) {
  expect_bad_weight("1 2 1\n2 3 -1\n", "line 2: the weight -1 is negative");
  expect_bad_weight("1 2 1\n2 3 nan\n", "line 2: the weight is nan");
  expect_bad_weight("1 2 1\n2 3 Inf\n", "line 2: the weight is inf");
  expect_bad_weight("1 2 1\n2 3 heavy\n", "line 2: the weight 'heavy' is not a number");
  expect_bad_weight("2 3 1\n1 2 1e308\n1 2 1e308\n", "line 2: the weight 1e+308 and others add up");
  expect_bad_weight(real_matrix("general", "3 3 3\n1 2 1\n2 3 -2\n3 1 -3\n"),
                    "line 4: the weight -2 is negative, but not all");
  expect_bad_weight(real_matrix("skew-symmetric", "3 3 1\n2 1 -1\n"), "skew-symmetric");
  expect_fault("1 2 1e-320\n", "line 1: the reciprocal", "g", {.invert_weights = true});
  EXPECT_EQ(contents(read("1 2 -1\n2 3 nan\n")), "1-2 2-3");
}

std::string two_edges_in_graphml(const std::string& keys, const std::string& first,
                                 const std::string& second) {
  return fmt::format(
      "<graphml>{}<graph><node id='1'/><node id='2'/><node id='3'/><edge source='1' "
      "target='2'>{}</edge><edge source='2' target='3'>{}</edge></graph></graphml>",
      keys, first, second);
}

// The path 1-2-3 in each format that has names, with two attributes on its edges.
std::vector<std::string> with_attributes(const std::string& first, const std::string& second) {
  return {fmt::format("from,to,{},{}\n1,2,9,2\n2,3,9,4\n", first, second),
          fmt::format("1 2 {{'{0}': 9, '{1}': 2}}\n2 3 {{'{0}': 9, '{1}': 4}}\n", first, second),
          fmt::format("graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 "
                      "{0} 9 {1} 2 ] edge [ source 2 target 3 {1} 4 {0} 9 ] ]",
                      first, second),
          two_edges_in_graphml(fmt::format("<key id='a' for='edge' attr.name='{}'/><key id='b' "
                                           "for='edge' attr.name='{}'><default>4</default></key>",
                                           first, second),
                               "<data key='a'>9</data><data key='b'>2</data>", "")};
}

TEST(Weights, TheBestNameWinsInEachFormat) {
  for (const auto& [other, name] :
       {std::pair("Weight", "weight"), {"value", "weight"}, {"lanes", "value"}}) {
    for (const std::string& text : with_attributes(other, name)) {
      EXPECT_EQ(contents(weighted(text)), "1-2:2 2-3:4") << text;
      EXPECT_EQ(contents(read(text)), "1-2:2 2-3:4") << text;
      EXPECT_EQ(questions(read(text)), "") << text;
    }
  }
  EXPECT_EQ(contents(read(
                "graph [ node [ ID 7 id 1 ] Node [ Id 2 ] edge [ Source 9 source 1 target 2 ] ]")),
            "1-2");
}

TEST(Weights, AnyNameCanBeAskedFor) {
  for (const std::string& text : with_attributes("weight", "length")) {
    EXPECT_EQ(contents(read(text, "g", {.invert_weights = true, .weight = "length"})),
              "1-2:0.5 2-3:0.25")
        << text;
    expect_error(ErrorKind::usage, "--weight names 'km'",
                 [&] { read(text, "g", {.weight = "km"}); });
  }
  EXPECT_EQ(contents(read("km,from,to\n2.5,a,b\n4,b,c\n", "g", {.weight = "km"})), "a-b:2.5 b-c:4");
  EXPECT_EQ(contents(read("a b 9 2\n", "g", {.weight = "4"})), "a-b:2");
  for (const std::string& text : with_attributes("lanes", "length"))
    EXPECT_THAT(questions(read(text)), HasSubstr("--weight length")) << text;
  EXPECT_EQ(contents(weighted("from,to,kind,km\na,b,road,2\n")), "a-b:2");
  EXPECT_EQ(
      contents(weighted("graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 km 3 ] ]")),
      "1-2:3");
}

TEST(Weights, EachRowCanBeAnEdgeOfItsOwn) {
  const ReadOptions adding{.weighted = true, .repeats = "add"};
  for (const char* text : {"1 2 2\n2 1 3\n2 3 1\n", "p sp 3 3\na 1 2 2\na 2 1 3\na 2 3 1\n",
                           "*Vertices 3\n*Arcs\n1 2 2\n2 1 3\n*Edges\n2 3 1\n"}) {
    EXPECT_EQ(contents(read(text, "g", adding)), "1-2:5 2-3") << text;
    EXPECT_THAT(questions(weighted(text)), HasSubstr("--repeats add")) << text;
  }
  EXPECT_EQ(contents(read("3 2 1\n2 5\n1 5 3 6\n2 6\n", "g", adding)), "1-2:5 2-3:6");
  EXPECT_EQ(contents(read("a b\nb a\nb c\n", "g", {.repeats = "add"})), "a-b:2 b-c");
}

TEST(Weights, SignsCanBeDropped) {
  const ReadOptions absolute{.invert_weights = true, .absolute_weights = true};
  EXPECT_EQ(contents(read("1 2 -2\n1 2 4\n", "g", absolute)), "1-2:0.75");
  EXPECT_EQ(contents(read(real_matrix("general", "3 3 2\n1 2 2\n2 3 -4\n"), "g", absolute)),
            "1-2:0.5 2-3:0.25");
  expect_bad_weight("1 2 -2\n", "--absolute-weights");
  expect_bad_weight("1 2 1\n2 3 1e-320\n", "line 2: the weight 1e-320 is below 2.3e-308");
}

TEST(Weights, OfTheCallersEdges) {
  const auto from = [](std::vector<Edge> edges) {
    if (session().rank() != session().size() - 1) edges.clear();
    return Network::from_edges(session(), edges, {.weighted = true});
  };
  constexpr std::int64_t kLowest = std::numeric_limits<std::int64_t>::min();
  EXPECT_EQ(contents(from({{1, 2, 2}, {1, 2, 3}, {2, 1, 4}, {2, kLowest, 0}})),
            "-9223372036854775808 1-2:5");
  expect_error(ErrorKind::usage, "the graph, edge 1", [&] { from({{1, 2, 2}, {2, 3, -1}}); });
}

TEST(Weights, OfTheCallersMatrix) {
  Mat matrix = nullptr;
  MatCreateAIJ(MPI_COMM_WORLD, PETSC_DECIDE, PETSC_DECIDE, 3, 3, 3, nullptr, 3, nullptr, &matrix);
  const auto from = [&](double last) {
    MatSetValue(matrix, 0, 0, 2, INSERT_VALUES);
    MatSetValue(matrix, 0, 1, -2, INSERT_VALUES);
    MatSetValue(matrix, 1, 0, -2, INSERT_VALUES);
    MatSetValue(matrix, 2, 1, last, INSERT_VALUES);
    MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY);
    MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY);
    return network_from_matrix(session(), matrix, {.weighted = true});
  };
  EXPECT_EQ(contents(from(-3)), "0-1:2 1-2:3");
  expect_error(ErrorKind::usage, "row 0: the weight -2", [&] { from(3); });
  MatDestroy(&matrix);
}

TEST(EdgeFiles, NoLabelIsAFormulaAndEachReadsBack) {
  EXPECT_EQ(io::csv_field("=1+1"), "'=1+1");
  EXPECT_EQ(io::csv_field("@a,b"), "\"'@a,b\"");
  EXPECT_EQ(io::csv_field("-1.5e3"), "-1.5e3");
  EXPECT_EQ(io::csv_field("'t Hooft"), "\"'t Hooft\"");
  EXPECT_EQ(io::csv_field(" =A1"), "\"' =A1\"");
  EXPECT_EQ(io::csv_field("\n=A1"), "\"'\n=A1\"");
  std::vector<AddedEdge> edges;
  for (const char* label : {"=A1", "'=A1", "''=A1", "+x", "-7", "'-7", "-inf", "\tx", "'", "-",
                            " =A1", "\n=A1", "' =A1", "\uFEFFx", "x {}"}) {
    edges.push_back({label, "b"});
  }
  const Folder folder;
  const std::vector<io::ListedEdge> listed = gather_edges(
      world(), io::ListReader{world()}.read_edges(
                   {.file = folder.write("edges.csv", to_csv(Result{.added = edges}))}));
  ASSERT_EQ(listed.size(), edges.size());
  for (std::size_t i = 0; i < edges.size(); ++i) EXPECT_EQ(listed[i].source, edges[i].source);
}

}  // namespace
}  // namespace groundwire::test
