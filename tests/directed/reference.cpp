#include "directed/reference.hpp"

#include <algorithm>

namespace groundwire::test {
namespace {

std::vector<Id> ids_of(const std::vector<std::string>& labels) {
  std::vector<Id> ids(labels.size());
  std::ranges::transform(labels, ids.begin(), [](const auto& label) { return std::stoll(label); });
  return ids;
}

}  // namespace

void add_block(Arcs& arcs, Random& random, Id first, Id nodes, Id chords) {
  for (Id node = 0; node < nodes; ++node)
    arcs.push_back({first + node, first + (node + 1) % nodes});
  for (Id chord = 0; chord < chords; ++chord)
    arcs.push_back({first + draw(random, nodes), first + draw(random, nodes)});
}

void expect_right(Arcs arcs, const Result& result) {
  if (!world().is_root()) return;
  std::vector<Id> grounded = ids_of(result.grounded);
  const auto expect_within = [&](double found, double epsilon) {
    const double lambda = dense_lambda(arcs, grounded);
    EXPECT_GE(found, lambda * (1 - 1e-9)) << result.method;
    EXPECT_LE(found, lambda * (1 + epsilon + 1e-9)) << result.method;
  };
  expect_within(result.lambda_initial, 1e-6);
  for (const AddedEdge& arc : result.added) {
    arcs.push_back({std::stoll(arc.source), std::stoll(arc.target), arc.weight});
    expect_within(arc.lambda, result.settings.options.epsilon);
  }
  for (const Leader& leader : result.leaders.value_or(std::vector<Leader>())) {
    const std::optional<double> gain = result.settings.options.gain;
    gain ? arcs.push_back({-1, std::stoll(leader.node), *gain})
         : grounded.push_back(std::stoll(leader.node));
    expect_within(leader.lambda, result.settings.options.epsilon);
  }
  expect_within(result.lambda_final, 1e-6);
}

Result solve_and_check(const Arcs& arcs, const Options& options) {
  Result result = solve(directed_network(arcs), ground({0}), options);
  expect_right(arcs, result);
  return result;
}

}  // namespace groundwire::test
