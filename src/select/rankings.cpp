// The baselines that join k distinct followers in the order of a centrality, which they take in the
// whole graph and without its weights.
#include <algorithm>
#include <cmath>

#include "graph/algorithms/path_centrality.hpp"
#include "select/methods.hpp"
#include "spectral/krylov.hpp"

namespace groundwire::select {
namespace {

constexpr double kAdjacencyTolerance = 1e-13;
// Smaller entries of the unit eigenvector are rounding errors, and count as equal.
constexpr double kLeastEntry = 1e-11;

void join_in_order(Selection& selection, std::vector<double> centrality) {
  const auto strike_off = [&](const graph::Node& node) {
    if (node.address.rank == selection.system().comm().rank()) centrality[node.address.index] = -1;
  };
  for (const Step& step : selection.steps()) strike_off(step.edge.target);
  while (selection.wants_more()) {
    const graph::Node best =
        selection.candidates().best([&](LocalIndex node) { return centrality[node]; });
    selection.join(best);
    strike_off(best);
  }
}

void join_by_paths(Selection& selection, graph::PathCentrality kind) {
  graph::Centralities found =
      graph::path_centralities(selection.task().graph(), kind, selection.task().seed);
  selection.sampled_sources = found.sampled_sources;
  join_in_order(selection, std::move(found.of_node));
}

}  // namespace

void select_degree(Selection& selection) {
  const graph::Graph& graph = selection.task().graph().graph();
  std::vector<double> degrees(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node) degrees[node] = graph.degree(node);
  join_in_order(selection, std::move(degrees));
}

void select_eigenvector(Selection& selection) {
  const graph::GroundedGraph& grounded = selection.task().graph();
  const graph::Graph& graph = grounded.graph();
  spectral::NodeVector kept(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node)
    kept[node] = grounded.role(node) == graph::Role::left_out ? 0 : 1;
  const auto adjacency = [&](std::span<const double> input) {
    std::vector<double> vector(input.begin(), input.end());
    graph.halo().copy_to_ghosts(vector);
    spectral::NodeVector product(graph.owned());
    for (LocalIndex node = 0; node < graph.owned(); ++node) {
      double sum = 0;
      for (const LocalIndex neighbour : graph.neighbours(node)) sum += vector[neighbour];
      product[node] = kept[node] * sum;
    }
    return product;
  };
  const spectral::KrylovRequest request{.basis = 24,
                                        .tolerance = kAdjacencyTolerance,
                                        .options_prefix = selection.task().settings.options_prefix};
  spectral::NodeVector leading =
      spectral::largest_eigenpairs(graph.comm(), adjacency, kept, request).front().vector;
  for (double& entry : leading) entry = std::max(kLeastEntry, std::abs(entry));
  join_in_order(selection, std::move(leading));
}

void select_betweenness(Selection& selection) {
  join_by_paths(selection, graph::PathCentrality::betweenness);
}

void select_closeness(Selection& selection) {
  join_by_paths(selection, graph::PathCentrality::closeness);
}

std::string object_to_ranking(const Task& task, bool /*is_one_of_many*/) {
  const GlobalIndex followers = task.candidates.count_followers();
  if (task.budget <= followers) return {};
  return fmt::format(
      "k is {}, but a ranking joins each follower once, and only {} can take an edge; lower k or "
      "use the method fast",
      task.budget, followers);
}

std::string object_to_path_ranking(const Task& task, bool is_one_of_many) {
  if (is_one_of_many && task.graph().nodes() > graph::kMostNodesForExactPaths) {
    return fmt::format("it is only sampled above {} nodes", graph::kMostNodesForExactPaths);
  }
  return object_to_ranking(task, is_one_of_many);
}

}  // namespace groundwire::select
