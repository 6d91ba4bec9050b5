#include <fmt/format.h>

#include "reading/reading.hpp"

namespace groundwire::test {
namespace {

using testing::HasSubstr;

std::string graph_in(const std::string& text, const std::string& name = "g") {
  return contents(read(text, name, {.unweighted = true}));
}

std::string weights_in(const std::string& text, const std::string& name = "g") {
  return contents(read(text, name, {.weighted = true}));
}

std::string names_in(const std::string& text) {
  return contents(read(text, "g", {.labels = "name", .unweighted = true}));
}

std::string matrix(const std::string& kind, const std::string& rest) {
  return fmt::format("%%MatrixMarket matrix {}\n{}", kind, rest);
}

std::string graphml(const std::string& keys, const std::string& body) {
  return fmt::format(
      "<?xml version=\"1.0\"?>\n<graphml>{}<graph "
      "edgedefault=\"undirected\">\n{}</graph></graphml>",
      keys, body);
}

TEST(MatrixMarket, BannersAndSizeLines) {
  for (const std::string& text : {
           matrix("coordinate pattern symmetric", "% c\n5 5 2\n2 1\n3 2\n"),
           std::string("%MatrixMarket matrix coordinate pattern symmetric\n%5 5 2\n2 1\n3 2\n"),
           matrix("coordinate integer general", "% 5 5 2\n2 1 7\n3 2 2\n"),
           matrix("coordinate integer general", "% 2020 12 25\n5 5 2\n2 1 7\n3 2 2\n"),
           matrix("coordinate pattern general", "% 2020 12 25\n5 5 2\n2 1\n3 2\n"),
           matrix("COORDINATE Real General", "5 5 4\n2 1 -1D3\n3 2 +.5\n4 5 0.0\n1 1 2\n"),
           matrix("coordinate complex hermitian", "5 5 3\n2 1 0 1\n3 2 1 0\n5 4 0 0\n"),
           matrix("coordinate real skew-symmetric", "5 5 2\n2 1 -1\n3 2 1\n"),
           std::string("5 5 2\n2 1\n3 2\n"),
       }) {
    EXPECT_EQ(graph_in(text, "a.MTX"), "1-2 2-3 4 5") << text;
  }
  EXPECT_EQ(graph_in("2 3 2\n1 1\n2 1\n", "wide.mtx"), "L:1-R:1 L:2-R:1 R:2 R:3");
  EXPECT_EQ(graph_in("5 5 3\n2 1\n3 2\n4 3\n"), "1-2 2-3 3-4 5");
}

TEST(MatrixMarket, ArraysGoColumnByColumn) {
  EXPECT_EQ(weights_in(matrix("array real general", "2 3\n0\n2\n3\n0\n0\n0\n")),
            "L:1-R:2:3 L:2-R:1:2 R:3");
  EXPECT_EQ(weights_in(matrix("array integer symmetric", "3 3\n9\n2\n3\n9\n0\n9\n")),
            "1-2:2 1-3:3");
  EXPECT_EQ(graph_in(matrix("array real skew-symmetric", "3 3\n1 0 -1\n")), "1-2 2-3");
  expect_fault(matrix("array real general", "2 2\n0\n1\n1\n"),
               "4 entries are declared, but the file has 3");
}

TEST(MatrixMarket, Faults) {
  expect_fault("3 3 3\n1 2\n2 3\n",
               "line 1: 3 entries are declared, but the file has 2; it is cut short", "a.mtx");
  expect_fault("3 3 1\n1 2\n2 3\n", "but the file has 2", "a.mtx");
  expect_fault("3 3 2\n1 2\n2 4\n", "line 3: node 4 is outside 1 to 3", "a.mtx");
  expect_fault("3 3 2\n0 2\n2 x\n", "line 2: node 0", "a.mtx");
  expect_fault("1 2\n2 3\n", "size line", "a.mtx");
  expect_fault(matrix("coordinate real general", "3 3 2\n1 2 1\n2 3"),
               "line 4: expected ROW COLUMN VALUE");
  expect_fault(matrix("coordinate pattern symmetric", "2 3 1\n1 2\n"), "not square");
}

TEST(Dimacs, ArcsEdgesAndPace) {
  for (const char* text :
       {"c roads\np sp 4 4\nc arcs\na 1 2 7\na 2 1 7\na 2 3 1\na 3 2 1\n",
        "p edge 4 2\nn 1 5\ne 1 2\ne 2 3\n", "p tw 4 2\n1 2\n2 3\n", "p ocr 1 3 2\n1 2\n2 3\n"}) {
    EXPECT_EQ(graph_in(text), "1-2 2-3 4") << text;
  }
  expect_fault("p tw 3 3\n1 2\n2 3\n", "cut short");
  expect_fault("p sp 3 2\na 1 2 1\na 2 3", "line 3: expected two node numbers and a length");
  expect_fault("a 1 2 1\n", "expected the DIMACS line", "a.gr");
  expect_fault("p cnf 3 1\n1 2 0\n", "a formula");
}

TEST(CountedFormats, ALastLineWithoutItsEndGetsANotice) {
  for (const std::string& text : {std::string("p tw 20 1\n1 2"), std::string("2 1\n2\n1"),
                                  matrix("coordinate pattern symmetric", "20 20 1\n2 1")}) {
    EXPECT_THAT(notice(read(text)), HasSubstr("the last line has no line end"));
    EXPECT_EQ(notice(read(text + "\n")), "");
  }
}

TEST(CountedFormats, AHugeCountAllocatesNothing) {
  const std::string huge = "1000000000000000";
  expect_fault(fmt::format("{0} {0} 1\n1 2\n", huge), "nodes are declared", "a.mtx");
  expect_fault(fmt::format("2 2 {}\n1 2\n", huge), "cut short", "a.mtx");
  expect_fault(matrix("array real general", fmt::format("{0} {0}\n1\n", huge)),
               "so large an array");
  expect_fault(fmt::format("p tw {} 1\n1 2\n", huge), "nodes are declared");
  expect_fault(fmt::format("{} 1\n2\n1\n", huge), "cut short", "a.graph");
  expect_fault(fmt::format("2 1 10 {}\n2\n1\n", huge), "numbers before the neighbours", "a.graph");
  expect_fault(fmt::format("*Vertices {}\n*Edges\n1 2\n", huge), "nodes are declared");
}

TEST(Metis, EachFmtAndBlankLines) {
  for (const char* text :
       {"4 2\n2\n1 4\n\n2\n\n\n", "% c\n4 2 000\n2\n% c\n1 4\n\n2\n",
        "4 2 1\n2 5\n1 5 4 6\n\n2 6\n", "4 2 10\n9 2\n9 1 4\n9\n9 2\n",
        "4 2 011 2\n8 9 2 5\n8 9 1 5 4 6\n8 9\n8 9 2 6\n", "4 2 100\n7 2\n7 1 4\n7\n7 2\n",
        "4 2 111\n7 9 2 5\n7 9 1 5 4 6\n7 9\n7 9 2 6\n"}) {
    EXPECT_EQ(graph_in(text, "no-telling-name"), "1-2 2-4 3") << text;
  }
  EXPECT_EQ(weights_in("3 2 1\n2 5\n1 5 3 6\n2 6\n"), "1-2:5 2-3:6");
  EXPECT_EQ(notice(read("3 2 1\n2 5\n1 5 3 6\n2 6\n", "g", {.unweighted = true})),
            "ignored 2 weights");
  EXPECT_EQ(notice(read("3 1\n2\n3\n\n", "a.graph")), "symmetrised 2 one-way arcs");
}

TEST(Metis, Faults) {
  expect_fault("3 1\n2\n1\n", "3 nodes, a line for each, are declared, but the file has 2",
               "a.graph");
  expect_fault("2 2\n2\n1\n", "4 neighbours, two for each edge, are declared", "a.graph");
  expect_fault("2 1\n2\n1\n1\n", "line 4: the header declares only 2 nodes", "a.graph");
  expect_fault("2 1 1\n2 1\n1\n", "line 3: the neighbour 1 lacks its weight", "a.graph");
  expect_fault("1 2\n2 3\n", "--format edges", "a.graph");
}

TEST(Pajek, EachKindOfSection) {
  for (const char* sections :
       {"*Edges\n1 2 2\n2 3 c Blue\n", "*arcs :1 \"likes\"\n1 2 2 l \"x y\"\n*EDGES\n3 2\n",
        "*Arcs\n1 2 1\n*Edges\n2 1 1\n*Edgeslist\n2 3\n", "*Arcslist\n1 2\n3 2\n*Arcs\n1 2 1\n",
        "*Matrix\n0 2 0 0\n0 0 1 0 0 0\n0 0\n0 0 0 0\n",
        "*Edges\n1: 1 2 2\n2: 2 3\n*Partition p\n*Vertices 4\n1\n1\n2\n2\n"}) {
    EXPECT_EQ(weights_in(std::string("% c\n*Network n\n*Vertices 4\n1 \"a\" 0.1 0.2\n") + sections),
              "1-2:2 2-3 4")
        << sections;
  }
  EXPECT_EQ(graph_in("*Vertices 5 2\n*Matrix\n1 0 1\n0 1 0\n"), "1-3 1-5 2-4");
  EXPECT_EQ(names_in("*Vertices 3\n1 \"a b\" box\n3 c\n*Edges\n1 2\n2 3\n"), "2-a b 2-c");
  EXPECT_EQ(graph_in("1 2\n", "edges.net"), "1-2");
}

TEST(Pajek, Faults) {
  expect_fault("*Vertices 2\n*Edges\n1 3\n", "line 3: node 3 is outside");
  expect_fault("*Vertices 2\n1 a\n", "cut short");
  expect_fault("*Vertices 2\n*Matrix\n0 1\n1\n", "ends after 3 of its 2 by 2 values");
  expect_fault("*Vertices 2\n*Matrix\n0 1\n1 0\n1\n", "line 5: the matrix has more");
  expect_fault("*Vertices 2\n*Edges\n1 2\n*Vertices 2\n*Edges\n", "line 4: a second network");
  expect_fault("*Vertices 2\n1 a\n2 a\n*Edges\n1 2\n", "two nodes have the name 'a'", "g",
               {.labels = "name"});
}

TEST(Gml, NodesEdgesAndWhatIsNestedInThem) {
  const std::string text =
      "Creator \"graph [\" graph [ # a comment ]\n edge [ source 1 target 2 weight 2 ]\n"
      "node [ id 1 label \"A &amp; &auml;&#x20AC;\" graphics [ id 9 label \"no\" ] ] node[id 2]\n"
      "node [ id 3 label \"c]\" ] edge [ target 1 source 2 weight 3.0 ] {} ]";
  const auto with = [&](const char* end) { return fmt::format(fmt::runtime(text), end); };
  EXPECT_EQ(weights_in(with("")), "1-2:5 3");
  EXPECT_EQ(weights_in(with("directed 1")), "1-2:3 3");
  EXPECT_EQ(names_in(with("")), "2-A & ä€ c]");
}

TEST(Gml, Faults) {
  expect_fault("graph [\nnode [ id 1 ]\nnode [ id", "line 3: the key 'id' has no value");
  expect_fault("graph [\nnode [ id 1 ]\n", "cut short");
  expect_fault("graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ]\n]",
               "line 3: the edge ends at '2', but no node");
  expect_fault("graph [\r\nnode [ id 1 ]\r\nnode [ id 1 ]\r\n]",
               "line 3: the id '1' is taken by the node in line 2");
  expect_fault("graph [ node [ id 1 ] edge [ source 1 ] ]", "lacks its source or its target");
  expect_fault("graph [ node [ id 1 node [ id 2 ] ] ]", "not directly inside the graph");
  expect_fault("graph [ node [ id 1 ] ] graph [ ]", "a second graph");
  std::string deep = "graph [";
  for (int i = 0; i < 1000; ++i) deep += " a [";
  expect_fault(deep, "nested more than 256 deep");
}

TEST(Graphml, KeysDefaultsDirectionsAndNesting) {
  const std::string text = graphml(
      "<key id='w' for='edge' attr.name='Weight'><default>4</default></key><key id='n' for='node' "
      "attr.name='name'/>",
      "<node id='a'><data key='n'>A &amp; <![CDATA[<B>]]></data></node><!-- <node id='x'/> -->"
      "<node id='b'><data key='y'><y:Shape><y:NodeLabel>Bee</y:NodeLabel></y:Shape><node "
      "id='no'/></data>"
      "<graph edgedefault='directed'><node id='c'/><edge source='b' target='c'/><edge source='c' "
      "target='b'/></graph></node>"
      "<edge source='a' target='b'><data key='w'> 2 </data></edge><edge source='b' target='a'/>");
  EXPECT_EQ(weights_in(text), "a-b:6 b-c:4");
  EXPECT_EQ(names_in(text), "A & <B>-Bee Bee-c");
  EXPECT_EQ(graph_in("<?xml version='1.0' encoding='windows-1252'?><graphml><graph><node "
                     "id='\x80'/></graph></graphml>"),
            "€");
}

TEST(Graphml, Faults) {
  expect_fault("<graphml><graph>\n<node id='a'/>\n<edge sou", "line 3: the XML ends too early");
  expect_fault(graphml("", "<node id='a'></edge>"), "line 3: the XML is wrong");
  expect_fault(graphml("", "<node id='a'/>\n<edge source='a' target='b'/>"),
               "line 4: the edge ends at 'b'");
  expect_fault(graphml("", "<hyperedge/>"), "a hyperedge is not read");
  expect_fault("<?xml version='1.0'?><gexf/>", "this XML is 'gexf', not GraphML");
}

TEST(Graphml, NoEntityIsExpanded) {
  const Folder folder;
  for (const std::string& value :
       {std::string("'aaaa'"), fmt::format("SYSTEM '{}'", folder.write("other", "text"))}) {
    expect_fault(fmt::format("<!DOCTYPE graphml [<!ENTITY e {}>]><graphml>&e;</graphml>", value),
                 "the entity 'e' is not expanded");
  }
}

}  // namespace
}  // namespace groundwire::test
