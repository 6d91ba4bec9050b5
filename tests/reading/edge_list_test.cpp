#include <fmt/format.h>

#include "io/table/lists.hpp"
#include "reading/reading.hpp"

namespace groundwire::test {
namespace {

using namespace std::string_literals;
using testing::HasSubstr;

void expect_each(const std::vector<std::string>& texts, const std::string& expected,
                 const ReadOptions& options = {}) {
  for (const std::string& text : texts) {
    try {
      const Network network = read(text, "graph.txt", options);
      EXPECT_EQ(contents(network), expected) << text;
      EXPECT_EQ(questions(network), "") << text;
    } catch (const Error& error) {
      ADD_FAILURE() << text << error.what();
    }
  }
}

TEST(EdgeLists, AnyUsualSpellingGivesTheSameGraph) {
  expect_each(
      {"1 2\n2 3\n3 1\n3 4\n", "1 2\r\n2 3\r\n3 1\r\n3 4", "1 2\r2 3\r3 1\r3 4\r",
       "\uFEFF1,2\n2,3\n3,1\n3,4\n\x1a",
       "# a comment\n% another\n\n  1\t\t2 \n2 \t3\n# 5 6\n3 1\n3 4\n\n",
       "1;2;0,5\n2;3;1,5\n;;\n3;1;2\n3;4;1\n", "1 2 0,5\n2 3 1,5\n3 1 2,5\n3 4 1,0\n",
       "1, 2\n2, 3\n3, 1\n3, 4\n", "1|2\n2|3\n3|1\n3|4\n", "1,2,x;y\n2,3,x;y\n3,1,y;z\n3,4,x;z\n",
       "sep=;\n1;2\n2;3\n3;1\n3;4\n", "\"1\",\"2\"\n2,3,,\n3,1\n3,4\n"},
      "1-2 1-3 2-3 3-4", {.unweighted = true});
  EXPECT_EQ(contents(read("New York\tA, B\nA, B\tC#\n")), "A, B-C# A, B-New York");
  EXPECT_EQ(contents(read("\"a b\" \"c,\"\"d\"\ne \"#f\"\n")), "#f-e a b-c,\"d");
  EXPECT_EQ(contents(read("a,b\u00a0\n\u00a0 b,c\n")), "a-b b-c");
  EXPECT_THAT(notice(read("1,2.5\n2,3.5\n")), HasSubstr("line 1: read '2.5' as a label"));
  EXPECT_EQ(contents(read("007 7\n")), "007-7");
}

TEST(EdgeLists, HeadersTitlesAndUnitsAreNoNodes) {
  expect_each(
      {"one two\n1 2\n2 3\n", "node one\tnode two\n1\t2\n2\t3\n",
       "id,source,target\n10,1,2\n11,2,3\n", "id,u,v\n10,1,2\n11,2,3\n", ",0,1\n0,1,2\n1,2,3\n",
       "\"\",\"V1\",\"V2\"\n\"1\",1,2\n\"2\",2,3\n", "My network\nu v\n1 2\n2 3\n",
       "My network\nexported today\n1,2\n2,3\n", "Roads of 2020\nleft right\n1 2\n2 3\n",
       "Source Name Target Name\n1 2 5\n2 3 5\n", "source,target\n1,2\nsource,target\n2,3\n",
       "\uFEFFa,b\n1,2\n\uFEFFa,b\n2,3\n", "from,to,length\n-,-,km\n1,2,5\n2,3,5\n",
       "from,to,length\n,,km\n1,2,5\n2,3,5\n", "u,v,from,to\n1,2,1990,1999\n2,3,1991,1998\n",
       "Roads;;\n;;\nFROM ; TO ;\n1;2;\n2;3;\n"},
      "1-2 2-3", {.unweighted = true});
  expect_each(
      {"Weight,TARGET,Source\n5,a,b\n6,b,c\n", "My network\n\nfrom,to\na,b\nb,c\n",
       "u,v\na,b\nb,c\n", "Source Name,Target Name\na,b\nb,c\n", "protein1,protein2\na,b\nb,c\n",
       "Gene A\tGene B\na\tb\nb\tc\n",
       "source_type,source_id,target_type,target_id\nx,a,x,b\nx,b,x,c\n", "a b 0,5\nb c 1,5\n"},
      "a-b b-c", {.unweighted = true});
  EXPECT_EQ(notice(read("My network\nsource,target\n1,2\nsource,target\n2,3\n")),
            "skipped 2 lines without an edge");
  EXPECT_THAT(notice(read("u,v\na,b\nb,c\n")), HasSubstr("'u,v', as a header"));
}

TEST(EdgeLists, RowsThatAreShapedLikeEdgesStay) {
  EXPECT_EQ(contents(read("the cat\ncat sat\nsat on\nto from\non mat\n")),
            "cat-sat cat-the from-to mat-on on-sat");
  EXPECT_EQ(contents(read("node1,node2\nnode2,node4\n")), "node1-node2 node2-node4");
  EXPECT_EQ(contents(read("u v\nv w\n")), "u-v v-w");
  EXPECT_EQ(contents(read("a b\n1 2\n2 3\n3 4\n4 5\n5 6\n6 a\n")), "1-2 2-3 3-4 4-5 5-6 6-a a-b");
  EXPECT_EQ(contents(read("x,y,NA\na,b,1\nb,c,2\n")), "a-b b-c x-y");
  EXPECT_THAT(notice(read(path_text(300) + "Total 300\n")),
              HasSubstr("line 301: read 'Total' as a label"));
}

TEST(EdgeLists, OptionsSettleWhatIsInDoubt) {
  const std::string titled = "Exported today,by me\nsource,target\na,b\n";
  expect_fault(titled, "line 2: 'source,target' looks like a header");
  EXPECT_EQ(contents(read(titled, "g", {.header = true})), "a-b");
  EXPECT_EQ(contents(read("left,right\na,b\n", "g", {.header = true})), "a-b");
  EXPECT_EQ(contents(read("from to\n1 2\n", "g", {.header = false})), "1-2 from-to");
  const std::string counted = "13 12\n" + path_text(12);
  expect_fault(counted, "line 1: '13 12' could be an edge, or the numbers of nodes and edges");
  EXPECT_EQ(notice(read(counted, "g", {.header = true})), "skipped 1 line without an edge");
  EXPECT_EQ(contents(read("3 2\n1 2 5\n3 2 1\n", "g", {.weighted = true, .header = true})),
            "1-2:5 2-3");
  expect_fault("a b\nNew York c\nb c\n", "line 2: it is not clear which columns");
  EXPECT_EQ(contents(read("a b\nb c friend\n", "g", {.columns = {"1", "2"}})), "a-b b-c");
  expect_error(ErrorKind::usage, "'csv' is no format",
               [] { read("1 2\n", "g", {.format = "csv"}); });
}

TEST(EdgeLists, OtherTablesAreRefused) {
  for (const char* matrix : {"0,1,1\n1,0,0\n1,0,0\n", ",V1,V2,V3\n1,0,2,1\n2,2,0,0\n3,1,0,0\n",
                             "x y z\n0 2 5\n2 0 0\n5 0 0\n", "0,1,2\n0,1,1\n1,0,0\n1,0,0\n"}) {
    expect_fault(matrix, "looks like an adjacency matrix, which --format matrix reads");
  }
  expect_fault("0 1 2 3 4 5\n1 2 3\n2 3\n", "looks like adjacency lists");
  expect_fault("<!DOCTYPE html>\n<html lang=en>\n", "HTML");
  expect_fault("Source,Weight\na,0.5\nb,2\n", "has only one column of nodes");
  expect_fault("{\"nodes\": [1, 2]}\n", "JSON");
  expect_fault("graph G {\na -- b\n}\n", "DOT");
}

TEST(EdgeLists, WeightsInAnyUsualSpelling) {
  expect_each({"a;b;0,5\nb;c;2\n", "a\tb\t0,5\nb\tc\t2\n", "a,b,\"0,5\"\nb,c,2\n",
               "source,target,w\na,b,.5\nb,c,2\n",
               "source,target,year,Weight (kg)\na,b,1999,5e-1\nb,c,2000,+2\n",
               "a b {'x': \"it's\", 'weight': 0.5}\nb c {'weight': np.int64(2), 'x': 1}\n",
               "from,to,Type,Weight\na,b,Undirected,.25\nb,a,Undirected,.25\nb,c,,2\nc,b,,2\n"},
              "a-b:0.5 b-c:2", {.weighted = true});
  expect_fault("a\tb\t5\nb\tc\t1,200\n", "line 2: the comma in the weight '1,200'", "g",
               {.weighted = true});
}

TEST(EdgeLists, WhatWasChangedIsCounted) {
  EXPECT_EQ(notice(read("% asym\n1 2 9\n2 1 9\n1 2\n2 3\n4 4\n", "g", {.unweighted = true})),
            "dropped 1 self loop, merged 2 repeated or reverse edges, symmetrised 1 one-way arc, "
            "ignored 2 weights");
  EXPECT_THAT(notice(read("% sym unweighted\n% 5 3 3\n1 2\n")), HasSubstr("promises 5 rows"));
  EXPECT_EQ(contents(read("% bip unweighted\n1 1\n1 2\n")), "L:1-R:1 L:1-R:2");
}

TEST(EdgeLists, FaultsNameTheirCauseAndLine) {
  expect_error(ErrorKind::input_output, "No such file",
               [] { std::ignore = Network::read(session(), "absent.txt"); });
  expect_error(ErrorKind::input_output, "Is a directory",
               [] { std::ignore = Network::read(session(), "."); });
  expect_fault("", "is empty");
  expect_fault("# nothing\nsource,target\n", "has no edges");
  expect_fault("1 2\n\n3\n", "graph.txt, line 3: expected two node labels");
  expect_fault("a,b\nb,c\nc,\n", "line 3: expected two node labels");
  expect_fault("a,b\nb,c\n\"c,d\n", "line 3: the quote");
  expect_fault("from,to,note\na,b,\"two\r\nlines\"\nc\n", "line 4: expected two");
  expect_fault("source,target\na,b\nSmith, J,c\n",
               "line 3: 'Smith, J,c' has 3 fields, but the header has 2");
  expect_fault("1 2\n\0\0\0"s, "binary data");
  expect_fault("a b\nb " + std::string(70'000, 'c'), "line 2: the label 'ccc");
  expect_fault("a,b\nb,c\nc,d" + std::string(200'000, ','), "line 3: the row has more than");
}

TEST(EdgeLists, TheFirstFaultHasItsLineWhereverThePiecesFall) {
  for (const std::string line_end : {"\n", "\r\n", "\r"}) {
    const std::string part = path_text(45'000, line_end);
    const std::string text = fmt::format("# c{0}{1}{1}oops{0}{1}again{0}", line_end, part);
    expect_fault(text,
                 "line 90002: expected two node labels, with one in column 2, but found 'oops'");
    expect_fault(compress("gzip", text), "line 90002:");
  }
  expect_fault(path_text(45'000) + "\0\0"s, "line 45001: binary data");
}

TEST(NodeFiles, LabelsInAnyUsualSpelling) {
  const auto labels_in = [](const std::string& text) {
    const Folder folder;
    std::string all;
    for (const io::ListedLabel& item : gather_labels(
             world(), io::ListReader{world()}.read_nodes({.file = folder.write("nodes", text)})))
      all += item.label + '|';
    return all;
  };
  for (const char* text :
       {"1\n2", "\uFEFF 1 \r\n\r\n# c\r\n\"2\"\r\n", "1;;\n;;\n2;;\n", "Node\n1\n2\n",
        "Leaders of May\nid\n1\n2\n", "town,ID\nx,1\ny,2\n", "\"x\"\n1\n2\n"}) {
    EXPECT_EQ(labels_in(text), "1|2|") << text;
  }
  EXPECT_EQ(labels_in("Node\nleader\n"), "leader|");
  EXPECT_EQ(labels_in("node,\nhub,\n"), "hub|");
  EXPECT_EQ(labels_in("leader\nhub\n"), "leader|hub|");
  EXPECT_EQ(labels_in("\"node\"\nnode\n"), "node|");
  EXPECT_EQ(labels_in("Bus Depot\nBus 2\n"), "Bus Depot|Bus 2|");
  EXPECT_EQ(labels_in("name,bus,p_nom\nG,7,50\n"), "7|");
  EXPECT_EQ(labels_in("My sites\nnode\nhub\n"), "hub|");
  expect_error(ErrorKind::input_output, "which column holds the nodes",
               [&] { labels_in(",name,vn_kv\n0,1,110\n1,2,20\n"); });
  EXPECT_EQ(labels_in("Du Bois, W.\nJosé\n"), "Du Bois, W.|José|");
}

TEST(NodeFiles, AnEdgeFileKeepsItsThirdColumnAndItsWidth) {
  const Folder folder;
  const auto edges_in = [&](const std::string& text) {
    return gather_edges(world(),
                        io::ListReader{world()}.read_edges({.file = folder.write("edges", text)}));
  };
  EXPECT_EQ(edges_in("source,target,value\na,b,2.5\n").at(0).weight, 2.5);
  EXPECT_EQ(edges_in("Source;Target;Weight\r\na;b;2,5\r\n").at(0).weight, 2.5);
  EXPECT_EQ(edges_in("source,target,why\na,b,\"far\naway\"\n").at(0).weight, 1);
  expect_error(ErrorKind::input_output, "line 2: 'a,b,2,5' has 4 fields",
               [&] { edges_in("source,target,weight\na,b,2,5\n"); });
}

TEST(NodeFiles, AnUnknownLabelGetsSuggestions) {
  const auto expect_hint = [](const std::string& text, const std::string& label,
                              const std::string& hint) {
    expect_error(ErrorKind::usage, hint,
                 [&] { std::ignore = evaluate(read(text), {.labels = {label}}, {}); });
  };
  expect_hint("1 2\n2 3\n", "0", "from 1 to 3: do yours count from 0");
  expect_hint("0 1\n1 2\n", "3", "from 0 to 2: do yours count from 1");
  expect_hint("1 7\n7 20\n", "9", "(nearest: '7', '20')");
  expect_hint("1 7\n7 20\n", "007", "(nearest: '7')");
  expect_hint("Berlin Paris\nParis Bern\n", "berln", "(nearest: 'Berlin', 'Bern')");
  expect_hint("% bip\n1 1\n1 2\n", "1", "(nearest: 'L:1', 'R:1')");
}

TEST(Columns, ThatNameNoNodeAreNotTakenAsAnEnd) {
  for (const std::string header :
       {"branch,fbus,tbus", "line,bus_i,bus_j", "name,bus0,bus1", "timestamp,sender,receiver",
        "time,i,j", "uid,From Bus,To Bus", "# id,source,target"}) {
    EXPECT_EQ(contents(read(header + "\n7,1,2\n8,2,3\n")), contents(read("1 2\n2 3\n"))) << header;
  }
}

TEST(Columns, CanBeNamedAndAGuessIsTold) {
  const std::string table = "rank,owner,tenant,rent\n7,1,2,5\n7,2,3,6\n";
  expect_fault(table, "--columns owner,tenant");
  const std::string expected = contents(read("1 2 5\n2 3 6\n", "g.txt", {.weighted = true}));
  EXPECT_EQ(
      contents(read(table, "g.csv", {.weighted = true, .columns = {"Owner", "tenant", "rent"}})),
      expected);
  EXPECT_EQ(contents(read(table, "g.csv", {.weighted = true, .columns = {"2", "3", "4"}})),
            expected);
  expect_error(ErrorKind::usage, "--columns needs", [&] {
    read(table, "g.csv", {.columns = {"owner", "lodger"}});
  });
  for (const char* text : {"# source target time weight\n1 2 99 5\n2 3 98 6\n",
                           "source,target,key,length\n1,2,0,5\n2,3,0,6\n",
                           "1 2 0 {'weight': 5}\n2 3 0 {'weight': 6}\n"}) {
    EXPECT_EQ(contents(read(text, "g.txt", {.weighted = true})), expected) << text;
  }
}

TEST(Columns, ACommentMayNameTheWeights) {
  EXPECT_EQ(contents(read("# a b km\n1 2 3\n", "g", {.columns = {"a", "b"}, .weight = "km"})),
            "1-2:3");
  EXPECT_EQ(contents(read("# u v time km\n1 2 9 3\n", "g", {.weight = "km"})), "1-2:3");
}

TEST(Columns, AWeightThatOnlyLateRowsHaveIsNotPassedOver) {
  std::string text;
  for (int node = 0; node < 300; ++node)
    text += fmt::format("{} {} {{'kind': 'road'}}\n", node, node + 1);
  text += "0 300 {'weight': 5}\n";
  expect_fault(text, "line 301: this edge has a weight", "g", {});
  EXPECT_THAT(contents(read(text, "g", {.unweighted = true})), HasSubstr("0-300"));
}

TEST(Columns, NoAttributeMakesAHeaderOfItsRow) {
  EXPECT_EQ(contents(read("a b {'kind': 'x', 'from': 'p', 'to': 'q'}\nc d {}\n")), "a-b c-d");
}

TEST(OtherNotations, AreRefused) {
  expect_fault("(0, 0) (1, 0) {}\n(0, 0) (0, 1) {}\n", "tuples");
  expect_fault("[1, 2],\n[2, 3],\n", "tuples");
  expect_fault("a -> b\nb -> c\n", "arrows");
  expect_fault("1: 2 3\n2: 3 4\n", "adjacency lists");
  expect_fault("Ann Lee E1 {}\nBob Ray E2 {}\n", "labels with blanks");
  expect_fault("<NUMBER OF ZONES> 2\n1 2 5 ;\n", "TNTP");
  expect_fault("1 a\n2 b\n#\n1 2\n", "TGF", "g.tgf");
  expect_fault("p min 2 1\na 1 2 0 4 2\n", "flow problem", "g.min", {.weighted = true});
}

}  // namespace
}  // namespace groundwire::test
