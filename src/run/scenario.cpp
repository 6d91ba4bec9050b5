#include "run/scenario.hpp"

#include <algorithm>

#include "graph/algorithms/strong_components.hpp"
#include "graph/partition/partition.hpp"
#include "run/removals.hpp"

namespace groundwire::detail {
namespace {

graph::Network copy_kept_nodes(const graph::GroundedGraph& start) {
  std::vector<bool> kept(start.graph().owned());
  for (LocalIndex node = 0; node < kept.size(); ++node)
    kept[node] = start.role(node) != graph::Role::left_out;
  return {graph::Labels(start.comm()), graph::keep_components(start.graph(), kept), {}, {}};
}

graph::Graph without_empty_edges(const graph::Graph& graph) {
  graph::Arcs arcs = graph::exchange_arcs(graph.comm(), true, [&](const auto& send) {
    for (LocalIndex node = 0; node < graph.owned(); ++node) {
      graph.for_each_edge(node, [&](LocalIndex neighbour, double weight) {
        if (weight == 0) return;
        const Address head = graph.halo().address(neighbour);
        send(graph.comm().rank(), graph::Arc{node, head}, weight);
        if (graph.is_directed())
          send(head.rank, graph::Arc{head.index, graph.halo().address(node)}, 0);
      });
    }
  });
  arcs.is_directed = graph.is_directed();
  return graph::Graph::from_arcs(graph.comm(), {graph.keys().begin(), graph.keys().end()},
                                 std::move(arcs));
}

}  // namespace

Scenario::Scenario(const graph::GroundedGraph& start, const Options& options, const Tuning& tuning)
    : options_(options), tuning_(tuning), network_(copy_kept_nodes(start)), nodes_(start.nodes()) {
  owned_.reserve(graph().owned());
  for (LocalIndex node = 0; node < graph().owned(); ++node) owned_[graph().keys()[node]] = node;
  for (const graph::Node& node : options.gain ? start.pinned() : start.grounded())
    grounded_.insert(node.key);
  if (!start.has_masses()) return;
  masses_.emplace(graph().owned());
  for (LocalIndex node = 0; node < start.graph().owned(); ++node) {
    if (start.role(node) != graph::Role::left_out)
      (*masses_)[owned_.at(start.graph().keys()[node])] = start.mass(node);
  }
}

std::optional<graph::Node> Scenario::find(graph::Key key) const {
  const auto mine = owned_.find(key);
  const int owner = comm().max(mine == owned_.end() ? -1 : comm().rank());
  if (owner < 0) return std::nullopt;
  const LocalIndex index = comm().broadcast(owner == comm().rank() ? mine->second : 0, owner);
  return graph::Node{key, {owner, index}};
}

double Scenario::weight(const graph::NewEdge& edge) const {
  const auto edit = edits_.find(graph().key_of(edge));
  if (edit != edits_.end()) return edit->second.edge.weight;
  return graph().weight_between(edge.source.address, edge.target.address).value_or(0);
}

std::vector<graph::NewEdge> Scenario::edges() const {
  const graph::Graph present = edited_graph();
  const std::vector<graph::Key> keys = present.keys_with_ghosts();
  const auto node_at = [&](LocalIndex node) {
    return graph::Node{keys[node], present.halo().address(node)};
  };
  std::vector<graph::NewEdge> edges;
  for (LocalIndex node = 0; node < present.owned(); ++node) {
    present.for_each_edge(node, [&](LocalIndex other, double weight) {
      if (weight > 0 && (present.is_directed() || keys[other] < keys[node]))
        edges.push_back({node_at(other), node_at(node), weight});
    });
  }
  edges = comm().gather_everywhere(edges);
  std::ranges::sort(edges, {}, [&](const graph::NewEdge& edge) { return present.key_of(edge); });
  return edges;
}

void Scenario::set_weight(graph::NewEdge edge) {
  const std::optional<double> own =
      graph().weight_between(edge.source.address, edge.target.address);
  edits_.erase(graph().key_of(edge));
  if (edge.weight == own.value_or(0)) return;
  edits_.emplace(graph().key_of(edge),
                 Edit{own ? Edit::Kind::weight : Edit::Kind::new_edge, edge, ++serial_});
}

void Scenario::ground(const graph::Node& node) {
  grounded_.insert(node.key);
  if (std::ranges::binary_search(grounded_when_prepared_, node.key)) return;
  edits_.emplace(graph::EdgeKey{node.key, node.key},
                 Edit{Edit::Kind::grounding, {node, node, 0}, ++serial_});
}

void Scenario::free(const graph::Node& node) {
  grounded_.erase(node.key);
  edits_.erase({node.key, node.key});
}

// In the order of the edits, so that further edits only go on from the present changes. Nothing if
// the graph must be prepared anew.
std::optional<std::vector<matrix::Change>> Scenario::as_changes() const {
  if (!objective_ || !std::ranges::includes(grounded_, grounded_when_prepared_))
    return std::nullopt;
  const auto is_fixed = [&](const graph::Node& node) {
    return !options_.gain && grounded_.contains(node.key);
  };
  std::map<GlobalIndex, matrix::Change> by_serial;
  GlobalIndex additions = 0;
  for (const auto& [key, edit] : edits_) {
    const auto& [source, target, weight] = edit.edge;
    additions += edit.kind == Edit::Kind::weight ? 0 : 1;
    if (edit.kind == Edit::Kind::weight) {
      by_serial[edit.serial] = {{source.address, target.address, weight},
                                matrix::Change::Kind::set};
    } else if (edit.kind == Edit::Kind::grounding) {
      by_serial[edit.serial] = {
          {.node = target.address, .weight = options_.gain.value_or(linalg::kInfinity)}};
    } else if (!is_fixed(source) && !is_fixed(target)) {
      return std::nullopt;
    } else if (!is_fixed(target) || (!is_fixed(source) && !graph().is_directed())) {
      by_serial[edit.serial] = {
          {.node = (is_fixed(target) ? source : target).address, .weight = weight}};
    }
  }
  // Each addition is known to all ranks, and is made anew after each numeric elimination.
  if (additions > tuning_.planned_links) return std::nullopt;
  std::vector<matrix::Change> changes;
  changes.reserve(by_serial.size());
  for (const auto& [serial, change] : by_serial) changes.push_back(change);
  return changes;
}

std::vector<graph::NewEdge> Scenario::edited(Edit::Kind kind) const {
  std::vector<graph::NewEdge> edges;
  for (const auto& [key, edit] : edits_) {
    if (edit.kind == kind) edges.push_back(edit.edge);
  }
  return edges;
}

graph::Graph Scenario::edited_graph() const {
  const std::vector<graph::NewEdge> weights = edited(Edit::Kind::weight);
  const std::vector<graph::NewEdge> new_edges = edited(Edit::Kind::new_edge);
  const graph::Graph reweighed = weights.empty() ? graph() : graph().with_weights(weights);
  return new_edges.empty() ? reweighed : graph::with_edges(reweighed, new_edges);
}

void Scenario::prepare() {
  // An ordering is made for about so many moves.
  constexpr GlobalIndex kExpectedMoves = 20;
  // Empty edges would pile up as new ones are tried. But if each preparation dropped them, putting
  // an edge back would force the next, without end.
  constexpr GlobalIndex kPreparationsBetweenPrunings = 32;
  objective_.reset();
  network_.graph = edited_graph();
  edits_.clear();
  if (++preparations_ % kPreparationsBetweenPrunings == 0)
    network_.graph = without_empty_edges(graph());
  network_.components = graph().is_directed() ? graph::find_strong_components(graph())
                                              : graph::find_components(graph());
  grounded_when_prepared_.assign(grounded_.begin(), grounded_.end());
  prepared_.emplace(network_, grounded_when_prepared_, std::span<const graph::NewEdge>(),
                    graph::Scope{graph::Scope::Kept::all, options_.gain});
  if (masses_) prepared_->set_masses(*masses_);
  objective_ = make_objective(*prepared_, options_, tuning_, kExpectedMoves);
}

objective::Objective& Scenario::objective() {
  if (const std::optional changes = as_changes()) {
    objective_->assign(*changes);
  } else {
    prepare();
  }
  return *objective_;
}

GlobalIndex Scenario::count_cut_off() {
  if (objective().floating() == 0) return 0;
  return detail::count_cut_off(*prepared_, as_changes().value_or(std::vector<matrix::Change>()));
}

}  // namespace groundwire::detail
