// Files as R, pandas, NumPy and others write them.
#include "reading/reading.hpp"

namespace groundwire::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

std::string graph_of(const std::string& text, const ReadOptions& options = {}) {
  return contents(read(text, "g", options));
}

std::string grounded_by(const std::string& text, const std::string& label) {
  return evaluate(read(text, "g", {.format = "edges"}), {.labels = {label}}, {}).grounded.at(0);
}

TEST(Spellings, OneNumberIsOneNode) {
  const Network network = read("from,to\n299999,3e+05\n300000,5.0\n0.5e1,-0.0\n");
  EXPECT_EQ(contents(network), "0-5 299999-300000 300000-5");
  EXPECT_THAT(notice(network), HasSubstr("read the labels as integers"));
  EXPECT_EQ(questions(network), "");
  EXPECT_EQ(graph_of("007 7\n7.0 8\n"), "007-7 7-8");
  EXPECT_EQ(graph_of("9007199254740993 1\n9007199254740993.0 2\n9007199254740992 2\n"),
            "1-9007199254740993 2-9007199254740992 2-9007199254740993");
  EXPECT_EQ(
      graph_of(
          "graph [ node [ id 2 ] node [ id 2.0 ] node [ id 3 ] edge [ source 2.0 target 3 ] ]"),
      "2-3");
  EXPECT_EQ(graph_of("%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2.0 1e+00\n"),
            "1-2");
}

TEST(Spellings, OthersStayAsTheyAre) {
  EXPECT_EQ(graph_of("1.0 2.0\n2.0 3e0\n"), "1.0-2.0 2.0-3e0");
  EXPECT_EQ(graph_of("1.1 1.10\n"), "1.1-1.10");
  EXPECT_EQ(graph_of("a Gene\u0300ve\n"), "Gene\u0300ve-a");
}

TEST(Spellings, TwoUnicodeFormsAreOneNode) {
  EXPECT_EQ(graph_of("a Gen\u00e8ve\nGene\u0300ve b\n"), "Gen\u00e8ve-a Gen\u00e8ve-b");
}

TEST(Spellings, AUsersLabelFindsTheOnlyNodeOfItsValue) {
  EXPECT_EQ(grounded_by("4.000e+00 5.000e+00\n", "5"), "5.000e+00");
  EXPECT_EQ(grounded_by("100000 7\n", "1e+05"), "100000");
  EXPECT_EQ(grounded_by("a Gene\u0300ve\n", "Gen\u00e8ve"), "Gene\u0300ve");
  EXPECT_EQ(grounded_by("a 2\na 2.0\n", "2.0"), "2.0");
  expect_error(ErrorKind::usage, "is no node", [] { grounded_by("a 2\na 2.0\n", "2e0"); });
  expect_error(ErrorKind::usage, "is no node", [] { grounded_by("a 007\n", "7"); });
}

TEST(Comments, OneThatIsShapedLikeAnEdgeIsAQuestion) {
  for (const char* text :
       {"source,target\nx,#y\n#y,z\n", "x #y\n#y z\n", "#y\tz\nx\t#y\n", "x #y {}\n#y z {}\n"}) {
    EXPECT_EQ(graph_of(text), "#y-x");
    EXPECT_THAT(questions(read(text)), AllOf(HasSubstr("'#y"), HasSubstr("--no-comments"))) << text;
    EXPECT_EQ(graph_of(text, {.comments = false}), "#y-x #y-z");
  }
  EXPECT_EQ(graph_of("%a,\"b\nc\"\n%a,d\n", {.comments = false}), "%a-b\nc %a-d");
  expect_fault("#a #b\n#b #c\n", "--no-comments");
  for (const char* text : {"# two words\na b\n", "#from to\na b\n", "#my graph\n1 2\n",
                           "% sym unweighted\n% 1 2 2\n1 2\n", "#---- ----\na b\n"}) {
    EXPECT_EQ(questions(read(text)), "") << text;
  }
}

TEST(Comments, AnyAmountOfThemMayComeFirst) {
  std::string comments;
  while (comments.size() < 3'000'000) comments += "% " + std::string(98, 'x') + "\r\n";
  const std::size_t lines = comments.size() / 102;
  for (const bool is_packed : {false, true}) {
    const auto file = [&](const std::string& text) {
      return is_packed ? compress("gzip", text) : text;
    };
    EXPECT_EQ(graph_of(file(comments + "to,from\na b,c\n")), "a b-c");
    EXPECT_EQ(graph_of(file("%%MatrixMarket matrix coordinate pattern general\n" + comments +
                            "3 3 1\n1 2\n")),
              "1-2 3");
    expect_fault(file(comments + "to,from\na,b\nc\n"),
                 fmt::format("line {}: expected two", lines + 3));
  }
  expect_fault(comments + "*Vertices 2\n*Edges\n1 2\n", "say --format pajek");
}

TEST(Tables, AnEdgeIndexIsRefused) {
  for (const char* text :
       {"0 1 1 2\n1 0 2 1\n", "0,1,2,3,4\n1,2,3,4,5\n",
        "0e0 1e0 2e0 3e0 4e0\n1e0 2e0 3e0 4e0 5e0\n", "0,1,2,3,4\n7,1,2,3,4\n1,2,3,4,5\n",
        "source,a,b\ntarget,b,c\n", "0 1 2 3 4 5 6\n1 2 3 4 5 6 7\n.5 .5 1 1 2 2 3\n"}) {
    expect_fault(text, "transpose");
  }
  EXPECT_EQ(graph_of("1 2 5 100\n2 3 6 101\n"), "1-2 2-3");
  EXPECT_EQ(graph_of("0 1 1 2\n1 0 2 1\n", {.format = "edges"}), "0-1");
}

TEST(Tables, RowNamesAreNoEnd) {
  for (const char* text : {"\"from\" \"to\"\n\"1\" \"p\" \"q\"\n\"2\" \"q\" \"r\"\n",
                           "\"left\",\"right\"\n\"3\",\"p\",\"q\"\n\"8\",\"q\",\"r\"\n",
                           "from\tto\n1\tp\tq\n2\tq\tr\n",
                           "\"from\" \"to\"\n\"x\" \"p\" \"q\"\n\"y\" \"q\" \"r\"\n"}) {
    EXPECT_EQ(graph_of(text), "p-q q-r") << text;
  }
  EXPECT_EQ(graph_of("\"V1\" \"V2\" \"V3\"\n\"1\" 7 8 0.5\n\"2\" 8 9 2\n",
                     {.columns = {"V1", "V2", "V3"}}),
            "7-8:0.5 8-9:2");
  const std::string unquoted = "from to\n1 7 8\n2 8 9\n";
  expect_fault(unquoted, "row names");
  EXPECT_EQ(graph_of(unquoted, {.columns = {"2", "3"}}), "7-8 8-9");
}

TEST(Matrices, WithLabelsAreRecognised) {
  for (const char* text :
       {",p,q,r\np,0,2,0\nq,2,0,0.5\nr,0,0.5,0\n", "town;p;q;r\r\nr;;0,5;\r\np;;2;\r\nq;2;;0,5\r\n",
        "\"p\" \"q\" \"r\"\n\"p\" NA 2 0\n\"q\" 2 NA .5\n\"r\" 0 .5 NA\n",
        "\tp\tq\tr\np\t2\t-2\t0\nq\t-2\t2.5\t-.5\nr\t0\t-.5\t.5\n"}) {
    const Network network = read(text, "g", {.weighted = true});
    EXPECT_EQ(contents(network), "p-q:2 q-r:0.5") << text;
    EXPECT_EQ(questions(network), "") << text;
  }
  EXPECT_EQ(graph_of("Towns;;\n;p;q\np;0;1\nq;1;0\n"), "p-q");
  expect_fault(",p,q,r\np,0,1,x\nq,1,0,1\nr,0,1,0\n", "line 2: the weight 'x'");
  expect_fault("p,q,r,\n0,2,0,p\n2,0,4,q\n0,4,0,r\n", "--columns");
  expect_fault(",P,Q,R\np,0,5,0\nq,1,0,0\nr,0,2,0\n", "--format matrix");
  EXPECT_EQ(graph_of(",0,1,2\n0,0,1,1\n1,1,0,0\n2,1,0,0\n"), "0-1 0-2");
  EXPECT_THAT(questions(read(",p,q\np,0,1\nq,0,0\n")), HasSubstr("--directed"));
}

TEST(Matrices, OthersNeedTheirFormat) {
  const ReadOptions matrix{.weighted = true, .format = "matrix"};
  for (const char* text :
       {"0 2 0\n2 0 0\n0 0 0\n", "0.0e+00,2.0e+00,0\n2,0,0\n0,0,0", "1,2,3\n0,2,0\n2,0,0\n0,0,0\n",
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,2,0\n\"2\",2,0,0\n\"3\",0,0,0\n",
        "Roads\n0;2;0\n;;\n2;0;0\n0;0;0\n"}) {
    EXPECT_EQ(graph_of(text, matrix), "1-2:2 3") << text;
  }
  EXPECT_EQ(graph_of(",2.5,\n2.5,,\n,0,\n", matrix), "1-2:2.5 3");
  const std::string distances = ",4,6,7\n4,,1,0\n6,1,,0\n7,0,0,\n";
  expect_fault(distances, "say --header or --no-header");
  EXPECT_EQ(graph_of(distances, {.header = true, .unweighted = true}), "4-6 7");
  EXPECT_EQ(graph_of(distances, {.header = false, .unweighted = true}), "1-2 1-3 1-4 2-3");
  EXPECT_EQ(graph_of("p,q\n0,2\n2,0\n", matrix), "p-q:2");
  EXPECT_EQ(graph_of("p,0,2\nq,2,0\n", matrix), "p-q:2");
  expect_fault("0 1 0\n1 0 1\n", "its 2 rows are not one for each", "g", matrix);
  expect_fault("0 1 0\n1 0\n0 1 0\n", "line 2: expected a square matrix", "g", matrix);
  expect_fault(",p,q\np,0,1\np,1,0\n", "not one for each", "g", matrix);
  expect_fault("0 1 0\n1 0 x\n0 1 0\n", "line 2: the weight 'x'", "g", matrix);
}

TEST(Konect, ADynamicNetworkIsItsLastState) {
  const std::string events =
      "1 2 +1 1\n3 2 -1 9\n2 3 +1 2\n3 4 -1 3\n3 4 +1 4\n4 5 +1 5\n4 5 +1 5\n4 5 -1 5\n";
  EXPECT_EQ(graph_of("% sym dynamic\n" + events), "1-2 3-4 5");
  EXPECT_EQ(graph_of("% asym dynamic\n" + events, {.weighted = true}), "1-2 2-3 3-4 5");
  EXPECT_EQ(graph_of("% bip dynamic\n1 1 +1\n1 2 +1\n1 1 -1\n"), "L:1-R:2 R:1");
  EXPECT_EQ(questions(read("% sym dynamic\n" + events)), "");
}

TEST(Pajek, AMinusInAListIsANegativeLine) {
  const std::string text = "*Vertices 3\n*Edgeslist\n1 2 -3\n";
  EXPECT_EQ(graph_of(text), "1-2 1-3");
  EXPECT_THAT(questions(read(text)), HasSubstr("--unweighted"));
  expect_fault(text, "line 3: the weight -1 is negative", "g", {.weighted = true});
  EXPECT_EQ(graph_of(text, {.weighted = true, .absolute_weights = true}), "1-2 1-3");
}

TEST(Options, OneWithoutEffectGetsANotice) {
  const std::string gml = "graph [ node [ id 1 ] ]";
  EXPECT_THAT(notice(read(gml, "g", {.columns = {"1", "2"}})),
              HasSubstr("--columns has no effect"));
  EXPECT_THAT(notice(read("p tw 2 1\n1 2\n", "g", {.weight = "km"})),
              HasSubstr("--weight has no effect"));
  EXPECT_EQ(notice(read(gml, "g", {.labels = "name"})), "");
  expect_error(ErrorKind::usage, "merge or add", [] { read("1 2\n", "g", {.repeats = "sum"}); });
}

TEST(CountedFormats, NodesFarBeyondTheEntriesAreOnlyCounted) {
  for (const char* text :
       {"%%MatrixMarket matrix coordinate pattern symmetric\n40000000 40000000 1\n2 1\n",
        "p tw 40000000 1\n1 2\n", "*Vertices 40000000\n*Edges\n1 2\n"}) {
    const Network network = read(text);
    EXPECT_EQ(contents(network), "1-2");
    EXPECT_EQ(network.info().nodes, 40'000'000);
    EXPECT_EQ(network.info().components, 39'999'999);
    EXPECT_EQ(evaluate(network, {.labels = {"1"}}, {.reached_only = true}).input.dropped_nodes,
              39'999'998);
    expect_error(ErrorKind::usage, "has no edge",
                 [&] { std::ignore = evaluate(network, {.labels = {"7"}}, {}); });
  }
}

}  // namespace
}  // namespace groundwire::test
