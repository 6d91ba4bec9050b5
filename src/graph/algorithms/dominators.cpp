// The bridges of a directed graph. A node *dominates* those to which each path from a source leads
// through it. An arc is a bridge if all other arcs into its target come from nodes that the target
// dominates, and those are the nodes that it cuts off. The dominators are found by the Semi-NCA
// method of Georgiadis (2005), which needs a depth-first search, and so runs on one rank.
#include <algorithm>
#include <numeric>

#include "graph/algorithms/bridges.hpp"

namespace groundwire::graph {
namespace {

// All sources are the node 0.
struct FlowArc {
  LocalIndex from = 0;
  LocalIndex to = 0;
};

using FlowLists = std::vector<std::vector<LocalIndex>>;

// Its own nodes count from 0 in the order of the search.
class DominatorTree {
 public:
  DominatorTree(LocalIndex nodes, std::span<const FlowArc> arcs) : numbers_(nodes, kNoIndex) {
    search(arcs);
    FlowLists predecessors(parents_.size());
    for (const auto& [from, to] : arcs) {
      if (is_reached(from)) predecessors[numbers_[to]].push_back(numbers_[from]);
    }
    const std::vector<LocalIndex> semidominators = find_semidominators(predecessors);
    for (LocalIndex node = 1; node < parents_.size(); ++node) {
      while (parents_[node] > semidominators[node]) parents_[node] = parents_[parents_[node]];
    }
    lay_out();
  }

  [[nodiscard]] bool is_reached(LocalIndex node) const { return numbers_[node] != kNoIndex; }
  // These two are for nodes that are reached. Each dominates itself.
  [[nodiscard]] LocalIndex dominated(LocalIndex node) const { return sizes_[numbers_[node]]; }
  [[nodiscard]] bool dominates(LocalIndex node, LocalIndex other) const {
    return starts_[numbers_[other]] - starts_[numbers_[node]] < dominated(node);
  }

 private:
  void search(std::span<const FlowArc> arcs) {
    FlowLists successors(numbers_.size());
    for (const auto& [from, to] : arcs) successors[from].push_back(to);
    for (std::vector<FlowArc> stack = {{0, 0}}; !stack.empty();) {
      const auto [from, node] = stack.back();
      stack.pop_back();
      if (is_reached(node)) continue;
      numbers_[node] = parents_.size();
      parents_.push_back(numbers_[from]);
      for (const LocalIndex next : successors[node]) stack.push_back({node, next});
    }
  }

  [[nodiscard]] std::vector<LocalIndex> find_semidominators(const FlowLists& predecessors) const {
    std::vector<LocalIndex> semidominators = parents_;
    std::vector<LocalIndex> ancestors = parents_;
    std::vector<LocalIndex> least(parents_.size());  // On the way up to the ancestor.
    std::vector<LocalIndex> path;
    for (LocalIndex node = parents_.size(); node-- > 1;) {
      for (const LocalIndex from : predecessors[node]) {
        for (LocalIndex at = from; ancestors[at] > node; at = ancestors[at]) path.push_back(at);
        for (; !path.empty(); path.pop_back()) {
          const LocalIndex at = path.back();
          least[at] = std::min(least[at], least[ancestors[at]]);
          ancestors[at] = ancestors[ancestors[at]];
        }
        semidominators[node] = std::min(semidominators[node], from > node ? least[from] : from);
      }
      least[node] = semidominators[node];
    }
    return semidominators;
  }

  // Gives each subtree a run of places.
  void lay_out() {
    sizes_.assign(parents_.size(), 1);
    for (LocalIndex node = parents_.size(); node-- > 1;) sizes_[parents_[node]] += sizes_[node];
    starts_.resize(parents_.size());
    std::vector<LocalIndex> next(parents_.size(), 1);
    for (LocalIndex node = 1; node < parents_.size(); ++node) {
      starts_[node] = next[parents_[node]];
      next[parents_[node]] += sizes_[node];
      next[node] = starts_[node] + 1;
    }
  }

  std::vector<LocalIndex> numbers_;
  std::vector<LocalIndex>
      parents_;  // In the search's tree at first, and then in that of dominators.
  std::vector<LocalIndex> sizes_;
  std::vector<LocalIndex> starts_;
};

struct FlowBridge {
  GlobalIndex arc;
  GlobalIndex cut_off;
};

std::vector<FlowBridge> find_flow_bridges(LocalIndex nodes, std::span<const FlowArc> arcs) {
  const DominatorTree tree(nodes, arcs);
  const auto enters = [&](const FlowArc& arc) {
    return tree.is_reached(arc.from) && !tree.dominates(arc.to, arc.from);
  };
  std::vector<LocalIndex> entrances(nodes);
  for (const FlowArc& arc : arcs) entrances[arc.to] += enters(arc) ? 1 : 0;
  std::vector<FlowBridge> bridges;
  for (GlobalIndex arc = 0; arc < std::ssize(arcs); ++arc) {
    if (entrances[arcs[arc].to] == 1 && enters(arcs[arc]))
      bridges.push_back({arc, tree.dominated(arcs[arc].to)});
  }
  return bridges;
}

}  // namespace

std::vector<GlobalIndex> count_dominated(const Graph& graph, const std::vector<bool>& is_source) {
  const parallel::Comm& comm = graph.comm();
  const auto nodes = narrow<LocalIndex>(graph.count_nodes() + 1);
  std::vector<LocalIndex> numbers(graph.owned());
  std::iota(numbers.begin(), numbers.end(), comm.sum_before(graph.owned()) + 1);
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (is_source[node]) numbers[node] = 0;
  }
  graph.halo().copy_to_ghosts(numbers);
  std::vector<FlowArc> mine;
  std::vector<LocalIndex> slots;
  for (LocalIndex node = 0, slot = 0; node < graph.owned(); ++node) {
    for (const LocalIndex source : graph.neighbours(node)) {
      if (graph.weight(slot++) == 0 || is_source[node]) continue;
      mine.push_back({numbers[source], numbers[node]});
      slots.push_back(slot - 1);
    }
  }
  const std::vector<FlowArc> arcs = comm.gather(mine);
  std::vector<FlowBridge> bridges =
      comm.is_root() ? find_flow_bridges(nodes, arcs) : std::vector<FlowBridge>();
  comm.broadcast_range(bridges);
  const GlobalIndex first = comm.sum_before(std::ssize(mine));
  std::vector<GlobalIndex> cut_offs(graph.local_arcs());
  for (const auto& [arc, cut_off] : bridges) {
    if (arc >= first && arc - first < std::ssize(slots)) cut_offs[slots[arc - first]] = cut_off;
  }
  return cut_offs;
}

}  // namespace groundwire::graph
