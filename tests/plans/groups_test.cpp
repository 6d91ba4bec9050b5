// Groups, gains and names of candidates.
#include <algorithm>
#include <map>

#include "moves/knapsack.hpp"
#include "plans/offer.hpp"
#include "run/state.hpp"

namespace groundwire::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Groups : public testing::TestWithParam<int> {};

TEST_P(Groups, HoldInEveryMethodAndInTheBound) {
  const Offer offer(GetParam());
  const double best = offer.best_lambda(offer.limit());
  for (const std::string method :
       {"fast", "greedy", "refine", "optimum", "random", "degree", "k-center"}) {
    if (offer.kind == Offer::Kind::lines && (method == "degree" || method == "k-center")) continue;
    SCOPED_TRACE(method);
    Options options = offer.options;
    options.method = method;
    options.certify = method == "fast";
    const Result result = offer.run(options);
    const Offer::Rows rows = offer.rows_of(result);
    EXPECT_LE(offer.cost(rows), offer.limit());
    EXPECT_NEAR(result.lambda_final / offer.lambda(rows), 1, 2e-6);
    EXPECT_TRUE(method != "optimum" || result.lambda_final > best * (1 - 4e-6));
    EXPECT_TRUE(!options.certify || result.upper_bound.value() > best * (1 - 1e-9));
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, Groups, testing::Range(0, 16));

// By duality, the relaxed knapsack is worth the least, over all prices of money, of what the
// budget fetches plus each group's best profit.
double dual_value(const std::vector<graph::PricedNode>& nodes, double budget) {
  const auto at_price = [&](double price) {
    std::map<graph::Group, double> profits;
    double sum = price * budget;
    for (const auto& [address, cost, worth, group] : nodes) {
      const double profit = std::max(0.0, worth - price * cost);
      sum += group == graph::kNoGroup ? profit : std::max(0.0, profit - profits[group]);
      profits[group] = std::max(profits[group], profit);
    }
    return sum;
  };
  double low = 0;
  double high = 100;
  for (int round = 0; round < 100; ++round) {
    const double third = (high - low) / 3;
    at_price(low + third) < at_price(high - third) ? high -= third : low += third;
  }
  return at_price(low);
}

TEST(Knapsack, IsTheLinearProgramWithOneOfEachGroup) {
  Sketch path;
  path.path(0, 30);
  const Network network = to_network(path);
  const graph::GroundedGraph grounded(detail::Access::state(network).network,
                                      std::vector<graph::Key>{0});
  for (int seed = 0; seed < 20; ++seed) {
    std::vector<graph::PricedNode> mine;
    for (LocalIndex node = 0; node < grounded.graph().owned(); ++node) {
      Random random(100 * grounded.graph().keys()[node] + seed);
      if (!grounded.is_follower(node)) continue;
      mine.push_back({{world().rank(), node},
                      static_cast<double>(draw(random, 7)),
                      static_cast<double>(1 + draw(random, 20)),
                      static_cast<graph::Group>(draw(random, 6)) << 61U});
    }
    const moves::Candidates candidates(
        grounded, {moves::Question::leaders},
        {.nodes = mine, .has_costs = true, .has_gains = true, .has_groups = true});
    const std::vector<graph::PricedNode> all = world().gather_everywhere(mine);
    const auto worth = [&](LocalIndex node, LocalIndex /*earlier*/) {
      return candidates.weight(node);
    };
    moves::Limits limits{.moves = 30, .budget = 6.5 + seed};
    const moves::Packing packing = moves::pack({candidates, limits}, worth);
    EXPECT_NEAR(packing.value, dual_value(all, *limits.budget), 1e-7);

    std::map<graph::Group, double> parts;
    double value = 0;
    double cost = 0;
    for (const moves::Item& item : packing.items) {
      const graph::PricedNode& node =
          *std::ranges::find(all, item.candidate, &graph::PricedNode::address);
      value += item.part * node.weight;
      cost += item.part * node.cost;
      EXPECT_TRUE(node.group == graph::kNoGroup || (parts[node.group] += item.part) < 1 + 1e-12);
    }
    EXPECT_NEAR(value, packing.value, 1e-9);
    EXPECT_LT(cost, *limits.budget + 1e-9);

    limits.budgets_of_bounds.assign(31, 4.5);
    EXPECT_NEAR(moves::largest_sums({candidates, limits}, worth).back(), dual_value(all, 4.5),
                1e-7);
  }
}

class Lists : public testing::Test {
 protected:
  [[nodiscard]] Result with_lines(const std::string& text, Options options) const {
    options.candidate_edges = GivenEdges{.file = folder.write("lines.csv", text)};
    return solve(network, {.labels = {"a"}}, options);
  }
  [[nodiscard]] Result with_nodes(const std::string& text, Options options) const {
    options.candidates = GivenNodes{.file = folder.write("nodes.csv", text)};
    return leaders(network, {.labels = {"a"}}, options);
  }

  Folder folder;
  Network network = read_text("a b\nb c\nc d\nd e\ne f\n");
  std::string corridors =
      "source,target,weight,Group,Name\na,f,1,east,single\nf,a,2,east,\"=double, new\"\n"
      "a,c,1,,007\na,c,1,,008\n";
};

TEST_F(Lists, NamesStayTextAndReadBack) {
  const Result result = with_lines(corridors, {.k = 3, .method = "greedy"});
  const std::string plan = to_csv(result);
  EXPECT_EQ(plan, "source,target,weight,name\na,f,2,\"'=double, new\"\na,c,1,007\na,c,1,008\n");
  EXPECT_THAT(to_json(result), HasSubstr(R"("name": "007")"));
  const Result again =
      evaluate(network, {.labels = {"a"}}, {.edges = {.file = folder.write("plan.csv", plan)}});
  EXPECT_EQ(to_csv(again), plan);
}

TEST_F(Lists, ACheckpointKeepsTheGroups) {
  const std::string saved = folder.path("saved");
  EXPECT_EQ(with_lines(corridors, {.k = 1, .checkpoint = saved}).added.at(0).weight, 2);
  const Result resumed = with_lines(corridors, {.k = 3, .checkpoint = saved});
  EXPECT_EQ(resumed.resumed_edges, 1);
  EXPECT_EQ(std::ranges::count(resumed.added, "f", &AddedEdge::target), 1);
  corridors.replace(corridors.find("east"), 4, "west");
  expect_error(ErrorKind::usage, "other candidates",
               [&] { std::ignore = with_lines(corridors, {.k = 3, .checkpoint = saved}); });
}

TEST_F(Lists, EachNodeHasItsOwnGain) {
  const Result result =
      with_nodes("bus,gain,name\nf,0.01,weak\nd,5,strong\n", {.k = 1, .method = "fast"});
  EXPECT_EQ(to_csv(result), "node,gain,name\na,,\nd,5,strong\n");
  const Result back = evaluate(network, {.file = folder.write("leaders.csv", to_csv(result))});
  EXPECT_THAT(back.grounded, ElementsAre("a", "d"));
  EXPECT_THAT(back.input.notes, ElementsAre(HasSubstr("the gains in")));
}

TEST_F(Lists, WhatCannotBeMeantIsRefused) {
  const auto refuses_nodes = [&](ErrorKind kind, const char* text, const char* part) {
    expect_error(kind, part, [&] { std::ignore = with_nodes(text, {.k = 1}); });
  };
  refuses_nodes(ErrorKind::usage, "node,gain\nc,1\nd,1\nc,2\n", "line 4: a node is listed again");
  refuses_nodes(ErrorKind::usage, "node,gain\nc,1\nd,0\n", "line 3: the gain of 'd' is 0");
  refuses_nodes(ErrorKind::input_output, "node,gain\nc,1\nd,\n", "line 3: the gain is missing");
  refuses_nodes(ErrorKind::input_output, "node,group\nc,x\nd,NA\n", "'NA' may mean none");
  expect_error(ErrorKind::usage, "one candidate of each group only 3",
               [&] { std::ignore = with_lines(corridors, {.k = 4}); });
  expect_error(ErrorKind::usage, "--any-edge cannot tell the weight", [&] {
    std::ignore = solve(network, {.labels = {"a"}},
                        {.k = 1,
                         .candidates = GivenNodes{.labels = {"c", "e"}, .gains = {1, 2}},
                         .any_edge = true});
  });
}

// The strong line to x rules out the only line to y.
TEST_F(Lists, OptimumJoinsAllPartsWhereAGroupMisleadsTheOthers) {
  network = read_text("a b\nx x2\ny y2\n");
  const Result result = with_lines("source,target,weight,group\na,x,9,g\na,y,0.1,g\nb,x,0.1,\n",
                                   {.k = 2, .method = "optimum", .all_components = true});
  EXPECT_GT(result.lambda_final, 0);
}

TEST_F(Lists, BusNamesGoWithTheResult) {
  network = read_text(
      "function mpc = three\nmpc.bus = [1 3; 2 1; 7 1];\n"
      "mpc.branch = [1 2 0 1 0 0 0 0 0 0 1; 2 7 0 1 0 0 0 0 0 0 1];\n"
      "mpc.bus_name = {\n'O''Hare % 1'; % the first\n'Mill';\n\"007\";\n};\n",
      "three.m");
  const Result result = solve(network, {.labels = {"1"}}, {.k = 1});
  EXPECT_THAT(result.node_names, ElementsAre(std::pair("1", "O'Hare % 1"), std::pair("7", "007")));
  EXPECT_EQ(to_csv(result),
            "source,target,weight,source_name,target_name\n1,7,1,\"O'Hare % 1\",007\n");
}

}  // namespace
}  // namespace groundwire::test
