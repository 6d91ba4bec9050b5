#include "methods/brute_force.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace groundwire::test {
namespace {

constexpr double kEqual = 1e-10;

DenseSystem system_with(const SmallProblem& problem, const std::vector<Edge>& added) {
  DenseSystem system(problem.sketch, problem.grounded);
  for (const Edge& edge : added) system.add(edge.source, edge.target, edge.weight);
  return system;
}

}  // namespace

std::vector<Edge> SmallProblem::candidates(const std::vector<Edge>& added) const {
  const DenseSystem system = system_with(*this, added);
  const auto is_open = [&](Id node) {
    const std::vector<std::string> listed = options.candidates.value_or(GivenNodes{}).labels;
    const auto used = std::ranges::count(added, node, &Edge::source) +
                      std::ranges::count(added, node, &Edge::target);
    return !system.is_grounded(node) && used < options.max_per_node.value_or(1000) &&
           (listed.empty() || std::ranges::count(listed, std::to_string(node)) > 0);
  };
  std::vector<Edge> edges;
  for (Id node = 0; node < sketch.nodes; ++node) {
    const auto source =
        std::ranges::find_if(grounded, [&](Id leader) { return system.weight(leader, node) == 0; });
    if (is_open(node) && source != grounded.end())
      edges.push_back({*source, node, options.edge_weight});
  }
  for (Id first = 0; first < sketch.nodes && options.any_edge; ++first) {
    for (Id second = first + 1; second < sketch.nodes; ++second) {
      if (is_open(first) && is_open(second) && system.weight(first, second) == 0)
        edges.push_back({first, second, options.edge_weight});
    }
  }
  return edges;
}

double SmallProblem::lambda_with(const std::vector<Edge>& added) const {
  return system_with(*this, added).lambda();
}

std::vector<Edge> SmallProblem::greedy(Id edges) const {
  std::vector<Edge> added;
  for (Id step = 0; step < edges; ++step) {
    double best = 0;
    const std::vector<Edge> before = added;
    for (const Edge& edge : candidates(before)) {
      std::vector<Edge> trial = before;
      trial.push_back(edge);
      const double lambda = lambda_with(trial);
      if (lambda <= best * (1 + kEqual)) continue;
      best = lambda;
      added = trial;
    }
  }
  return added;
}

std::vector<Edge> SmallProblem::optimum(Id edges) const {
  const auto order = [&](const Edge& edge) {
    const bool is_to_ground = std::ranges::count(grounded, edge.source) > 0;
    return std::pair(is_to_ground ? -1 : edge.source, edge.target);
  };
  std::vector<std::vector<Edge>> designs(1);
  for (Id step = 0; step < edges; ++step) {
    std::vector<std::vector<Edge>> longer;
    for (const std::vector<Edge>& design : designs) {
      for (const Edge& edge : candidates(design)) {
        if (design.empty() || order(edge) >= order(design.back()))
          longer.emplace_back(design).push_back(edge);
      }
    }
    if (!longer.empty()) designs = longer;
  }
  std::vector<Edge> best;
  double highest = 0;
  for (const std::vector<Edge>& design : designs) {
    const double lambda = lambda_with(design);
    if (lambda <= highest * (1 + kEqual)) continue;
    highest = lambda;
    best = design;
  }
  return best;
}

void weigh(Sketch& sketch, Random& random, double orders) {
  std::set<std::pair<Id, Id>> seen;
  std::erase_if(sketch.edges, [&](const Edge& edge) {
    return !seen.insert(std::minmax(edge.source, edge.target)).second;
  });
  for (Edge& edge : sketch.edges)
    edge.weight = std::pow(10.0, orders * (static_cast<double>(draw(random, 1001)) / 1000 - 0.5));
}

Sketch small_graph(Random& random, Id nodes) {
  Sketch sketch;
  while (sketch.nodes < nodes) {
    const Id at = draw(random, sketch.nodes);
    const Id kind = draw(random, 4);
    if (kind == 0) sketch.leaves(at, 2 + draw(random, 2));
    if (kind == 1) sketch.path(at, 1 + draw(random, 3));
    if (kind == 2) sketch.clique(at, 3);
    if (kind == 3) sketch.join(at, draw(random, sketch.nodes));
  }
  return sketch;
}

SmallProblem small_problem(int seed, Id nodes, Id k) {
  Random random(seed);
  SmallProblem problem{small_graph(random, nodes), {}, {}};
  Sketch& sketch = problem.sketch;
  std::set<Id> grounded;
  for (int i = 0; i <= seed % 3; ++i) grounded.insert(draw(random, sketch.nodes));
  problem.grounded.assign(grounded.begin(), grounded.end());
  Options& options = problem.options;
  if (seed % 4 == 1) weigh(sketch, random, 2);
  if (seed % 5 == 1) options.edge_weight = seed % 2 == 0 ? 0.3 : 7;
  if (seed % 7 == 2) options.max_per_node = 1;
  GivenNodes listed;
  for (Id node = 0; node < sketch.nodes && seed % 5 == 3; ++node) {
    if (draw(random, 3) > 0) listed.labels.push_back(std::to_string(node));
  }
  if (!listed.labels.empty()) options.candidates = listed;
  std::vector<Edge> added;
  while (std::ssize(added) < k && !problem.candidates(added).empty())
    added.push_back(problem.candidates(added).front());
  options.k = std::ssize(added);
  return problem;
}

std::vector<Id> targets_of(const std::vector<Edge>& edges) {
  std::vector<Id> targets(edges.size());
  std::ranges::transform(edges, targets.begin(), &Edge::target);
  return targets;
}

}  // namespace groundwire::test
