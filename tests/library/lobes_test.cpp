// Lobes are parts of a network that meet only at the grounded node, or hardly at all. A move can
// lift one lobe above another that the warm start does not touch, and a list of candidates can
// make the next move hide that again. Each step's λ must be right all the same.
#include <cmath>

#include "support/dense.hpp"
#include "support/property.hpp"

namespace groundwire::test {
namespace {

// Hangs a square grid on node 0 by its centre, and returns its first node.
Id add_lobe(Sketch& sketch, Id side, double weight) {
  const Id first = sketch.nodes;
  for (Id place = 0; place < side * side; ++place) {
    const Id here = sketch.node();
    if (place % side != 0) sketch.edges.push_back({here - 1, here, weight});
    if (place >= side) sketch.edges.push_back({here - side, here, weight});
  }
  sketch.edges.push_back({0, first + side / 2 * (side + 1), weight});
  return first;
}

TEST(Lobes, AStepThatUncoversASmallLobeReportsItsLambda) {
  Sketch small;
  add_lobe(small, 40, 0.0268);
  const double of_small = evaluate(to_network(small), ground({0})).lambda_final;
  EXPECT_NEAR(of_small, 1.02219e-5, 1e-10);

  Sketch both;
  const Id large = add_lobe(both, 300, 1);
  const Id second = add_lobe(both, 40, 0.0268);
  const Grounding listed = ground({large + 75 * 301, second + 10 * 41, second + 30 * 41});
  const Result result =
      solve(to_network(both), ground({0}), {.k = 3, .candidates = GivenNodes{listed.labels}});
  EXPECT_NEAR(result.added.at(0).lambda / of_small, 1, 1e-3);
}

struct Contest {
  Sketch sketch;
  Options options{.candidates = GivenNodes()};
};

// The lobes' own eigenvalues lie within a factor of two, which is about what a move gains.
Contest competing_lobes(Random& random) {
  std::uniform_real_distribution<double> unit;
  Contest contest;
  Sketch& sketch = contest.sketch;
  for (Id lobes = 2 + draw(random, 2); lobes > 0; --lobes) {
    const Id side = 3 + draw(random, 6);
    Sketch alone;
    add_lobe(alone, side, 1);
    const double weight = 0.01 * (1 + unit(random)) / DenseSystem(alone, {0}).lambda();
    const Id first = add_lobe(sketch, side, weight);
    if (first > 1 && draw(random, 3) == 0)
      sketch.edges.push_back({first - 1, first, std::pow(10.0, -2 - 8 * unit(random))});
    for (const Id place : {draw(random, side), side * side - 1 - draw(random, side)})
      contest.options.candidates->labels.push_back(std::to_string(first + place));
  }
  contest.options.k = 2 + draw(random, 3);
  contest.options.edge_weight = std::pow(10.0, 1 - 2 * unit(random));
  contest.options.condense = draw(random, 2) == 0;
  contest.options.method = std::array{"fast", "fast", "degree", "refine"}[draw(random, 4)];
  return contest;
}

bool is_right(const Sketch& sketch, const Result& result) {
  DenseSystem system(sketch, {0});
  const auto is_within = [&](double found, double epsilon) {
    const double ratio = found / system.lambda();
    return ratio > 1 - 1e-10 && ratio < 1 + epsilon + 1e-10;
  };
  bool holds = is_within(result.lambda_initial, result.confirmed_to);
  for (const AddedEdge& edge : result.added) {
    system.add(0, std::stoll(edge.target), edge.weight);
    holds = holds && is_within(edge.lambda, result.settings.options.epsilon);
  }
  return holds && is_within(result.lambda_final, result.confirmed_to);
}

TEST(Lobes, ThatCompeteUnderAListHaveTheRightLambdaAtEachStep) {
  check_property("competing lobes", 40, [](Random& random) {
    const auto [sketch, options] = competing_lobes(random);
    // As on a large graph: rough vectors, several levels, and pieces of many rows.
    const Tuned tuned(
        {.small_core_nonzeros = 0, .most_coarsest_rows = 8, .wanted_pieces = draw(random, 8)});
    return is_right(sketch, solve(to_network(sketch), ground({0}), options)) ? "" : "a wrong λ";
  });
}

}  // namespace
}  // namespace groundwire::test
