// A graph as its source gives it: each rank has any part of the edges, with loops and repeats.
#pragma once

#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "graph/graph.hpp"
#include "graph/labels/labels.hpp"
#include "graph/numbering.hpp"
#include "groundwire/input.hpp"

namespace groundwire::graph {

struct KeyPair {
  Key first = 0;
  Key second = 0;
};

/// What the source says of its edges. Unless it calls them undirected, the heavier direction
/// counts.
enum class Direction { unstated, directed, undirected };

/// What a file says beyond its graph. The same on all ranks.
struct Origin {
  std::vector<std::string> end_names{};  ///< Of a table's two columns, if they have names.
  std::string weight_name{};             ///< Of the column or attribute that gave the weights.
  std::optional<std::vector<std::string>> generators{};  ///< A MATPOWER case's buses with one.
  /// If not 0, the file declares so many nodes, but only those in its entries are stored.
  GlobalIndex declared_nodes = 0;
};

struct EdgeList {
  Labels labels;
  std::vector<KeyPair> edges{};
  std::vector<Key> declared_nodes{};  ///< Nodes that exist even without an edge.
  Weights weights{};
  Direction direction = Direction::unstated;
  InputCounts counts{};  ///< Over all ranks.
  Origin origin{};
  bool keeps_directions = false;  ///< If so, an undirected edge is two arcs.

  template <class Change>
  void change_keys(const Change& change) {
    for (KeyPair& edge : edges) edge = {change(edge.first), change(edge.second)};
    for (Key& node : declared_nodes) node = change(node);
  }
};

/// Adds a caveat if the counts have symmetrised edges.
void warn_of_directions(InputCounts& counts);

/// Collects one rank's edges while it is not yet known whether all labels are integers.
class EdgeListBuilder {
 public:
  /// An integer label of at most this many digits is its own token.
  static constexpr std::size_t kMaxDigits = 18;

  /// What stands for the label in add_edge and declare_node.
  Key token(std::string_view label);
  void add_edge(Key first, Key second) { edges_.push_back({first, second}); }
  void declare_node(Key node) { declared_nodes_.push_back(node); }
  void reserve(std::size_t edges) { edges_.reserve(edges); }
  /// Adds an earlier edge again, the other way round, unless it is a loop. Returns whether it did.
  bool add_reverse(std::size_t edge) {
    const auto [first, second] = edges_[edge];
    if (first != second) add_edge(second, first);
    return first != second;
  }

  [[nodiscard]] std::size_t edges() const { return edges_.size(); }
  [[nodiscard]] std::size_t declared_nodes() const { return declared_nodes_.size(); }

  /// Collective. Turns the tokens into keys.
  EdgeList finish(const parallel::Comm& comm) &&;

 private:
  // Tokens of text labels count up from here, far below any integer of kMaxDigits.
  static constexpr Key kFirstText = std::numeric_limits<Key>::min();

  Numbering<std::string> texts_;
  std::vector<KeyPair> edges_;
  std::vector<Key> declared_nodes_;
};

/// Collective. The simple graph of all ranks' edges. It uses up the list's edges and nodes, and
/// adds to its counts. Nodes are spread by a hash of their keys, which balances any input but keeps
/// no neighbours together: partition the graph next.
Graph assemble(const parallel::Comm& comm, EdgeList& list);

}  // namespace groundwire::graph
