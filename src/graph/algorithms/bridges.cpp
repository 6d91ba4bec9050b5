// Bridges by the method of Pritchard and Thurimella (2011). A spanning forest grows from the
// sources, and each edge outside it marks both its ends with 64 random bits. The marks of a subtree
// cancel if no such edge leaves it, which makes the edge above it a bridge. Otherwise they cancel
// with the probability 2⁻⁶⁴. A rank goes through its own part at once, so there is a round of
// messages for each time that a path of the forest changes ranks.
#include "graph/algorithms/bridges.hpp"

#include <algorithm>
#include <array>
#include <queue>

#include "graph/algorithms/components.hpp"
#include "graph/hash.hpp"
#include "parallel/phase.hpp"

namespace groundwire::graph {
namespace {

class SpanningForest {
 public:
  explicit SpanningForest(const Graph& graph)
      : graph_(graph), parents_(graph.known(), Address{0, kNoIndex}) {
    for (LocalIndex node = 0; node < graph.owned(); ++node) {
      graph.for_each_edge(node, [&](LocalIndex other, double weight) {
        if (weight > 0 && other >= graph.owned()) cut_edges_.push_back({node, other});
      });
    }
  }

  // These three are for owned nodes and ghosts. A root is its own parent.
  [[nodiscard]] bool has(LocalIndex node) const { return parents_[node].index != kNoIndex; }
  [[nodiscard]] Address parent(LocalIndex node) const { return parents_[node]; }
  [[nodiscard]] bool is_child(LocalIndex lower, LocalIndex upper) const {
    return parents_[lower] == graph_.halo().address(upper);
  }

  // Collective. Adds a tree at each of the owned nodes that it does not have yet.
  void grow_from(const std::vector<bool>& is_root) {
    for (LocalIndex node = 0; node < graph_.owned(); ++node) {
      if (is_root[node]) attach(node, node);
    }
    do {
      for (; !queue_.empty(); queue_.pop()) {
        const LocalIndex node = queue_.front();
        graph_.for_each_edge(node, [&](LocalIndex other, double weight) {
          if (weight > 0 && other < graph_.owned()) attach(other, node);
        });
      }
      graph_.halo().copy_to_ghosts(parents_);
      for (const auto& [node, ghost] : cut_edges_) {
        if (has(ghost)) attach(node, ghost);
      }
    } while (graph_.comm().any(!queue_.empty()));
  }

 private:
  void attach(LocalIndex child, LocalIndex node) {
    if (has(child)) return;
    parents_[child] = graph_.halo().address(node);
    queue_.push(child);
  }

  const Graph& graph_;
  std::vector<Address> parents_;
  std::vector<std::array<LocalIndex, 2>> cut_edges_;
  std::queue<LocalIndex> queue_;
};

struct Subtree {
  std::uint64_t marks = 0;
  GlobalIndex nodes = 1;
  LocalIndex open_children = 0;
};

// Collective. Each owned node by itself.
std::vector<Subtree> mark_nodes(const Graph& graph, const SpanningForest& forest) {
  const std::vector<Key> keys = graph.keys_with_ghosts();
  std::vector<Subtree> subtrees(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    graph.for_each_edge(node, [&](LocalIndex other, double weight) {
      if (weight == 0 || forest.is_child(node, other)) return;
      if (forest.is_child(other, node)) {
        ++subtrees[node].open_children;
      } else {
        subtrees[node].marks ^=
            mix(std::min(keys[node], keys[other]), std::max(keys[node], keys[other]));
      }
    });
  }
  return subtrees;
}

// Collective. From the leaves to the roots.
void sum_subtrees(const Graph& graph, const SpanningForest& forest,
                  std::vector<Subtree>& subtrees) {
  struct Report {
    Address parent;
    Subtree child;
  };
  std::vector<LocalIndex> complete;
  const auto receive = [&](const Report& report) {
    Subtree& subtree = subtrees[report.parent.index];
    subtree.marks ^= report.child.marks;
    subtree.nodes += report.child.nodes;
    if (--subtree.open_children == 0) complete.push_back(report.parent.index);
  };
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (subtrees[node].open_children == 0) complete.push_back(node);
  }
  while (graph.comm().any(!complete.empty())) {
    std::vector<Report> outgoing;
    while (!complete.empty()) {
      const LocalIndex node = complete.back();
      complete.pop_back();
      if (forest.is_child(node, node)) continue;
      const Report report{forest.parent(node), subtrees[node]};
      report.parent.rank == graph.comm().rank() ? receive(report) : outgoing.push_back(report);
    }
    std::ranges::for_each(parallel::exchange<Report>(graph.comm(),
                                                     [&](const auto& send) {
                                                       for (const Report& report : outgoing)
                                                         send(report.parent.rank, report);
                                                     }),
                          receive);
  }
}

}  // namespace

std::vector<GlobalIndex> count_cut_offs(const Graph& graph, const std::vector<bool>& is_source) {
  const parallel::LoggedPhase phase("GwBridges");
  if (graph.is_directed()) return count_dominated(graph, is_source);
  SpanningForest forest(graph);
  forest.grow_from(is_source);
  const std::vector<Key> components = find_components(graph).of_node;
  std::vector<bool> is_first(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node)
    is_first[node] = components[node] == graph.keys()[node];
  forest.grow_from(is_first);

  std::vector<Subtree> subtrees = mark_nodes(graph, forest);
  sum_subtrees(graph, forest, subtrees);
  std::vector<GlobalIndex> below(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node)
    below[node] = subtrees[node].marks == 0 ? subtrees[node].nodes : 0;
  graph.halo().copy_to_ghosts(below);
  std::vector<GlobalIndex> cut_offs(graph.local_arcs());
  for (LocalIndex node = 0, slot = 0; node < graph.owned(); ++node) {
    for (const LocalIndex other : graph.neighbours(node)) {
      if (forest.is_child(node, other)) cut_offs[slot] = below[node];
      if (forest.is_child(other, node)) cut_offs[slot] = below[other];
      ++slot;
    }
  }
  return cut_offs;
}

}  // namespace groundwire::graph
