#include "select/dense_problem.hpp"

#include <algorithm>
#include <limits>
#include <set>

#include "spectral/resolvent.hpp"

namespace groundwire::select {
namespace {

constexpr double kDenseTolerance = 1e-13;
constexpr GlobalIndex kUnlimited = std::numeric_limits<int>::max();

Eigen::Index place_of(const DenseProblem& problem, graph::Key key) {
  const auto followers = std::span(problem.nodes).first(problem.ground());
  const auto found = std::ranges::lower_bound(followers, key, {}, &graph::Node::key);
  return found != followers.end() && found->key == key ? found - followers.begin()
                                                       : problem.ground();
}

void add_absent_links(const graph::GroundedGraph& grounded, DenseProblem& problem) {
  struct Pair {
    Eigen::Index first;
    Eigen::Index second;
  };
  const graph::Graph& graph = grounded.graph();
  const std::vector<graph::Key> keys = graph.keys_with_ghosts();
  std::vector<Pair> present;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (!grounded.is_follower(node)) continue;
    for (const LocalIndex other : graph.neighbours(node))
      present.push_back({place_of(problem, keys[node]), place_of(problem, keys[other])});
  }
  std::vector<std::vector<bool>> is_present(problem.nodes.size(),
                                            std::vector<bool>(problem.nodes.size()));
  for (const Pair& pair : graph.comm().gather_everywhere(present))
    is_present[pair.first][pair.second] = true;
  for (Eigen::Index first = 0; first < problem.ground(); ++first) {
    for (Eigen::Index second = first + 1; second < problem.ground(); ++second) {
      if (!is_present[first][second] && problem.allowance[first] > 0 &&
          problem.allowance[second] > 0)
        problem.choices.push_back({first, second});
    }
  }
}

// The resolvent subtracts nothing, so unlike a dense inversion it is accurate for any weights.
Eigen::MatrixXd gather_inverse(spectral::Resolvent& resolvent, const DenseProblem& problem) {
  Eigen::MatrixXd inverse = Eigen::MatrixXd::Zero(problem.ground() + 1, problem.ground() + 1);
  spectral::NodeVector entries;
  for (Eigen::Index column = 0; column < problem.ground(); ++column) {
    resolvent.column(problem.nodes[column].address, entries);
    for (Eigen::Index row = 0; row < problem.ground(); ++row) {
      const Address at = problem.nodes[row].address;
      if (at.rank == resolvent.comm().rank()) inverse(row, column) = entries[at.index];
    }
  }
  resolvent.comm().sum_each(inverse);
  return inverse;
}

}  // namespace

void DenseProblem::use(std::size_t choice, int times) {
  choices[choice].copies -= times;
  allowance[choices[choice].first] -= times;
  allowance[choices[choice].second] -= times;
}

void DenseProblem::add(std::size_t choice) {
  use(choice, 1);
  const auto [first, second, copies] = choices[choice];
  const Eigen::VectorXd response = inverse.col(first) - inverse.col(second);
  inverse.noalias() -=
      response * (response / (1 / weight + response[first] - response[second])).transpose();
}

graph::NewEdge DenseProblem::edge_of(std::size_t choice) const {
  const auto [first, second, copies] = choices[choice];
  return second == ground() ? graph::NewEdge{nodes[second], nodes[first], weight}
                            : graph::NewEdge{nodes[first], nodes[second], weight};
}

std::size_t DenseProblem::choice_of(const graph::NewEdge& edge) const {
  const std::pair<Eigen::Index, Eigen::Index> ends =
      std::minmax({place_of(*this, edge.source.key), place_of(*this, edge.target.key)});
  return std::ranges::find(
             choices, ends,
             [](const Choice& choice) { return std::pair(choice.first, choice.second); }) -
         choices.begin();
}

DenseProblem gather_choices(const Task& task) {
  struct Follower {
    graph::Node node;
    GlobalIndex room;
  };
  const graph::Graph& graph = task.graph().graph();
  const Rules& rules = task.candidates.rules();
  const Candidates unused(task.graph(), rules);
  std::vector<Follower> followers;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (task.graph().is_follower(node))
      followers.push_back({{graph.keys()[node], graph.halo().address(node)}, unused.room(node)});
  }
  followers = graph.comm().gather_everywhere(followers);
  std::ranges::sort(followers, {}, [](const Follower& follower) { return follower.node.key; });

  DenseProblem problem;
  problem.weight = rules.weight;
  for (const Follower& follower : followers) {
    if (follower.room > 0)
      problem.choices.push_back({std::ssize(problem.nodes), std::ssize(followers), follower.room});
    problem.nodes.push_back(follower.node);
  }
  problem.nodes.push_back(task.graph().grounded().front());
  const GlobalIndex most = std::min(kUnlimited, rules.max_per_node.value_or(kUnlimited));
  problem.allowance.assign(followers.size(), rules.followers ? 0 : most);
  problem.allowance.push_back(kUnlimited);
  if (rules.followers) {
    for (const graph::Node& node : *rules.followers)
      problem.allowance[place_of(problem, node.key)] = most;
  }
  if (task.any_edge) add_absent_links(task.graph(), problem);
  return problem;
}

DenseProblem gather_problem(const Task& task, double sigma) {
  DenseProblem problem = gather_choices(task);
  spectral::Resolvent resolvent(spectral::GroundedMatrix(task.graph()), task.settings, 0,
                                kDenseTolerance);
  problem.inverse = gather_inverse(resolvent, problem);
  problem.sigma = sigma;
  if (sigma == 0) return problem;
  resolvent.set_shift(-sigma);
  problem.shifted_inverse = gather_inverse(resolvent, problem);
  return problem;
}

std::string object_to_any_edge(const Task& task) {
  if (task.graph().nodes() > kMostAnyEdgeNodes) {
    return fmt::format(
        "--any-edge is for graphs of up to {} nodes, and this has {}; leave it out, since edges "
        "from grounded nodes are nearly always the best",
        kMostAnyEdgeNodes, task.graph().nodes());
  }
  const DenseProblem problem = gather_choices(task);
  GlobalIndex edges = 0;
  for (const DenseProblem::Choice& choice : problem.choices) edges += choice.copies;
  return task.budget <= edges
             ? ""
             : fmt::format(
                   "k is {}, but only {} edges with a follower are absent and allowed; lower k",
                   task.budget, edges);
}

}  // namespace groundwire::select
