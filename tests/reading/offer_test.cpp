// Lists of candidates, from the file to each rank's share of the offer.
#include <algorithm>
#include <cmath>

#include "reading/reading.hpp"
#include "run/resolve.hpp"
#include "run/state.hpp"

namespace groundwire::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

struct Resolved {
  std::string rows;  // All ranks', as "a-b:WEIGHT$COST" or "a$COST", sorted.
  bool has_costs = false;
  std::vector<std::string> notes{};
  std::int64_t largest_share = 0;
};

Resolved resolve(const Network& network, const Options& options,
                 const Grounding& grounding = {.labels = {"a", "e"}}) {
  const graph::Network& state = detail::Access::state(network).network;
  const detail::Lists lists = detail::read_lists(network, grounding, options);
  const graph::GroundedGraph grounded(
      state, detail::resolve_grounding(state, grounding, lists.grounded, false));
  Resolved resolved{{}, false, lists.notes};
  io::ask(lists.questions);
  const graph::CandidateLists offer =
      detail::resolve_candidates(state.labels, grounded, lists, resolved.notes);
  resolved.has_costs = offer.has_costs;
  // Addresses are what a method goes by.
  const std::span<const graph::Key> owned = grounded.graph().keys();
  const std::vector<std::string> labels =
      state.labels.labels_of(world().gather_everywhere(std::vector(owned.begin(), owned.end())));
  const auto starts = world().gather_everywhere(std::vector{world().sum_before(std::ssize(owned))});
  const auto label = [&](Address address) { return labels[starts[address.rank] + address.index]; };
  std::vector<std::string> rows;
  for (const auto& node : offer.nodes.value_or(std::vector<graph::PricedNode>()))
    rows.push_back(fmt::format("{}${}", label(node.address), node.cost));
  for (const auto& edge : offer.edges.value_or(std::vector<graph::PricedEdge>())) {
    rows.push_back(fmt::format("{}-{}:{}${}", label(edge.source.address),
                               label(edge.target.address), edge.weight, edge.cost));
  }
  resolved.largest_share = world().max(std::ssize(rows));
  rows = parallel::gather_strings(world(), rows);
  std::ranges::sort(rows);
  resolved.rows = fmt::to_string(fmt::join(rows, " "));
  return resolved;
}

Network small() { return read("a b\nb c\nc d\nd e\nx y\n"); }

Resolved edges_in(const std::string& text, const Network& network = small(),
                  const Grounding& grounding = {.labels = {"a", "e"}}) {
  const Folder folder;
  return resolve(network,
                 {.edge_weight = 7, .candidate_edges = GivenEdges{.file = folder.write("c", text)}},
                 grounding);
}

Resolved nodes_in(const std::string& text, std::optional<double> budget = 9) {
  const Folder folder;
  return resolve(small(),
                 {.candidates = GivenNodes{.file = folder.write("c", text)}, .budget = budget});
}

TEST(Offers, EdgesInAnyUsualLayout) {
  for (const auto& [text, rows] : std::vector<std::pair<std::string, std::string>>{
           {"source,target,weight,cost\nd,b,2,30\nc,a,0.5,0\n", "a-c:0.5$0 d-b:2$30"},
           {"d b 2 30\nc a\nc a 3\n", "a-c:3$1 a-c:7$1 d-b:2$30"},
           {"source,target,cost\nb,d,30\n", "b-d:7$30"},
           {"Lines\nPrice (EUR);to;from;weight\r\n2,5;b;d;4\r\n", "d-b:4$2.5"},
           {"source,target,cost_per_km,weight,cost\nb,d,5,,30\n", "b-d:7$30"},
           {"b d {'weight': 2, 'cost': 30}\n", "b-d:2$30"}}) {
    const Resolved resolved = edges_in(text);
    EXPECT_EQ(resolved.rows, rows) << text;
    EXPECT_TRUE(resolved.has_costs) << text;
  }
  EXPECT_FALSE(edges_in("b,d,2\n").has_costs);
  EXPECT_EQ(edges_in("b;d;2,5;1.200\n").rows, "b-d:2.5$1200");
  const Folder folder;
  Options options{
      .candidate_edges = GivenEdges{.file = folder.write("c", "from,to,weight,capex\nb,d,2,30\n")},
      .budget = 40};
  expect_error(ErrorKind::input_output, "--cost capex", [&] { resolve(small(), options); });
  options.cost = "capex";
  EXPECT_EQ(resolve(small(), options).rows, "b-d:2$30");
  const Network lengths = read("from,to,km\na,b,1\nb,e,1\n", "g", {.invert_weights = true});
  EXPECT_EQ(edges_in("from,to,km,cost\nb,e,4,8\n", lengths).rows, "e-b:0.25$8");
}

TEST(Offers, NoPriceIsPassedOverOrProposedAsAWeight) {
  const auto under_budget = [](const std::string& text) {
    const Folder folder;
    return resolve(small(),
                   {.candidate_edges = GivenEdges{.file = folder.write("c", text)}, .budget = 9})
        .rows;
  };
  for (const auto& [text, part] : std::vector<std::pair<std::string, std::string>>{
           {"from,to,capex\nb,d,30\n", "such as: --cost capex --list-weight none"},
           {"from,to,x,total_cost\nb,d,2,30\n", "such as: --cost total_cost --list-weight x"},
           {"from,to,weight,outlay\nb,d,2,$9M\n", "--cost outlay"},
           {"from,to,cost,cost\nb,d,2,30\n", "two columns are called 'cost'"}}) {
    expect_error(ErrorKind::input_output, part, [&, &list = text] { under_budget(list); });
  }
  EXPECT_EQ(under_budget("from,to,cost\nb,d,\" $1,200.00 \"\n"), "b-d:1$1200");
}

TEST(Offers, GroundedRowsArePassedOver) {
  const Resolved edges = edges_in("b,d\ne,a\na,e\n");
  EXPECT_EQ(edges.rows, "b-d:7$1");
  EXPECT_THAT(edges.notes, ElementsAre(HasSubstr("line 2: passed over the candidate edge, which "
                                                 "joins two grounded nodes, and 1 more")));
  const Resolved nodes = nodes_in("b\ne\n", {});
  EXPECT_EQ(nodes.rows, "b$1");
  EXPECT_THAT(nodes.notes, ElementsAre(HasSubstr("line 2: passed over the candidate 'e'")));
}

TEST(Offers, NodesHaveCostsOnlyUnderABudget) {
  for (const char* text : {"node,cost\nb,2.5\nc,4\n", "bus cost\nb 2.5\nc 4\n", "b,2.5\nc,4\n",
                           "Sites,\nnode,cost\nb,2.5\nc,4\n", "cost;town;id\n2,5;B;b\n4;C;c\n"}) {
    EXPECT_EQ(nodes_in(text).rows, "b$2.5 c$4") << text;
    const Resolved free = nodes_in(text, {});
    EXPECT_EQ(free.rows, "b$1 c$1");
    EXPECT_FALSE(free.has_costs);
    EXPECT_THAT(free.notes, ElementsAre(HasSubstr("only with --budget")));
  }
  EXPECT_THAT(nodes_in("b\n").notes, ElementsAre(HasSubstr("1 of the 1 candidates have no cost")));
  expect_error(ErrorKind::input_output, "line 3: the cost is missing",
               [] { nodes_in("node,cost\nb,3\nc,\n"); });
  expect_error(ErrorKind::input_output, "line 3: 'c,1,200' has 3 fields",
               [] { nodes_in("node,cost\nb,3\nc,1,200\n"); });
}

TEST(Offers, ACallerListsThem) {
  const auto nodes = [](const GivenNodes& given) {
    return resolve(small(), {.candidates = given, .budget = 1}).rows;
  };
  const auto edges = [](const std::vector<GivenEdges::Item>& list) {
    return resolve(small(), {.candidate_edges = GivenEdges{list}}).rows;
  };
  EXPECT_EQ(nodes({{"c", "b", "d"}, {}, {3, 2, 0}}), "b$2 c$3 d$0");
  EXPECT_EQ(edges({{"c", "a", 2, 5}, {"d", "b"}}), "a-c:2$5 d-b:1$1");
  expect_error(ErrorKind::usage, "1 costs for 2", [&] { nodes({{"b", "c"}, {}, {1}}); });
  expect_error(ErrorKind::usage, "cost of 'c' is -1", [&] { nodes({{"b", "c"}, {}, {1, -1}}); });
  expect_error(ErrorKind::usage, "edge 2: the cost is nan", [&] {
    edges({{"a", "c"}, {"a", "c", 1, std::nan("")}, {"a", "q"}});
  });
  expect_error(ErrorKind::usage, "candidate edges is empty", [&] { edges({}); });
}

TEST(Offers, TheFirstFaultIsNamedWhateverItsKind) {
  struct Fault {
    std::string row;
    ErrorKind kind;
    std::string cause;
  };
  const std::vector<Fault> faults = {
      {"b,q,1,1", ErrorKind::usage, "'q' is no node of the network"},
      {"b,d,1,much", ErrorKind::input_output, "the cost 'much' is not a number"},
      {"x,b,1,1", ErrorKind::usage,
       "'x' is in a component that is left out; ground a node there, "
       "remove the candidate, or say --all-components"},
      {"b,b,1,1", ErrorKind::usage, "the edge joins 'b' to itself"},
      {"b,d,0,1", ErrorKind::usage, "the weight is 0"},
      {"b,d,1,-2", ErrorKind::usage, "the cost is -2"},
      {"a,e,1,inf", ErrorKind::usage, "the cost is inf"}};
  std::string good;
  for (int row = 0; row < 40'000; ++row) good += "b,d,1,1\n";
  const Network network = small();
  for (std::size_t i = 0; i < faults.size(); ++i) {
    const std::string text = fmt::format("source,target,weight,cost\n{0}{1}\n{0}{2}\n", good,
                                         faults[i].row, faults[(i + 1) % faults.size()].row);
    expect_error(faults[i].kind, "line 40002: " + faults[i].cause,
                 [&] { edges_in(text, network); });
  }
}

TEST(Offers, ALongListIsSharedOutAndAShortOneGathered) {
  constexpr int kRows = 90'000;
  // With a word among the labels, they are looked up as text.
  for (const std::string more : {"", "1 word\n"}) {
    const Network network = read(path_text(1000) + more);
    std::string text;
    std::vector<std::string> rows;
    for (int row = 0; row < kRows; ++row) {
      text += fmt::format("{}.0,{},2,{}\n", row % 400 + 2, row % 499 + 500, row);
      rows.push_back(fmt::format("{}-{}:2${}", row % 400 + 2, row % 499 + 500, row));
    }
    std::ranges::sort(rows);
    const Resolved resolved = edges_in(compress("gzip", text), network, {.labels = {"1"}});
    EXPECT_TRUE(resolved.rows == fmt::to_string(fmt::join(rows, " ")));
    EXPECT_LT(resolved.largest_share, kRows / world().size() + kRows / 5);

    const Folder folder;
    const detail::Lists lists =
        detail::read_lists(network, {}, {.edges = {.file = folder.write("e", text)}});
    ASSERT_EQ(lists.edges.size(), kRows);
    for (int row = 0; row < kRows; row += 997) {
      EXPECT_EQ(lists.edges[row].target, std::to_string(row % 499 + 500));
      EXPECT_THAT(lists.edges[row].place, HasSubstr(fmt::format("line {}:", row + 1)));
    }
  }
}

TEST(Offers, PricedOutputReadsBack) {
  const Folder folder;
  const Network network = read("a b\nb c\nc \"d, e\"\n");
  const std::string edges = folder.write("e", "source,target,weight,cost\na,\"d, e\",2,30\n");
  EXPECT_EQ(evaluate(network, {.labels = {"a"}}, {.edges = {.file = edges}}).added.at(0).weight, 2);
  for (const char* text : {"node,cost\nb,2.5\n\"d, e\",1\n", "node\tcost\nb\t2.5\n\"d, e\"\t1\n",
                           "node\nb\n\"d, e\"\n"}) {
    EXPECT_THAT(evaluate(network, {.file = folder.write("n", text)}, {}).grounded,
                ElementsAre("b", "d, e"));
  }
}

}  // namespace
}  // namespace groundwire::test
