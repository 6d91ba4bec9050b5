#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "graph/labels/labels.hpp"
#include "parallel/exchange.hpp"
#include "parallel/halo.hpp"

namespace groundwire::graph {

/// One direction of an edge, at the rank that owns its tail.
struct Arc {
  LocalIndex tail = 0;
  Address head;
};

/// An edge's weight for each of a list's items, or nothing on any rank if all weights are 1.
using Weights = std::optional<std::vector<double>>;

struct Arcs {
  std::vector<Arc> list;
  Weights weights;
  bool is_directed = false;  ///< If so, a weight is that with which the tail listens to the head.
};

/// Collective. Like parallel::exchange, with `send(rank, arc, weight)`.
template <class Produce>
Arcs exchange_arcs(const parallel::Comm& comm, bool is_weighted, const Produce& produce) {
  Arcs arcs;
  arcs.list = parallel::exchange<Arc>(comm, [&](const auto& send) {
    produce([&](int rank, const Arc& arc, double /*weight*/) { send(rank, arc); });
  });
  if (!is_weighted) return arcs;
  arcs.weights = parallel::exchange<double>(comm, [&](const auto& send) {
    produce([&](int rank, const Arc& /*arc*/, double weight) { send(rank, weight); });
  });
  return arcs;
}

/// Gives the heads on other ranks indices from `owned` on, and returns their addresses in that
/// order.
std::vector<Address> number_ghosts(const parallel::Comm& comm, LocalIndex owned,
                                   std::span<Arc> arcs);

/// A node as all ranks know it.
struct Node {
  Key key = 0;
  Address address;
};

/// A new edge. `source` is the grounded end, if it has one.
struct NewEdge {
  Node source;
  Node target;
  double weight = 1;
};

/// Tells one edge from all others, or one arc.
using EdgeKey = std::pair<Key, Key>;

/// A simple graph, spread over the ranks. A rank numbers the nodes it owns from 0, and after them
/// its ghosts: their neighbours on other ranks.
///
/// A directed graph has the same symmetric pattern. A node's weight for a neighbour is then that of
/// the arc from the neighbour, or 0 if there is only one to it: a row of the Laplacian.
class Graph {
 public:
  enum class Repeats { heaviest_counts, add_up };

  /// Collective. `arcs` has both directions of every edge, each at its tail. Repeats are merged.
  static Graph from_arcs(const parallel::Comm& comm, std::vector<Key> keys, Arcs arcs,
                         Repeats repeats = Repeats::heaviest_counts);

  /// Collective. Rows without repeats, whose neighbours are numbered as this class does.
  static Graph from_rows(const parallel::Comm& comm, std::vector<Key> keys,
                         std::span<const LocalIndex> degrees, std::vector<LocalIndex> neighbours,
                         Weights weights, std::vector<Address> ghosts);

  [[nodiscard]] const parallel::Comm& comm() const { return comm_; }
  [[nodiscard]] const parallel::Halo& halo() const { return pattern_->halo; }

  /// How many nodes this rank owns.
  [[nodiscard]] LocalIndex owned() const { return pattern_->halo.owned(); }
  /// How many nodes this rank owns or has as ghosts.
  [[nodiscard]] LocalIndex known() const { return pattern_->halo.size(); }
  [[nodiscard]] std::size_t local_arcs() const { return pattern_->neighbours.size(); }

  [[nodiscard]] bool is_weighted() const { return weights_.has_value(); }
  [[nodiscard]] bool is_directed() const { return is_directed_; }

  /// Collective. Those of the owned nodes, and then of the ghosts.
  [[nodiscard]] std::vector<Key> keys_with_ghosts() const;

  // These five are for owned nodes.
  [[nodiscard]] std::span<const Key> keys() const { return pattern_->keys; }
  [[nodiscard]] LocalIndex degree(LocalIndex node) const {
    return pattern_->starts[node + 1] - pattern_->starts[node];
  }
  [[nodiscard]] std::span<const LocalIndex> neighbours(LocalIndex node) const {
    return {pattern_->neighbours.data() + pattern_->starts[node], degree(node)};
  }
  /// A slot is a place in the list of all owned nodes' neighbours.
  [[nodiscard]] LocalIndex first_slot(LocalIndex node) const { return pattern_->starts[node]; }
  /// Calls `visit(neighbour, weight)`.
  template <class Visit>
  void for_each_edge(LocalIndex node, const Visit& visit) const {
    for (LocalIndex slot = first_slot(node); const LocalIndex neighbour : neighbours(node))
      visit(neighbour, weight(slot++));
  }

  [[nodiscard]] double weight(LocalIndex slot) const { return weights_ ? (*weights_)[slot] : 1.0; }
  /// Collective. For each slot, the neighbour's weight for the node: that of the arc out.
  [[nodiscard]] std::vector<double> opposite_weights() const;
  /// One for each slot. A directed graph needs them.
  void set_weights(Weights weights, bool is_directed) {
    weights_ = std::move(weights);
    is_directed_ = is_directed;
  }

  [[nodiscard]] EdgeKey key_of(const NewEdge& edge) const {
    if (is_directed_) return {edge.source.key, edge.target.key};
    return std::minmax(edge.source.key, edge.target.key);
  }
  /// Collective. The weight of the edge, or of the arc from the source, which may be 0. Nothing if
  /// the two nodes are no neighbours.
  [[nodiscard]] std::optional<double> weight_between(Address source, Address target) const;
  /// The graph with these weights on edges between neighbours. It needs the same edges on all
  /// ranks, but does not communicate.
  [[nodiscard]] Graph with_weights(std::span<const NewEdge> edges) const;

  /// Collective.
  [[nodiscard]] GlobalIndex count_nodes() const { return comm_.sum<GlobalIndex>(owned()); }
  /// Collective. Of a directed graph, the arcs.
  [[nodiscard]] GlobalIndex count_edges() const;
  /// Collective, with the same arguments on all ranks, and one pass over the nodes.
  [[nodiscard]] std::vector<std::optional<Address>> locate(std::span<const Key> keys) const;

 private:
  // All but the weights. It never changes, so copies of a graph share it.
  struct Pattern {
    std::vector<Key> keys;
    parallel::Halo halo;
    std::vector<LocalIndex> starts;
    std::vector<LocalIndex> neighbours;
  };

  Graph(const parallel::Comm& comm, Pattern pattern, Weights weights, bool is_directed)
      : comm_(comm),
        pattern_(std::make_shared<const Pattern>(std::move(pattern))),
        weights_(std::move(weights)),
        is_directed_(is_directed) {}

  static void merge_repeats(Repeats repeats, Pattern& pattern, Weights& weights);
  [[nodiscard]] std::optional<LocalIndex> slot_of(Address row, Address column) const;

  parallel::Comm comm_;
  std::shared_ptr<const Pattern> pattern_;
  Weights weights_;
  bool is_directed_ = false;
};

/// Collective, with the same edges on all ranks. One that exists gains the weight. Owned nodes keep
/// their places. In a directed graph they are arcs.
Graph with_edges(const Graph& graph, std::span<const NewEdge> edges);

/// Collective. The whole graph on each rank alone, with its nodes in the order of their ranks and
/// places. It has weights only if it is directed. For small graphs.
Graph replicate(const Graph& graph);

}  // namespace groundwire::graph
