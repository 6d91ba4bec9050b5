// The baselines of Zhou, Sun, Li and Zhang. Centralities are taken in the whole graph, and without
// its weights.
#include <algorithm>
#include <cmath>
#include <functional>

#include "design/methods/methods.hpp"
#include "graph/algorithms/flood.hpp"

namespace groundwire::design {
namespace {

graph::Centralities rank_by_paths(System& system, graph::PathCentrality kind, std::uint64_t seed) {
  const bool is_exact = system.graph().nodes() <= system.tuning().most_small_nodes;
  return graph::path_centralities(system.graph(), kind, is_exact, seed,
                                  [&] { system.pulse("ranking the nodes"); });
}

template <class ByNode>
Move take_highest(System& system, MoveSet& moves, const ByNode& values) {
  // A centrality is no gain, so its price plays no part.
  return moves.take_best(system, [&](LocalIndex node) { return values[node] * moves.price(node); });
}

}  // namespace

// Again and again, join the follower with the largest entry in the eigenvector.
void select_eigen_approx(System& system, MoveSet& moves, Budget& budget) {
  while (budget.allows_more(system, moves)) {
    const Move best = take_highest(system, moves, system.eigenpair().vector);
    system.apply(best);
    budget.spend(best);
  }
}

// After Gonzalez (1985): again and again, join the follower that is the most hops from the grounded
// nodes, counting the edges added so far.
void select_k_center(System& system, MoveSet& moves, Budget& budget) {
  const graph::Graph& graph = system.graph().graph();
  std::vector<LocalIndex> hops(graph.known(), kNoIndex);
  std::vector<LocalIndex> frontier;
  const auto place = [&](Address node, LocalIndex distance) {
    if (node.rank == graph.comm().rank()) hops[frontier.emplace_back(node.index)] = distance;
  };
  for (const graph::Node& node : system.graph().grounded()) place(node.address, 0);
  for (const graph::Node& node : system.graph().pinned()) place(node.address, 0);
  const LocalIndex joined = moves.are_leaders() ? 0 : 1;
  for (const Move& move : moves.taken()) place(move.node, joined);
  while (budget.allows_more(system, moves)) {
    graph::flood(
        graph, hops, std::exchange(frontier, {}), [](LocalIndex distance) { return distance + 1; },
        std::less<>());
    const Move farthest = take_highest(system, moves, hops);
    system.apply(farthest);
    budget.spend(farthest);
    place(farthest.node, joined);
  }
}

void select_in_order(Values centrality, System& system, MoveSet& moves, Budget& budget) {
  constexpr double kTaken = -1;
  while (budget.allows_more(system, moves)) {
    for (const Move& move : moves.taken()) {
      if (move.node.rank == system.comm().rank()) centrality[move.node.index] = kTaken;
    }
    const Move best = take_highest(system, moves, centrality);
    system.apply(best);
    budget.spend(best);
  }
}

graph::Centralities rank_by_degree(System& system, std::uint64_t /*seed*/) {
  const graph::Graph& graph = system.graph().graph();
  Values degrees(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node) degrees[node] = graph.degree(node);
  return {std::move(degrees), {}};
}

graph::Centralities rank_by_eigenvector(System& system, std::uint64_t /*seed*/) {
  // Smaller entries of the unit eigenvector are rounding errors, and count as equal.
  constexpr double kLeastEntry = 1e-11;
  const graph::Graph& graph = system.graph().graph();
  Values kept(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node)
    kept[node] = system.graph().role(node) == graph::Role::left_out ? 0 : 1;
  const auto adjacency = [&](std::span<const double> input) {
    system.pulse("ranking the nodes");
    Values vector(input.begin(), input.end());
    graph.halo().copy_to_ghosts(vector);
    Values product(graph.owned());
    for (LocalIndex node = 0; node < graph.owned(); ++node) {
      double sum = 0;
      for (const LocalIndex neighbour : graph.neighbours(node)) sum += vector[neighbour];
      product[node] = kept[node] * sum;
    }
    return product;
  };
  Values leading =
      system.largest_eigenpair(adjacency, kept, {.basis = 24, .tolerance = 1e-13}).vector;
  for (double& entry : leading) entry = std::max(kLeastEntry, std::abs(entry));
  return {std::move(leading), {}};
}

graph::Centralities rank_by_betweenness(System& system, std::uint64_t seed) {
  return rank_by_paths(system, graph::PathCentrality::betweenness, seed);
}

graph::Centralities rank_by_closeness(System& system, std::uint64_t seed) {
  return rank_by_paths(system, graph::PathCentrality::closeness, seed);
}

std::string refuse_ranking(const MoveSet& moves, const Limits& limits, const Tuning& /*tuning*/,
                           bool /*is_one_of_many*/) {
  const GlobalIndex followers = moves.count(/*each=*/1);
  if (limits.moves <= followers || limits.money) return {};
  return fmt::format(
      "k is {}, but a ranking joins each follower once, and only {} can take an edge; lower k or "
      "use the method fast",
      limits.moves, followers);
}

std::string refuse_path_ranking(const MoveSet& moves, const Limits& limits, const Tuning& tuning,
                                bool is_one_of_many) {
  if (is_one_of_many && moves.graph().nodes() > tuning.most_small_nodes)
    return fmt::format("it is only sampled above {} nodes", tuning.most_small_nodes);
  return refuse_ranking(moves, limits, tuning, is_one_of_many);
}

}  // namespace groundwire::design
