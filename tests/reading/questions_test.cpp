// What an input declares is used, and what it leaves in doubt is asked.
#include <map>

#include "groundwire/detail/frame.hpp"
#include "reading/reading.hpp"
#include "support/graphs.hpp"

namespace groundwire::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

// The network of an input that must leave no question.
std::string settled(const std::string& text, const ReadOptions& options = {}) {
  try {
    const Network network = read(text, "g", options);
    EXPECT_EQ(questions(network), "") << text;
    return contents(network);
  } catch (const Error& error) {
    return error.what();
  }
}

TEST(Questions, NoneOnAnInputThatLeavesNoDoubt) {
  for (const char* text :
       {"a b\nb c\n", "a b 7\nb c 7.0\n", "a b\nb a\nb c\nc b\n", "% asym\na b\nb a\nb c\nc b\n",
        "link_id,from,to\n70,a,b\n12,b,c\n", "line,from,to\n1,a,b\n2,b,c\n",
        "# two words\na b\nb c\n", "from,to,value,type\na,b,high,road\nb,c,low,rail\n",
        "u,v,osmid\na,b,70\nb,c,12\n", "\"V1\",\"V2\"\n\"a\",\"b\"\n\"b\",\"c\"\n",
        "% sym unweighted\na b 1 1990\nb c 1 1995\n"}) {
    EXPECT_EQ(settled(text), "a-b b-c") << text;
  }
  for (const char* text :
       {"source,target,weight\n1,2,2\n2,3,3\n",
        "u,v,lanes,Edge_Weight\n1,2,9,2\n2,1,8,2\n2,3,7,3\n3,2,6,3\n",
        "from,to,value\n1,2,1\n1,2,1\n2,3,3\n", "3 2 1\n2 2\n1 2 3 3\n2 3\n",
        ",1,2,3\n1,0,2,nan\n2,2,0,3\n3,nan,3,0\n", "u,v,key\n1,2,0\n1,2,1\n2,3,0\n2,3,1\n2,3,2\n",
        "% sym positive\n1 2\n2 1\n2 3 3\n"}) {
    EXPECT_EQ(settled(text), "1-2:2 2-3:3") << text;
  }
  EXPECT_EQ(questions(Network::read(session(), "gen:social:500")), "");
}

TEST(Questions, EachHasItsCauseAndAnAnswerSettlesIt) {
  struct Case {
    std::string text;
    std::string cause;
    ReadOptions answer;
    std::string network;
  };
  const std::vector<Case> cases = {
      {"a b 2\nb c 4\n", "column 3 from 2 to 4", {.weighted = true}, "a-b:2 b-c:4"},
      {"a b 2\nb c\n", "none is called weight", {.unweighted = true}, "a-b b-c"},
      {"fbus,tbus,r,x\n1,2,0,4\n2,3,0,2\n",
       "--weight x",
       {.invert_weights = true},
       "1-2:0.25 2-3:0.5"},
      {"u,v,share\na,b,20%\nb,c,7.5%\n",
       "'share' from 0.075 to 0.2",
       {.weighted = true},
       "a-b:0.2 b-c:0.075"},
      {"u,v,length\na,b,2 km\nb,c,5 km\n", "'length' from 2 to 5", {.unweighted = true}, "a-b b-c"},
      {"u,v,is_directed\na,b,True\n", "without a reverse", {.undirected = true}, "a-b"},
      {"from,to,source,target\nMay,July,a,b\nMay,July,b,c\n",
       "--columns source,target",
       {.columns = {"source", "target"}},
       "a-b b-c"},
      {"graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 length \"2 km\" "
       "] edge [ source 2 target 3 length \"5 km\" ] ]",
       "'length' from 2 to 5",
       {.unweighted = true},
       "1-2 2-3"},
      {"p sp 2 2\na 1 2 4\na 2 1 5\n", "--weighted", {.unweighted = true}, "1-2"},
      {"from,to,weight\na,b,2\nb,c,\n",
       "line 3: the edge has no weight",
       {.unweighted = true},
       "a-b b-c"},
      {"from,to,weight\na,b,-2\n", "line 2: the weight -2", {.absolute_weights = true}, "a-b:2"},
      {"a b\nb a\nb c\n", "others one way (1 pair, 'b' to 'c')", {.repeats = "add"}, "a-b:2 b-c"},
      {"u,v,weight\na,b,1\nb,a,2\n", "differ in weight", {.undirected = true}, "a-b:2"},
      {"Source,Target,Type\na,b,Directed\n", "without a reverse", {.undirected = true}, "a-b"},
      {"u,v,is_bidirectional\na,b,1\nb,c,0\n",
       "(1 pair, 'b' to 'c')",
       {.undirected = true},
       "a-b b-c"},
      {"a b\nb c\na b\n", "more than once (1 pair, 'a' to 'b')", {.repeats = "merge"}, "a-b b-c"},
      {"% sym\na b\nb c\nb a\n", "more than once", {.repeats = "add"}, "a-b:2 b-c"},
      {",p,q\np,3,-2\nq,-2,2\n", "as in row 'p'", {.diagonal = false}, "p-q:2"},
      {"id,p,q\n9,1,2\n7,2,3\n", "--columns p,q", {.columns = {"p", "q"}}, "1-2 2-3"},
      {"Who,How,Whom\na,likes,b\nb,sees,c\n",
       "--columns Who,Whom",
       {.columns = {"Who", "Whom"}},
       "a-b b-c"},
      {"\"1\" 7 8\n\"2\" 8 9\n", "--columns 2,3", {.columns = {"2", "3"}}, "7-8 8-9"},
      {"0,1\n5,6\n", "the header that pandas writes", {.header = true}, "5-6"},
      {"bus0,bus1\nbus4,bus5\n", "labels like those below", {.header = true}, "bus4-bus5"},
      {"a,b\n# 1 Hit,b\n", "line 2: '# 1 Hit,b'", {.comments = false}, "# 1 Hit-b a-b"},
      {"1 2\n#2 3\n", "line 2: '#2 3'", {.comments = true}, "1-2"},
      {"a b\nb \xe9\n", "line 2: 'b \uFFFD' is not UTF-8", {.encoding = "latin1"}, "a-b b-é"},
      {"graph [ node [ id \"\xe9\" ] ]", "--encoding", {.encoding = "latin1"}, "é"},
      {"depot 2\n2.0 depot\n",
       "'2' and '2.0' are one number",
       {.format = "edges"},
       "2-depot 2.0-depot"}};
  for (const auto& [text, cause, answer, network] : cases) {
    const std::string asked = questions(read(text));
    EXPECT_THAT(asked, HasSubstr(cause)) << text;
    EXPECT_EQ(std::ranges::count(asked, '\n'), 1) << asked;
    EXPECT_EQ(settled(text, answer), network) << text;
  }
}

TEST(Questions, NumbersFarBelowTheSampleCountToo) {
  std::string rows = "from,to,r,x\n";
  for (int node = 1; node < 30'000; ++node)
    rows += fmt::format("{},{},1,{}\n", node, node + 1, node);
  EXPECT_EQ(questions(read(rows, "g", {.weighted = true})), "");
  EXPECT_THAT(questions(read(rows + "0,1,2,1\n", "g", {.weighted = true})),
              HasSubstr("--weight r"));
  EXPECT_THAT(questions(read(path_text(30'000) + "0 1 5\n")), HasSubstr("--weighted"));
}

TEST(Questions, InfoListsThemAndEverythingElseThrowsThem) {
  const Network network = read("a b 2\nb a 2\nb c 3\nx y 1\n");
  EXPECT_EQ(network.info().edges, 3);
  EXPECT_THAT(network.info().questions,
              ElementsAre(HasSubstr("--unweighted"), HasSubstr("--undirected")));
  const Grounding grounding{.labels = {"a"}};
  const Folder folder;
  const auto expect = [](const std::string& part, const std::function<void()>& call) {
    expect_error(ErrorKind::input_output, part, call);
  };
  const std::string all = "such as: --unweighted --undirected --reached-only";
  expect(all, [&] { std::ignore = evaluate(network, grounding); });
  expect(all, [&] { std::ignore = compare(network, grounding, {.k = 1}, {}); });
  expect(all, [&] { const System system(network, grounding); });
  expect("--undirected --largest-component", [&] { std::ignore = leaders(network, {}, {.k = 1}); });
  expect("2 questions", [&] { std::ignore = evaluate(network, {.random_count = 1}); });
  expect("2 questions", [&] { network.write(folder.path("g.gwb")); });
  expect("--no-comments", [] { std::ignore = read("a b\n#b c\n").info(); });
  expect_error(ErrorKind::usage, "contradict",
               [] { read("1 2\n", "g", {.weighted = true, .unweighted = true}); });
}

// Against the rules as a map of pairs states them.
TEST(Questions, OnRepeatsAndDirectionsAreThoseOfAPlainCount) {
  for (int seed = 0; seed < 150; ++seed) {
    Random random(seed);
    std::map<std::pair<Id, Id>, int> rows;
    std::string text = "from to\n";
    for (Id row = draw(random, 4); row >= 0; --row) {
      const Id source = draw(random, 4);
      const Id target = (source + 1 + draw(random, 3)) % 4;
      ++rows[{source, target}];
      text += fmt::format("{} {}\n", source, target);
      if (seed % 3 != 0) continue;
      ++rows[{target, source}];
      text += fmt::format("{} {}\n", target, source);
    }
    const auto mutual = std::ranges::count_if(rows, [&](const auto& pair) {
      return rows.contains({pair.first.second, pair.first.first});
    });
    const bool repeats =
        std::ranges::any_of(rows, [](const auto& pair) { return pair.second > 1; });
    const std::string asked = questions(read(text));
    EXPECT_EQ(asked.find("--directed") != std::string::npos,
              mutual > 0 && mutual < std::ssize(rows))
        << text;
    EXPECT_EQ(asked.find("--repeats merge") != std::string::npos, repeats) << text;
  }
}

TEST(Tables, RowsThatAreOffAreNoEdges) {
  for (const char* text :
       {",from_bus,to_bus,in_service\n0,1,2,True\n1,2,3,False\n",
        "F_BUS;T_BUS;BR_STATUS\n1;2;1\n2;3;0\n", "from,to,status\n1,2,1.0\n2,3,0.0\n",
        "from;to;status\n1;2;WAHR\n2;3;FALSCH\n",
        "name,bus0,bus1,active\nL,1,2,True\nM,2,3,False\n"}) {
    EXPECT_EQ(settled(text), "1-2 3") << text;
  }
  EXPECT_EQ(settled("from,to,status\n1,2,built\n2,3,no\n"), "1-2 2-3");
  expect_fault("from,to,in_service\n1,2,True\n2,3,\n", "line 3: 'in_service' is ''");
}

TEST(Tables, OneNameForTwoColumnsOfWeightsIsRefused) {
  const std::string table = "u,v,weight,weight\na,b,1,2\n";
  expect_fault(table, "two columns are called 'weight'");
  EXPECT_EQ(settled(table, {.weight = "4"}), "a-b:2");
}

TEST(Tables, AShuffledIndexIsNoEnd) {
  for (const std::string header : {",a,b", ",0,1", R"("","x","y")", "Unnamed: 0,a,b"})
    EXPECT_EQ(settled(header + "\n2,1,2\n0,2,3\n3,3,4\n1,2,4\n"), "1-2 2-3 2-4 3-4") << header;
  EXPECT_EQ(settled("\"x\" \"y\"\n\"2\" 1 2\n\"1\" 2 3\n"), "1-2 2-3");
  expect_fault("\"from\" \"to\"\n\"a\" \"b\" 5\n\"b\" \"c\" 4\n", "the header has 2");
  expect_fault(",b,3\na,c,1\nd,e,2\n", "line 1: expected two node labels");
  expect_fault("1,2\n2,3\n3,NA\n1,3\n", "line 3: an end is NA");
}

TEST(Tables, TheOtherNumbersShowWhatAMarkIs) {
  for (const char* rows :
       {"a;b;1.200\nb;c;0,5\n", "a\tb\t1,200\nb\tc\t0.5\n", "a;b;1 200\nb;c;0,50 €\n",
        "a,b,\"$1,200\"\nb,c,$.5\n", "a;b;1'200\nb;c;0.5\n"}) {
    EXPECT_EQ(settled(rows, {.weighted = true}), "a-b:1200 b-c:0.5") << rows;
  }
  EXPECT_EQ(settled("a,b,900\nb,c,1.200\n", {.weighted = true}), "a-b:900 b-c:1.2");
  expect_fault("a;b;900\nb;c;1.200\n", "line 2: the point in the weight '1.200'", "g",
               {.weighted = true});
}

TEST(Tables, AFrameGoesByTheRulesOfAFile) {
  detail::Frame frame{"the frame",
                      {{.name = "to_node_id", .texts = {" b", "c ", "a"}},
                       {.name = "from_node_id", .texts = {"a", "b", "c"}},
                       {.name = "km", .reals = {0.5, 4, 9}},
                       {.name = "status", .integers = {1, 1, 0}}}};
  const auto whole = std::make_shared<detail::Frame>(frame);
  if (session().rank() != session().size() - 1) {
    for (auto& column : frame.columns) column = {column.name};
  }
  EXPECT_THAT(questions(network_from_frame(session(), frame)),
              AllOf(HasSubstr("the frame"), HasSubstr("'km' from 0.5 to 4")));
  const Network network = network_from_frame(session(), frame, {.invert_weights = true});
  EXPECT_EQ(contents(network), "a-b:2 b-c:0.25");
  EXPECT_THAT(detail::end_columns(network), ElementsAre(1, 0));
  const Result result = evaluate(network, {.labels = {"a"}}, {.edges = {.frame = whole}});
  ASSERT_EQ(result.added.size(), 2);
  EXPECT_EQ(result.added[1].weight, 0.25);
}

TEST(Tables, RemovalsCountWhateverTheColumnsAre) {
  EXPECT_EQ(
      settled("% sym dynamic\n1 2 1 1\n2 3 1 2\n1 3 1 3\n1 3 -1 4\n", {.columns = {"1", "2"}}),
      "1-2 2-3");
}

TEST(Matrices, WithNumbersForLabelsOrGaps) {
  const ReadOptions matrix{.format = "matrix"};
  expect_fault("0,2,inf\n2,0,3\ninf,3,0\n", "no edge", "m.csv", matrix);
  const std::string cornered = "0,1,2,3\n1,0,2,0\n2,2,0,3\n3,0,3,0\n";
  expect_fault(cornered, "--header", "m.csv", matrix);
  EXPECT_EQ(settled(cornered, {.format = "matrix", .header = true}), "1-2:2 2-3:3");
  expect_fault(",2,3,4\n1,2,0,0\n2,0,3,7\n3,0,0,5\n", "--header", "m.csv", matrix);
  expect_fault("x,q,r\np,1,0\nq,0,1\n", "line 2: the row has the label 'p', but its column 'q'",
               "m.csv", matrix);
  EXPECT_EQ(settled(",New.York,X7a\nNew York,0,1\n7a,1,0\n", matrix), "7a-New York");
  EXPECT_EQ(settled(",p,q\n1,0,1\n2,1,0\n", matrix), "p-q");
  EXPECT_EQ(settled(",0,1,2\n0,1,2,2\n1,2,3,3\n2,3,4,5\n", {.unweighted = true}), "1-2 2-3 3-4");
}

}  // namespace
}  // namespace groundwire::test
