#include "graph/circuits.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <set>
#include <tuple>

#include "graph/algorithms/bridges.hpp"
#include "graph/directory.hpp"

namespace groundwire::graph {
namespace {

struct CircuitEnd {
  LocalIndex node;
  Key other;
  double weight;
};

// Collective.
std::vector<CircuitEnd> send_to_ends(const Graph& graph,
                                     std::span<const ParallelCircuit> circuits) {
  std::vector<ParallelCircuit> arcs(circuits.begin(), circuits.end());
  for (const auto& [ends, weight] : circuits) {
    if (!graph.is_directed()) arcs.push_back({{ends.second, ends.first}, weight});
  }
  std::vector<Key> targets(arcs.size());
  std::ranges::transform(arcs, targets.begin(), [](const auto& arc) { return arc.ends.second; });
  const std::vector<std::optional<Address>> homes =
      Directory<Address>(graph.comm(), graph.owned(), [&](LocalIndex node) {
        return Directory<Address>::Entry{graph.keys()[node], graph.halo().address(node)};
      }).find(targets);
  return parallel::exchange<CircuitEnd>(graph.comm(), [&](const auto& send) {
    for (std::size_t i = 0; i < arcs.size(); ++i) {
      if (const std::optional<Address>& home = homes[i])
        send(home->rank, CircuitEnd{home->index, arcs[i].ends.first, arcs[i].weight});
    }
  });
}

// The circuits in each slot of a graph that edges have been joined to.
class Bundles {
 public:
  // Collective.
  Bundles(const Network& network, const Graph& graph, std::span<const NewEdge> joined)
      : graph_(graph),
        parallel_(graph, network.parallel_circuits),
        joined_(graph, from_root(joined)),
        beside_joined_(graph, from_root(edges_beside(network.graph, joined))) {}

  // Those of the network as it was read.
  [[nodiscard]] std::span<const double> old_circuits(LocalIndex slot) {
    if (const std::span<const double> several = parallel_.at(slot); !several.empty())
      return several;
    if (!joined_.at(slot).empty()) return beside_joined_.at(slot);
    single_ = graph_.weight(slot);
    return {&single_, single_ > 0 ? 1U : 0U};
  }
  [[nodiscard]] std::span<const double> new_circuits(LocalIndex slot) const {
    return joined_.at(slot);
  }

 private:
  static std::vector<NewEdge> edges_beside(const Graph& read, std::span<const NewEdge> joined) {
    std::set<EdgeKey> seen;
    std::vector<NewEdge> edges;
    for (NewEdge edge : joined) {
      if (!seen.insert(read.key_of(edge)).second) continue;
      edge.weight = read.weight_between(edge.source.address, edge.target.address).value_or(0);
      if (edge.weight > 0) edges.push_back(edge);
    }
    return edges;
  }

  [[nodiscard]] std::vector<ParallelCircuit> from_root(std::span<const NewEdge> edges) const {
    std::vector<ParallelCircuit> circuits;
    for (const auto& [source, target, weight] : edges) {
      if (graph_.comm().is_root()) circuits.push_back({{source.key, target.key}, weight});
    }
    return circuits;
  }

  const Graph& graph_;
  CircuitsBySlot parallel_;
  CircuitsBySlot joined_;
  CircuitsBySlot beside_joined_;
  double single_ = 0;
};

Graph without_new_circuits(Graph graph, Bundles& bundles) {
  std::vector<double> weights(graph.local_arcs());
  for (LocalIndex slot = 0; slot < weights.size(); ++slot)
    weights[slot] = bundles.old_circuits(slot).empty() ? 0 : 1;
  graph.set_weights(std::move(weights), graph.is_directed());
  return graph;
}

// From sums alone, as a light circuit would vanish in a difference beside a heavy one.
void fill_in_rests(std::span<Circuit> bundle) {
  double sum = 0;
  for (Circuit& circuit : bundle) circuit.rest = std::exchange(sum, sum + circuit.weight);
  sum = 0;
  for (auto circuit = bundle.rbegin(); circuit != bundle.rend(); ++circuit)
    circuit->rest += std::exchange(sum, sum + circuit->weight);
}

}  // namespace

CircuitsBySlot::CircuitsBySlot(const Graph& graph, std::span<const ParallelCircuit> circuits) {
  if (graph.comm().all(circuits.empty())) return;
  std::vector<CircuitEnd> ends = send_to_ends(graph, circuits);
  std::ranges::sort(
      ends, {}, [](const CircuitEnd& end) { return std::tuple(end.node, end.other, end.weight); });
  const std::vector<Key> keys = graph.keys_with_ghosts();
  for (auto first = ends.begin(); first != ends.end();) {
    const LocalIndex node = first->node;
    const auto last = std::ranges::upper_bound(first, ends.end(), node, {}, &CircuitEnd::node);
    for (LocalIndex slot = graph.first_slot(node);
         const LocalIndex other : graph.neighbours(node)) {
      for (auto end = std::ranges::lower_bound(first, last, keys[other], {}, &CircuitEnd::other);
           end != last && end->other == keys[other]; ++end) {
        slots_.push_back(slot);
        weights_.push_back(end->weight);
      }
      ++slot;
    }
    first = last;
  }
}

std::span<const double> CircuitsBySlot::at(LocalIndex slot) const {
  const auto [first, last] = std::equal_range(slots_.begin(), slots_.end(), slot);
  return std::span(weights_).subspan(first - slots_.begin(), last - first);
}

std::vector<Circuit> list_circuits(const Network& network, const GroundedGraph& grounded,
                                   std::span<const NewEdge> joined) {
  const Graph& graph = grounded.graph();
  Bundles bundles(network, graph, joined);
  std::vector<bool> is_source(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node)
    is_source[node] = !grounded.is_follower(node) || grounded.is_pinned(node);
  const std::vector<GlobalIndex> cut_offs = count_cut_offs(graph, is_source);
  const std::vector<GlobalIndex> old_cut_offs =
      joined.empty() ? cut_offs : count_cut_offs(without_new_circuits(graph, bundles), is_source);

  const std::vector<Key> keys = graph.keys_with_ghosts();
  const auto order = [&](LocalIndex node) {
    return std::pair(grounded.is_follower(node), keys[node]);
  };
  std::vector<Circuit> circuits;
  const auto add_bundle = [&](LocalIndex source, LocalIndex target, LocalIndex slot) {
    const std::size_t first = circuits.size();
    const std::span<const double> old = bundles.old_circuits(slot);
    for (const double weight : old)
      circuits.push_back({source, target, weight, 0, 0, old.size() == 1 && old_cut_offs[slot] > 0});
    for (const double weight : bundles.new_circuits(slot))
      circuits.push_back({source, target, weight});
    fill_in_rests(std::span(circuits).subspan(first));
    if (circuits.size() == first + 1) circuits.back().cut_off = cut_offs[slot];
  };
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (grounded.role(node) == Role::left_out) continue;
    for (LocalIndex slot = graph.first_slot(node);
         const LocalIndex other : graph.neighbours(node)) {
      if (graph.is_directed() || order(other) < order(node)) add_bundle(other, node, slot);
      ++slot;
    }
  }
  return circuits;
}

std::uint64_t Circuits::fingerprint(const Graph& graph) const {
  const auto hash = [](const NewEdge& edge) {
    return mix(mix(edge.source.key, edge.target.key), std::bit_cast<std::uint64_t>(edge.weight));
  };
  std::uint64_t sum = 0;
  for (const Circuit& circuit : own) sum += hash(edge(graph, circuit));
  if (!graph.comm().is_root()) return sum;
  if (!new_edges) return sum + 1;
  for (const NewEdge& new_edge : *new_edges) sum += mix(hash(new_edge));
  return sum + 2;
}

}  // namespace groundwire::graph
