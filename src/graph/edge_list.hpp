// A graph as its source gives it: each rank has any part of the edges, with loops and repeats.
#pragma once

#include <array>
#include <limits>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "graph/graph.hpp"
#include "graph/labels/labels.hpp"
#include "graph/numbering.hpp"
#include "graph/question.hpp"
#include "groundwire/input.hpp"

namespace groundwire::graph {

struct KeyPair {
  Key first = 0;
  Key second = 0;
};

/// One of several rows between the same two nodes, whose weights the graph has added up. An arc
/// leads from the first end to the second.
struct ParallelCircuit {
  KeyPair ends;
  double weight = 1;
};

/// What the source says of its edges. Unless it calls them undirected, the heavier direction
/// counts.
enum class Direction { unstated, directed, undirected };

/// What a file says beyond its graph. The same on all ranks.
struct Origin {
  std::string name{};  ///< What messages call it.
  std::vector<Question> questions{};
  bool may_ask_of_repeats = false;  ///< Whether neither it nor an option says what repeats mean.
  std::array<std::size_t, 2> end_columns{0, 1};  ///< Of a table.
  std::vector<std::string> end_names{};          ///< Of those columns, if they have names.
  std::string weight_name{};  ///< Of the column or attribute that gave the weights.
  std::optional<std::vector<std::string>> generators{};  ///< A MATPOWER case's buses with one.
  /// If not 0, the file declares so many nodes, but only those in its entries are stored.
  GlobalIndex declared_nodes = 0;
  std::map<std::string, std::string> node_names{};  ///< By label: a MATPOWER case's bus names.
};

/// How the pairs of nodes were listed. The same on all ranks.
struct Listing {
  struct Pairs {
    GlobalIndex count = 0;
    KeyPair example{};
  };
  Pairs repeated{};  ///< More than once in one direction.
  Pairs one_way{};
  Pairs mutual{};
  Pairs unequal{};  ///< Mutual, with two different weights.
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
  bool adds_repeats = true;       ///< Of edges with weights. Otherwise the heaviest counts.
  Listing listing{};              ///< Found by assemble.
  std::vector<ParallelCircuit> parallel_circuits{};  ///< Likewise.

  template <class Change>
  void change_keys(const Change& change) {
    for (KeyPair& edge : edges) edge = {change(edge.first), change(edge.second)};
    for (Key& node : declared_nodes) node = change(node);
  }
};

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
/// adds its counts and its listing. Nodes are spread by a hash of their keys, which balances any
/// input but keeps no neighbours together: partition the graph next.
Graph assemble(const parallel::Comm& comm, EdgeList& list);

}  // namespace groundwire::graph
