// Listed and priced candidates against brute force.
#include <bit>
#include <cmath>

#include "methods/brute_force.hpp"

namespace groundwire::test {
namespace {

using Line = GivenEdges::Item;
using testing::HasSubstr;

const std::vector<std::string> kLineMethods = {"fast", "greedy", "refine", "optimum"};

struct Tender {
  Sketch sketch;
  std::vector<Id> grounded;
  std::vector<Line> lines;
  Options options;

  void offer(Id source, Id target, double weight, double cost) {
    lines.push_back({std::to_string(source), std::to_string(target), weight, cost});
  }

  [[nodiscard]] double lambda_with(const std::vector<Line>& chosen) const {
    DenseSystem dense(sketch, grounded);
    for (const Line& line : chosen) {
      const Id source = std::stoll(line.source);
      const Id target = std::stoll(line.target);
      dense.add(source, target, dense.weight(source, target) + *line.weight);
    }
    const double lambda = dense.spectrum().lowest;
    return lambda < 1e-11 ? 0 : lambda;
  }

  /// Calls `visit(cost, λ)` for each design within the limits.
  template <class Visit>
  void for_each_design(const Visit& visit) const {
    for (unsigned mask = 0; mask < 1U << lines.size(); ++mask) {
      std::vector<Line> chosen;
      double cost = 0;
      for (std::size_t line = 0; line < lines.size(); ++line) {
        if ((mask >> line & 1U) != 0) cost += *chosen.emplace_back(lines[line]).cost;
      }
      if (cost <= options.budget.value_or(cost) && (!options.k || std::popcount(mask) <= options.k))
        visit(cost, lambda_with(chosen));
    }
  }

  [[nodiscard]] double best() const {
    double best = 0;
    if (world().is_root())
      for_each_design([&](double, double lambda) { best = std::max(best, lambda); });
    return world().broadcast(best);
  }

  /// Each edge must be on offer, within the limits and with the right λ.
  [[nodiscard]] Result solved(const std::string& method) const {
    Options own = options;
    own.method = method;
    own.candidate_edges = GivenEdges{lines};
    Result result = solve(to_network(sketch), ground(grounded), own);
    std::vector<Line> left = lines;
    std::vector<Line> chosen;
    double cost = 0;
    for (const AddedEdge& edge : result.added) {
      const auto line = std::ranges::find_if(left, [&](const Line& other) {
        return std::minmax(other.source, other.target) == std::minmax(edge.source, edge.target) &&
               other.weight == edge.weight && other.cost == edge.cost;
      });
      if (line == left.end()) {
        ADD_FAILURE() << edge.source << ',' << edge.target << " is not on offer";
        break;
      }
      cost += *chosen.emplace_back(*line).cost;
      left.erase(line);
      EXPECT_NEAR(edge.lambda, lambda_with(chosen), 1.1e-3 * edge.lambda);
    }
    EXPECT_NEAR(result.lambda_final, lambda_with(chosen), 1.1e-6 * result.lambda_final);
    EXPECT_EQ(result.cost, cost);
    EXPECT_LE(cost, options.budget.value_or(cost));
    EXPECT_TRUE(!options.k || std::ssize(chosen) <= options.k);
    return result;
  }
};

// Between followers, to a grounded node, on an existing edge, and several for one pair.
Tender random_tender(int seed, Id nodes) {
  Random random(seed);
  Tender tender{random_graph(random, nodes), {0}, {}, {.certify = true}};
  weigh(tender.sketch, random, 2);
  const auto follower = [&] { return 1 + draw(random, tender.sketch.nodes - 1); };
  const auto offer = [&](Id source, Id target) {
    if (source == target) return;
    tender.offer(source, target, std::ldexp(1, static_cast<int>(draw(random, 7)) - 3),
                 static_cast<double>(draw(random, 20)) / 2);
  };
  const Edge old = tender.sketch.edges.back();
  offer(old.source, old.target);
  offer(follower(), 0);
  offer(0, follower());
  const Id twice = follower();
  offer(1, twice);
  offer(twice, 1);
  while (tender.lines.size() < 7) offer(follower(), follower());
  tender.lines.push_back(tender.lines.back());
  if (seed % 3 != 0) tender.options.budget = 6 + seed % 13;
  if (seed % 3 != 1) tender.options.k = 1 + seed % 4;
  return tender;
}

void expect_bracketed(const Tender& tender) {
  const double best = tender.best();
  double fast = 0;
  for (const std::string& method : kLineMethods) {
    SCOPED_TRACE(method);
    const Result result = tender.solved(method);
    EXPECT_GE(result.upper_bound.value(), best * (1 - 1e-10));
    EXPECT_LE(result.lambda_lower.value(), best);
    EXPECT_EQ(result.lambda_final > 0, best > 0);
    if (method == "fast") fast = result.lambda_final;
    EXPECT_GE(result.lambda_final, (method == "optimum"  ? best
                                    : method == "refine" ? fast
                                                         : 0) *
                                       (1 - 4e-6));
  }
}

TEST(Lines, GetPastARepeatedEigenvalue) {
  Tender tender{{}, {0}, {}, {.certify = true, .budget = 4}};
  const Id first = tender.sketch.path(0, 4);
  const Id second = tender.sketch.path(0, 4);
  tender.offer(first, second, 5, 1);
  tender.offer(0, first, 1, 2);
  tender.offer(0, second, 1, 2);
  tender.offer(1, 3, 1, 1);
  expect_bracketed(tender);
  EXPECT_EQ(tender.solved("refine").added.size(), 2);
}

TEST(Lines, ABudgetThatBuysNothingSaysWhyAndOneSpentExactlyIsEnough) {
  Tender tender{{}, {0}, {}, {.certify = true}};
  tender.sketch.path(0, 5);
  tender.offer(0, 5, 1, 0.1);
  tender.offer(1, 4, 1, 0.2);
  for (const std::string& method : kLineMethods) {
    Options options{.method = method,
                    .certify = true,
                    .candidate_edges = GivenEdges{tender.lines},
                    .budget = 0.05};
    std::string notices;
    const Result none = solve(to_network(tender.sketch), ground({0}), options,
                              {.notice = [&](const std::string& text) { notices += text; }});
    EXPECT_TRUE(none.added.empty() && none.cost == 0.0);
    EXPECT_THAT(notices, HasSubstr("the cheapest candidate costs 0.1"));
    EXPECT_NEAR(none.upper_bound.value() / none.lambda_final, 1, 1e-5);
    options.budget = 0.3;
    EXPECT_EQ(solve(to_network(tender.sketch), ground({0}), options).added.size(), 2);
  }
}

TEST(Lines, AStoppedRunGoesOnToTheSameDesign) {
  const Tuned tuned({.seconds_between_reports = 1000});
  const Tender tender = random_tender(7, 20);
  const Network network = to_network(tender.sketch);
  const Folder folder;
  for (const char* method : {"fast", "refine"}) {
    Options options{.method = method, .candidate_edges = GivenEdges{tender.lines}, .budget = 25};
    const Result whole = solve(network, ground({0}), options);
    options.checkpoint = folder.path(method);
    int questions = 0;
    const Result part =
        solve(network, ground({0}), options, {.cancel = [&] { return ++questions > 1; }});
    const Result rest = solve(network, ground({0}), options);
    EXPECT_TRUE(part.cancelled && rest.resumed_edges > 0);
    EXPECT_NEAR(rest.lambda_final / whole.lambda_final, 1, 1e-5);
    options.budget = *rest.cost / 2;
    expect_error(ErrorKind::usage, "but the budget is",
                 [&] { std::ignore = solve(network, ground({0}), options); });
    options.candidate_edges->list[0].cost = 3.25;
    expect_error(ErrorKind::usage, "other candidates",
                 [&] { std::ignore = solve(network, ground({0}), options); });
  }
}

TEST(Lines, AreComparedByTheMethodsThatCanChooseThem) {
  const Tender tender = random_tender(1, 12);
  const Comparison comparison =
      compare(to_network(tender.sketch), ground({0}),
              {.candidate_edges = GivenEdges{tender.lines}, .budget = 15});
  ASSERT_EQ(comparison.runs.size(), kLineMethods.size() + 1);  // With random.
  EXPECT_THAT(comparison.left_out.front().reason, HasSubstr("cannot choose among edges"));
  for (const Comparison::Run& run : comparison.runs)
    EXPECT_EQ(run.curve.back().cost, run.result.cost);
}

TEST(AllComponents, AreJoinedFirstByEveryMethod) {
  Sketch sketch;
  sketch.grid(0, 3);
  const Id island = sketch.node();
  const Id end = sketch.path(island, 2);
  const Id lone = sketch.node();
  sketch.join(lone, lone);
  for (const std::string& method : method_names()) {
    SCOPED_TRACE(method);
    const Result result =
        solve(to_network(sketch), ground({0}),
              {.k = 2, .method = method, .certify = true, .all_components = true});
    EXPECT_THAT(
        targets_of(result),
        testing::UnorderedElementsAre(lone, testing::AllOf(testing::Ge(island), testing::Le(end))));
    DenseSystem dense(sketch, {0});
    for (const Id target : targets_of(result)) dense.add(0, target);
    EXPECT_TRUE(result.lambda_initial == 0 && result.added[0].lambda == 0);
    EXPECT_NEAR(result.lambda_final / dense.lambda(), 1, 1e-6);
    EXPECT_GE(result.upper_bound, result.lambda_final);
  }
}

TEST(AnyEdge, RefineNeverEndsBelowTheRunWithoutIt) {
  const Tuned tuned({.most_any_edge_nodes = 10});
  for (int seed = 0; seed < 3; ++seed) {
    Random random(seed);
    const Sketch sketch = random_graph(random, 25);
    const Result without = solve_and_check(sketch, {0}, {.k = 4, .method = "refine", .sweeps = 3});
    EXPECT_GE(
        solve_and_check(sketch, {0}, {.k = 4, .method = "refine", .any_edge = true, .sweeps = 3})
            .lambda_final,
        without.lambda_final * (1 - 1e-9));
  }
  Sketch path;
  path.path(0, 12);
  Result beyond = solve(to_network(path), ground({0}), {.k = 14, .any_edge = true});
  beyond.method = "any";
  expect_right(path, beyond);
  EXPECT_EQ(beyond.added.size(), 14);
}

TEST(Optimum, SaysAtOnceThatATargetIsOutOfReach) {
  expect_error(ErrorKind::usage, "out of reach", [] {
    std::ignore = solve(Network::read(session(), "gen:road:400"), ground({0}),
                        {.k = 10, .method = "optimum", .target = 1});
  });
}

}  // namespace
}  // namespace groundwire::test
