#include <fmt/format.h>

#include "outages/brute_force.hpp"
#include "support/property.hpp"

namespace groundwire::test {
namespace {

// A choice of k from a few offers. For leaders, an offer's target is the node.
struct Choice {
  enum class Kind { lines, edges, leaders };

  Grid grid;
  Kind kind = Kind::lines;
  std::vector<Edge> offers{};
  Id k = 2;

  [[nodiscard]] double value_of(const std::vector<Edge>& taken) const {
    Grid built = grid;
    std::vector<std::size_t> failing = grid.failing();
    for (const Edge& offer : taken) {
      if (kind == Kind::leaders) {
        built.grounded.push_back(offer.target);
        continue;
      }
      if (!grid.listed) failing.push_back(built.circuits.size());
      built.circuits.push_back(offer);
    }
    return least_lambda(built, failing);
  }

  [[nodiscard]] double best_value() const {
    const bool takes_fewer = grid.is_directed && kind == Kind::lines;
    double best = 0;
    for (unsigned set = 0; set < 1U << offers.size(); ++set) {
      if (std::popcount(set) > k || (std::popcount(set) < k && !takes_fewer)) continue;
      std::vector<Edge> taken;
      for (std::size_t offer = 0; offer < offers.size(); ++offer) {
        if ((set >> offer & 1U) != 0) taken.push_back(offers[offer]);
      }
      best = std::max(best, value_of(taken));
    }
    return best;
  }

  [[nodiscard]] Result run(const std::string& method) const {
    Options options = grid.options();
    options.k = k;
    options.method = method;
    options.certify = method == "refine";
    options.objective = "worst-outage";
    if (kind == Kind::edges) options.max_per_node = 1;
    kind == Kind::lines ? void(options.candidate_edges.emplace())
                        : void(options.candidates.emplace());
    for (const Edge& offer : offers) {
      kind == Kind::lines ? options.candidate_edges->list.push_back(item_of(offer))
                          : options.candidates->labels.push_back(std::to_string(offer.target));
    }
    return (kind == Kind::leaders ? leaders : solve)(grid.network(), ground(grid.grounded), options,
                                                     {});
  }

  [[nodiscard]] std::string check(const std::string& method, double best) const {
    const Result result = run(method);
    std::vector<Edge> taken;
    for (const AddedEdge& edge : result.added) taken.push_back(edge_of(edge));
    for (const Leader& leader : result.leaders.value_or(std::vector<Leader>()))
      taken.push_back({0, std::stoll(leader.node)});
    const double value = value_of(taken);
    const auto fault = [&](std::string_view what, double found, double exact) {
      return fmt::format("{}: {} is {}, against {}; ", method, what, found, exact);
    };
    if (!is_near(result.lambda_final, value)) return fault("the value", result.lambda_final, value);
    if (!is_near(result.lambda_initial, value_of({})))
      return fault("the first value", result.lambda_initial, value_of({}));
    if ((method == "optimum" && value < best * (1 - 1e-5)) || (value == 0 && best > 0))
      return fault("the design", value, best);
    if (method == "refine" && !grid.is_directed && !result.upper_bound) return "no bound";
    if (result.upper_bound.value_or(best) < best * (1 - 1e-9))
      return fault("the bound", result.upper_bound.value_or(0), best);
    if (result.lambda_lower.value_or(0) > value)
      return fault("the lower bound", result.lambda_lower.value_or(0), value);
    return {};
  }
};

bool is_absent_from_ground(const Grid& grid, Id node) {
  return std::ranges::none_of(grid.circuits, [&](const Edge& circuit) {
    return std::min(circuit.source, circuit.target) == 0 && circuit.source + circuit.target == node;
  });
}

Choice random_choice(Random& random, bool is_directed) {
  using Kind = Choice::Kind;
  const bool has_masses = draw(random, 3) == 0;
  Choice choice{random_grid(random, 9 + draw(random, 5), is_directed, has_masses),
                static_cast<Kind>(draw(random, 3))};
  Grid& grid = choice.grid;
  const auto is_follower = [&](Id node) { return std::ranges::count(grid.grounded, node) == 0; };
  if (choice.kind == Kind::leaders && draw(random, 2) == 0) grid.gain = 1.5;
  if (choice.kind == Kind::leaders && !is_directed && draw(random, 2) == 0) grid.grounded.clear();
  for (Id node = grid.nodes - 1; node > 0 && choice.offers.size() < 6; --node) {
    if (!is_follower(node)) continue;
    if (choice.kind == Kind::lines) {
      choice.offers.push_back(
          {draw(random, node), node, 0.3 + static_cast<double>(draw(random, 3))});
    } else if (choice.kind == Kind::leaders || is_absent_from_ground(grid, node)) {
      choice.offers.push_back({0, node});
    }
  }
  choice.k = std::min(1 + draw(random, 3), std::ssize(choice.offers));
  if (draw(random, 3) == 0 && !(is_directed && choice.kind == Kind::lines)) {
    for (Edge& circuit : grid.circuits) circuit.weight = 1;
    grid.listed.emplace();
    for (Id row = 0; row < 4; ++row)
      grid.listed->push_back(draw(random, std::ssize(grid.circuits)));
  }
  return choice;
}

std::string check_random_choice(Random& random, bool is_directed) {
  const Choice choice = random_choice(random, is_directed);
  const double best = choice.best_value();
  std::string faults;
  for (const char* method : {"fast", "greedy", "refine", "optimum"})
    faults += choice.check(method, best);
  return faults;
}

TEST(WorstOutage, DesignsOfEdgesAgreeWithBruteForce) {
  check_property("worst outage of edges", 24,
                 [](Random& random) { return check_random_choice(random, false); });
}

TEST(WorstOutage, DesignsOfArcsAgreeWithBruteForce) {
  check_property("worst outage of arcs", 8,
                 [](Random& random) { return check_random_choice(random, true); });
}

// Three feeders of two edges each, from the node 0.
Options options_for_feeders() {
  return {.candidate_edges = GivenEdges{.list = {{"2", "4", 1, 3},
                                                 {"0", "6", 1, 3},
                                                 {"0", "2", 9, 2},
                                                 {"1", "3", 9, 1},
                                                 {"0", "4", 9, 4}}},
          .objective = "worst-outage",
          .outage_edges = GivenEdges{.list = {{"1", "2"}, {"3", "4"}, {"5", "6"}, {"0", "1"}}}};
}

TEST(WorstOutage, BacksBridgesUpFirst) {
  const Network network = read_text("0 1\n1 2\n0 3\n3 4\n0 5\n5 6\n");
  Options options = options_for_feeders();
  for (const char* method : {"fast", "greedy", "refine"}) {
    options.method = method;
    options.budget = 6;
    const Result result = solve(network, ground({0}), options);
    EXPECT_EQ(result.lambda_initial, 0);
    EXPECT_GT(result.lambda_final, 0) << method;
    EXPECT_EQ(result.cost, 6);
    options.budget = 5;
    const Result poor = solve(network, ground({0}), options);
    EXPECT_EQ(poor.lambda_final, 0);
    EXPECT_GT(poor.worst_outage.value_or(Outage()).cut_off, 0);
    EXPECT_THAT(poor.caveats, testing::ElementsAre(testing::HasSubstr("has no backup")));
  }
}

TEST(WorstOutage, TheFirstLeaderGoesBehindABridge) {
  const Network network = read_text("0 1\n1 2\n1 3\n1 4\n2 3\n3 4\n4 5\n");
  const Result result = leaders(network, {},
                                {.k = 2,
                                 .method = "fast",
                                 .objective = "worst-outage",
                                 .outage_edges = GivenEdges{.list = {{"0", "1"}, {"4", "5"}}}});
  EXPECT_GT(result.lambda_final, 0);
}

TEST(WorstOutage, APartThatIsJoinedNeedsTwoNewEdges) {
  const Network network = read_text("0 1\n1 2\n2 0\n3 4\n4 5\n5 3\n");
  Options options{.k = 1, .all_components = true, .objective = "worst-outage"};
  const Result once = solve(network, ground({0}), options);
  EXPECT_EQ(once.lambda_final, 0);
  EXPECT_EQ(once.worst_outage.value_or(Outage()).cut_off, 3);
  options.k = 2;
  EXPECT_GT(solve(network, ground({0}), options).lambda_final, 0);
}

TEST(WorstOutage, EvaluateAndOutagesConfirmADesign) {
  const Network network = Network::read(session(), "gen:road:400");
  const Grounding grounding{.random_count = 2};
  const Result fast = solve(network, grounding, {.k = 4, .objective = "worst-outage"});
  const Result design = solve(
      network, grounding, {.k = 4, .method = "refine", .sweeps = 3, .objective = "worst-outage"});
  EXPECT_GE(design.lambda_final, fast.lambda_final);
  Options options;
  for (const AddedEdge& edge : design.added)
    options.edges.list.push_back({edge.source, edge.target, edge.weight});
  const Result ranked = outages(network, grounding, options);
  EXPECT_PRED2(is_near, ranked.outages.value_or(OutageRanking()).worst.at(0).lambda,
               design.lambda_final);
  EXPECT_PRED2(is_near, ranked.lambda_final, design.lambda_intact.value_or(0));
  options.objective = "worst-outage";
  EXPECT_PRED2(is_near, evaluate(network, grounding, options).lambda_final, design.lambda_final);
  EXPECT_THAT(to_text(design), testing::HasSubstr("The worst outage is that of the circuit"));
  EXPECT_THAT(to_text(design), testing::HasSubstr("had at first do not count as outages"));
  EXPECT_THAT(to_json(design), testing::HasSubstr("\"worst_outage\": {"));
}

TEST(WorstOutage, RefineFindsTheBestFirstLeader) {
  const Network network = Network::read(session(), "gen:road:20");
  const double best =
      leaders(network, {}, {.k = 1, .method = "optimum", .objective = "worst-outage"}).lambda_final;
  Options options{.k = 1, .objective = "worst-outage"};
  EXPECT_GT(leaders(network, {}, options).lambda_final, 0.99 * best);
  options.k = 2;
  options.frontier = 2;
  EXPECT_GT(leaders(network, {}, options).frontier.at(0).lambda, 0.99 * best);
}

TEST(WorstOutage, EachBaselineHasItsValue) {
  Random random(3);
  Choice choice{random_grid(random, 12, false, false), Choice::Kind::leaders};
  for (Id node = 1; node < 12; ++node) choice.offers.push_back({0, node});
  choice.grid.grounded = {0};
  for (const std::string& method : method_names()) EXPECT_EQ(choice.check(method, 0), "");
}

TEST(WorstOutage, ACheckpointIsForItsOwnCircuits) {
  const Folder folder;
  const Network network = read_text("0 1\n1 2\n2 3\n3 4\n4 0\n");
  Options options{.k = 1, .checkpoint = folder.path("run"), .objective = "worst-outage"};
  std::ignore = solve(network, ground({0}), options);
  options.k = 2;
  EXPECT_EQ(solve(network, ground({0}), options).resumed_edges, 1);
  options.outage_edges = GivenEdges{.list = {{"0", "1"}}};
  expect_error(ErrorKind::usage, "this checkpoint is of",
               [&] { std::ignore = solve(network, ground({0}), options); });
}

}  // namespace
}  // namespace groundwire::test
