// The trace's values, designs and bounds against a dense inverse and brute force.
#include <fmt/format.h>

#include <array>

#include "support/property.hpp"
#include "trace/reference.hpp"

namespace groundwire::test {
namespace {

constexpr std::array kAsks = {Ask::edges, Ask::leaders,          Ask::first_leaders, Ask::pinned,
                              Ask::lines, Ask::ungrounded_lines, Ask::ungrounded_any};
constexpr double kAbove = 1 + 3e-6;

// Even a small graph then has eliminated nodes beside its core.
constexpr Tuning kDeep{.least_core_rows = 2, .mass_ratio_limit = 1e6};

// The questions take turns.
void check_each_ask(const std::string& family, int rounds,
                    const std::function<std::string(Random&, Ask)>& check) {
  std::size_t turn = 0;
  check_property(family, rounds * static_cast<int>(kAsks.size()),
                 [&](Random& random) { return check(random, kAsks.at(turn++ % kAsks.size())); });
}

std::string find_fault_of_greedy(const TraceCase& drawn) {
  const Result result = drawn.run("greedy");
  if (result.confirmed_to > 1e-6) return "the trace is not exact";
  DenseDesign made;
  for (const DenseMove& move : design_of(result)) {
    const double least = drawn.least_trace_after(made);
    made.push_back(move);
    if (drawn.trace(made) > least * kAbove)
      return fmt::format("move {} leaves {}, and another {}", made.size(), drawn.trace(made),
                         least);
  }
  return drawn.find_fault(result);
}

std::string find_fault_of_searches(TraceCase drawn) {
  const double least = drawn.least_trace();
  const Result optimum = drawn.run("optimum");
  if (optimum.trace_final > least * kAbove)
    return fmt::format("optimum has {}, and brute force {}", optimum.trace_final.value_or(0),
                       least);
  drawn.options.certify = true;
  const Result refined = drawn.run("refine");
  if (!refined.lower_bound) return "there is no bound";
  if (refined.lower_bound > least)
    return fmt::format("the bound {} is above the optimum {}", refined.lower_bound.value_or(0),
                       least);
  return drawn.find_fault(optimum) + drawn.find_fault(refined);
}

TEST(Trace, GreedyTakesTheBestMove) {
  const Tuned tuned(kDeep);
  check_each_ask("greedy", 4, [](Random& random, Ask ask) {
    TraceCase drawn(random, ask, ask == Ask::ungrounded_any ? 8 : 20);
    drawn.set_k(4);
    return find_fault_of_greedy(drawn);
  });
}

TEST(Trace, GreedyIsExactWithUnevenWeightsAndMasses) {
  const Tuned tuned(kDeep);
  check_each_ask("uneven greedy", 8, [](Random& random, Ask ask) {
    TraceCase drawn(random, ask, ask == Ask::ungrounded_any ? 8 : 16, /*orders=*/8);
    drawn.draw_masses(random, /*orders=*/8);
    drawn.set_k(4);
    return find_fault_of_greedy(drawn);
  });
}

// The first leader takes all but a billionth off the trace, wherever it is.
TEST(Trace, GreedyTellsMovesApartThatGainNearlyAll) {
  Sketch path;
  path.path(0, 9);
  path.edges.front().weight = 1e-9;
  const Result result =
      leaders(to_network(path), ground({0}), {.k = 1, .method = "greedy", .objective = "trace"});
  EXPECT_NEAR(result.trace_final.value_or(0), 20, 1e-6);
}

TEST(Trace, IsRightInTheDenseBlocksOfAFactor) {
  Random random(1);
  TraceCase drawn(random, Ask::first_leaders, 10);
  drawn.sketch.clique(0, 30);
  drawn.masses.resize(drawn.sketch.nodes);
  drawn.draw_masses(random, 2);
  EXPECT_EQ(find_fault_of_greedy(drawn), "");
}

TEST(Trace, OptimumAndTheBoundAgreeWithBruteForce) {
  const Tuned tuned(kDeep);
  check_each_ask("optimum", 4, [](Random& random, Ask ask) {
    TraceCase drawn(random, ask, ask == Ask::ungrounded_any ? 6 : 10, /*orders=*/2);
    if (draw(random, 2) == 0) drawn.draw_masses(random, 3);
    drawn.set_k(ask == Ask::ungrounded_any ? 1 + draw(random, 2) : 1 + draw(random, 3));
    return find_fault_of_searches(drawn);
  });
}

TEST(Trace, KeepsToABudget) {
  check_each_ask("budgets", 2, [](Random& random, Ask ask) {
    TraceCase drawn(random, ask == Ask::ungrounded_any ? Ask::lines : ask, 10);
    drawn.draw_prices(random);
    return drawn.run("fast").cost > drawn.options.budget ? "over budget"
                                                         : find_fault_of_searches(drawn);
  });
}

TEST(Trace, JoinsANetworkInPieces) {
  check_each_ask("pieces", 1, [](Random& random, Ask ask) {
    TraceCase drawn(random, ask == Ask::ungrounded_any ? Ask::ungrounded_lines : ask, 8);
    for (int piece = 0; piece < 2; ++piece) {
      const Id first = drawn.sketch.node();
      for (Id node = first, last = drawn.sketch.path(first, 2); node <= last; ++node) {
        const Id source = drawn.has_leaders() ? node : ask == Ask::edges ? drawn.grounded[0] : 1;
        drawn.candidates.push_back(
            {source, node, drawn.has_leaders() ? drawn.candidates[0].weight : 1});
        if (drawn.options.candidate_edges)
          drawn.options.candidate_edges->list.push_back({"1", std::to_string(node)});
      }
    }
    drawn.masses.resize(drawn.sketch.nodes, 1);
    drawn.options.all_components = true;
    drawn.set_k(3);
    return find_fault_of_searches(drawn);
  });
}

TEST(Trace, RefineImprovesOnGreedy) {
  int better = 0;
  for (int seed = 0; seed < 6; ++seed) {
    Random random(seed);
    TraceCase drawn(random, seed % 2 == 0 ? Ask::first_leaders : Ask::edges, 50);
    drawn.set_k(4);
    const Result refined = drawn.run("refine");
    const double greedy = drawn.run("greedy").trace_final.value_or(0);
    EXPECT_EQ(drawn.find_fault(refined), "");
    EXPECT_LE(refined.trace_final, greedy * kAbove);
    better += refined.trace_final < greedy / kAbove ? 1 : 0;
  }
  EXPECT_GE(better, 2);
}

TEST(Trace, TriesTheLinksThatTheFactorHasNoRoomFor) {
  const Tuned tuned({.most_any_edge_nodes = 2});
  for (const Ask ask : {Ask::lines, Ask::ungrounded_lines}) {
    Random random(2);
    TraceCase drawn(random, ask, 30);
    drawn.set_k(4);
    const Result result = drawn.run("refine");
    EXPECT_LE(result.confirmed_to, 1e-6);
    EXPECT_EQ(drawn.find_fault(result), "");
    EXPECT_LE(result.trace_final, 1.03 * drawn.least_trace());
  }
}

TEST(Trace, FindsGoodLinksAmongTooManyToList) {
  const Tuned tuned({.most_any_edge_nodes = 4});
  Random random(3);
  TraceCase drawn(random, Ask::ungrounded_any, 16);
  drawn.options.certify = true;
  const Result result = drawn.run("refine");
  EXPECT_EQ(drawn.find_fault(result), "");
  EXPECT_LE(result.trace_final, kAbove * drawn.least_trace_after({design_of(result).at(0)}));
  EXPECT_THAT(result.lower_bound.value_or(0),
              testing::AllOf(testing::Gt(0), testing::Lt(result.trace_final)));
}

TEST(Trace, StatesTheErrorOfItsSamples) {
  const Tuned tuned({.most_gathered_rows = 0});
  check_each_ask("samples", 1, [](Random& random, Ask ask) -> std::string {
    TraceCase drawn(random, ask == Ask::ungrounded_any ? Ask::leaders : ask, 40);
    if (draw(random, 2) == 0) drawn.draw_masses(random, 2);
    drawn.options.certify = true;
    const Result result = drawn.run("refine");
    if (result.confirmed_to < 1e-4 || result.confirmed_to > 0.1)
      return fmt::format("the error is {}", result.confirmed_to);
    if (result.caveats.empty()) return "no caveat tells of the samples";
    if (result.lower_bound.value_or(0) <= 0) return "there is no bound";
    const double exact = drawn.trace(design_of(result));
    if (result.lower_bound > exact) return "the bound is false";
    if (exact > 1.1 * drawn.least_trace_after({design_of(result).front()})) return "a poor design";
    return drawn.find_fault(result);
  });
}

}  // namespace
}  // namespace groundwire::test
