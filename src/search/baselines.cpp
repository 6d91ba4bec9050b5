// The baselines of Zhou, Sun, Li and Zhang. Centralities are taken in the whole graph, and without
// its weights. A centrality is no gain, so prices play no part in it. Among arcs, a node is central
// by those that listen to it.
#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>

#include "graph/algorithms/flood.hpp"
#include "graph/algorithms/path_centrality.hpp"
#include "graph/hash.hpp"
#include "linalg/krylov.hpp"
#include "search/methods.hpp"

namespace groundwire::search {
namespace {

// Takes each follower once, by a centrality of the owned nodes.
Picker in_order_of(Values centrality, const Task& task, const Selection& selection) {
  return [centrality = std::move(centrality), &objective = task.objective, &selection]() mutable {
    constexpr double kTaken = -1;
    for (const Move& move : selection.taken()) {
      if (move.is_at(objective.comm().rank())) centrality[move.node.index] = kTaken;
    }
    return next_move(objective, selection, centrality);
  };
}

Picker by_paths(graph::PathCentrality kind, const Task& task, const Selection& selection) {
  const Objective& objective = task.objective;
  const bool is_exact = objective.graph().nodes() <= objective.tuning().most_small_nodes;
  graph::Centralities found = graph::path_centralities(
      objective.graph(), kind, is_exact, task.seed, [&] { objective.poll("ranking the nodes"); });
  task.observer.hear_of_sampling(found.sampled_sources);
  return in_order_of(std::move(found.of_node), task, selection);
}

// Collective. By slot, whether the neighbour listens to the node.
std::vector<bool> find_listeners(const graph::Graph& graph) {
  std::vector<bool> listens(graph.local_arcs(), true);
  if (!graph.is_directed()) return listens;
  for (std::size_t slot = 0; const double weight : graph.opposite_weights())
    listens[slot++] = weight > 0;
  return listens;
}

}  // namespace

// Takes the candidates in an order that depends on the seed and their labels, and not on the ranks.
Picker pick_at_random(const Task& task, const Selection& selection) {
  return [&objective = task.objective, &selection, seed = graph::mix(task.seed, task.seed)] {
    const Candidates& candidates = selection.candidates();
    Values lots(candidates.size());
    for (LocalIndex candidate = candidates.first(); candidate < lots.size(); ++candidate) {
      std::uint64_t hash = graph::mix(seed, candidates.contestant(candidate, 0).key);
      hash = graph::mix(hash, std::bit_cast<std::uint64_t>(candidates.weight(candidate)));
      hash = graph::mix(hash, std::bit_cast<std::uint64_t>(candidates.cost(candidate)));
      // Each further copy draws again.
      lots[candidate] = 1 / (1 + static_cast<double>(graph::mix(hash, selection.room(candidate))));
    }
    return next_move(objective, selection, lots);
  };
}

// Again and again, join the follower with the largest entry in the slowest mode. For an objective
// without one, the scores stand in.
Picker pick_eigen_approx(const Task& task, const Selection& selection) {
  return [&objective = task.objective, &selection] {
    const std::vector values = objective.follower_values(objective.step_epsilon());
    if (objective.comm().all(values.empty()))
      return next_move(objective, selection, objective.scores(selection.candidates()));
    Values entries(selection.candidates().size());
    for (const objective::FollowerValue& value : values) entries[value.node] = value.entry;
    return next_move(objective, selection, entries);
  };
}

// After Gonzalez (1985): again and again, join the follower that is the most hops from the grounded
// nodes, counting the edges added so far.
Picker pick_k_center(const Task& task, const Selection& selection) {
  const graph::GroundedGraph& grounded = task.objective.graph();
  return [&grounded, &objective = task.objective, &selection,
          listens = find_listeners(grounded.graph()),
          hops = std::vector<LocalIndex>(grounded.graph().known(), kNoIndex)]() mutable {
    std::vector<LocalIndex> frontier;
    const auto place = [&](Address node, LocalIndex distance) {
      if (node.rank == grounded.comm().rank() && distance < hops[node.index])
        hops[frontier.emplace_back(node.index)] = distance;
    };
    for (const graph::Node& node : grounded.grounded()) place(node.address, 0);
    for (const graph::Node& node : grounded.pinned()) place(node.address, 0);
    for (const Move& move : selection.taken())
      place(move.node, selection.candidates().are(Question::leaders) ? 0 : 1);
    graph::flood(
        grounded.graph(), hops, std::move(frontier), [](LocalIndex hop) { return hop + 1; },
        std::less<>(), [&](LocalIndex slot) -> bool { return listens[slot]; });
    return next_move(objective, selection, Values(hops.begin(), hops.end()));
  };
}

Picker pick_by_degree(const Task& task, const Selection& selection) {
  const graph::Graph& graph = task.objective.graph().graph();
  Values degrees(graph.owned());
  const std::vector<bool> listens = find_listeners(graph);
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    const auto first = listens.begin() + graph.first_slot(node);
    degrees[node] = static_cast<double>(std::count(first, first + graph.degree(node), true));
  }
  return in_order_of(std::move(degrees), task, selection);
}

Picker pick_by_eigenvector(const Task& task, const Selection& selection) {
  // Smaller entries of the unit eigenvector are rounding errors, and count as equal.
  constexpr double kLeastEntry = 1e-11;
  const Objective& objective = task.objective;
  const graph::Graph& graph = objective.graph().graph();
  Values kept(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node)
    kept[node] = objective.graph().role(node) == graph::Role::left_out ? 0 : 1;
  const auto adjacency = [&](std::span<const double> input) {
    objective.poll("ranking the nodes");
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
  Values leading = linalg::largest_eigenpair(graph.comm(), objective.settings(), adjacency, kept,
                                             {.basis = 24, .tolerance = 1e-13})
                       .vector;
  for (double& entry : leading) entry = std::max(kLeastEntry, std::abs(entry));
  return in_order_of(std::move(leading), task, selection);
}

Picker pick_by_betweenness(const Task& task, const Selection& selection) {
  return by_paths(graph::PathCentrality::betweenness, task, selection);
}

Picker pick_by_closeness(const Task& task, const Selection& selection) {
  return by_paths(graph::PathCentrality::closeness, task, selection);
}

std::string refuse_ranking(const Task& task, bool /*is_one_of_many*/) {
  const GlobalIndex followers = task.empty_selection().count(/*each=*/1);
  if (task.limits.moves <= followers || task.limits.budget) return {};
  return fmt::format(
      "k is {}, but a ranking joins each follower once, and only {} can take an edge; lower k or "
      "use the method fast",
      task.limits.moves, followers);
}

std::string refuse_eigenvector_ranking(const Task& task, bool is_one_of_many) {
  if (!task.objective.graph().graph().is_directed()) return refuse_ranking(task, is_one_of_many);
  return "eigenvector centrality is defined for undirected networks, as among arcs it may be 0 at "
         "most nodes; use another method";
}

std::string refuse_path_ranking(const Task& task, bool is_one_of_many) {
  const GlobalIndex most = task.objective.tuning().most_small_nodes;
  if (is_one_of_many && task.objective.graph().nodes() > most)
    return fmt::format("it is only sampled above {} nodes", most);
  return refuse_ranking(task, is_one_of_many);
}

}  // namespace groundwire::search
