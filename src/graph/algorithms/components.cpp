// Each rank joins its nodes and ghosts into pieces with a union-find forest. Pieces that share a
// node then pass the least key around until nothing changes.
#include "graph/algorithms/components.hpp"

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <limits>
#include <numeric>

#include "graph/hash.hpp"
#include "parallel/comm.hpp"
#include "parallel/exchange.hpp"
#include "parallel/phase.hpp"

namespace groundwire::graph {
namespace {

// For each node and ghost, the first node of its piece.
std::vector<LocalIndex> find_pieces(const Graph& graph) {
  std::vector<LocalIndex> parent(graph.known());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root_of = [&](LocalIndex node) {
    while (parent[node] != node) node = parent[node] = parent[parent[node]];
    return node;
  };
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    LocalIndex root = root_of(node);
    graph.for_each_edge(node, [&](LocalIndex neighbour, double weight) {
      // An edge that was taken out has no weight; nor has the reverse of an arc, which does count.
      if (neighbour < node || (weight == 0 && !graph.is_directed())) return;
      const LocalIndex other = root_of(neighbour);
      parent[std::max(root, other)] = std::min(root, other);
      root = std::min(root, other);
    });
  }
  for (LocalIndex& ancestor : parent) ancestor = parent[ancestor];
  return parent;
}

std::vector<Key> least_keys(const Graph& graph, const std::vector<LocalIndex>& piece) {
  std::vector<Key> least(graph.keys().begin(), graph.keys().end());
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    least[piece[node]] = std::min(least[piece[node]], least[node]);
  }
  for (bool changed = true; graph.comm().any(changed);) {
    for (LocalIndex node = 0; node < graph.owned(); ++node) least[node] = least[piece[node]];
    graph.halo().copy_to_ghosts(least);
    changed = false;
    for (LocalIndex ghost = graph.owned(); ghost < graph.known(); ++ghost) {
      if (least[ghost] >= least[piece[ghost]]) continue;
      least[piece[ghost]] = least[ghost];
      changed = true;
    }
  }
  least.resize(graph.owned());
  return least;
}

}  // namespace

Components find_components(const Graph& graph) {
  const parallel::LoggedPhase phase("GwComponents");
  return count_components(graph.comm(), least_keys(graph, find_pieces(graph)));
}

Components count_components(const parallel::Comm& comm, std::vector<Key> of_node) {
  Components components{std::move(of_node)};
  struct Share {
    Key component;
    GlobalIndex nodes;
  };
  absl::flat_hash_map<Key, GlobalIndex> sizes;
  for (const Share& share : parallel::exchange<Share>(comm, [&](const auto& send) {
         // Neighbours lie together, so runs are long.
         const std::vector<Key>& keys = components.of_node;
         for (auto run = keys.begin(); run != keys.end();) {
           const auto end = std::find_if(run, keys.end(), [&](Key key) { return key != *run; });
           send(home_rank(*run, comm.size()), Share{*run, end - run});
           run = end;
         }
       })) {
    sizes[share.component] += share.nodes;
  }

  parallel::Scored largest{.score = 0};
  for (const auto& [component, nodes] : sizes) {
    const parallel::Scored contestant{.score = static_cast<double>(nodes), .key = component};
    if (contestant.beats(largest)) largest = contestant;
  }
  largest = parallel::argmax(comm, largest);
  components.count = comm.sum(std::ssize(sizes));
  components.largest = largest.key;
  components.largest_size = static_cast<GlobalIndex>(largest.score);
  return components;
}

}  // namespace groundwire::graph
