// A *circuit* is what one outage takes out: an edge or an arc, or one of several in parallel. The
// graph has only their sum.
#pragma once

#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "graph/grounded_graph.hpp"

namespace groundwire::graph {

/// Whether a weight that a user has written means that of a circuit. It may have been rounded.
inline bool is_same_weight(double written, double weight) {
  return std::abs(written - weight) <= 1e-5 * weight;
}

/// Circuits by the slots of a graph that they belong to: at both ends, or at an arc's target.
class CircuitsBySlot {
 public:
  /// Collective, with any share of the circuits. Those whose ends the graph lacks are passed over.
  CircuitsBySlot(const Graph& graph, std::span<const ParallelCircuit> circuits);

  /// The weights of a slot's circuits, the lightest first.
  [[nodiscard]] std::span<const double> at(LocalIndex slot) const;
  [[nodiscard]] std::span<const double> all() const { return weights_; }

 private:
  std::vector<LocalIndex> slots_;  // Sorted.
  std::vector<double> weights_;
};

/// A circuit, on the one rank that owns its target. That is a follower if either end is.
struct Circuit {
  LocalIndex source = 0;  ///< An owned node or a ghost.
  LocalIndex target = 0;
  double weight = 1;
  double rest = 0;          ///< The weight of the other circuits between the two nodes.
  GlobalIndex cut_off = 0;  ///< How many followers no grounded node reaches without it.
  bool was_bridge = false;  ///< In the network as it was read.
};

/// Collective, with the same edges on all ranks. This rank's share of all circuits. The `joined`
/// edges go by the network's addresses, and each is a circuit of the grounded graph.
std::vector<Circuit> list_circuits(const Network& network, const GroundedGraph& grounded,
                                   std::span<const NewEdge> joined);

/// What the outages of a run are.
struct Circuits {
  std::vector<Circuit> own{};  ///< This rank's share of those that can fail.
  std::vector<Key> keys{};     ///< Of the graph's owned nodes and ghosts.
  /// The new edges that can fail, unless all can. Each has its grounded end first, if it has one.
  std::optional<std::vector<NewEdge>> new_edges{};

  [[nodiscard]] NewEdge edge(const Graph& graph, const Circuit& circuit) const {
    return {{keys[circuit.source], graph.halo().address(circuit.source)},
            {keys[circuit.target], graph.halo().address(circuit.target)},
            circuit.weight};
  }
  /// Summed over the ranks, it tells these outages from others, however the graph is partitioned.
  [[nodiscard]] std::uint64_t fingerprint(const Graph& graph) const;
};

}  // namespace groundwire::graph
