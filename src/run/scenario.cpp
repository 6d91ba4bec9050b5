#include "run/scenario.hpp"

#include <absl/cleanup/cleanup.h>

#include <algorithm>
#include <tuple>

#include "graph/algorithms/strong_components.hpp"
#include "graph/partition/partition.hpp"

namespace groundwire::detail {
namespace {

using spectral::Move;

// An ordering is made for about so many moves.
constexpr GlobalIndex kExpectedMoves = 20;
// Empty slots would pile up as new edges are tried. But if each rebuild dropped them, putting an
// edge back would force the next, without end.
constexpr GlobalIndex kRebuildsBetweenPrunings = 32;

graph::Network copy_kept_nodes(const graph::GroundedGraph& start) {
  std::vector<bool> kept(start.graph().owned());
  for (LocalIndex node = 0; node < kept.size(); ++node)
    kept[node] = start.role(node) != graph::Role::left_out;
  return {graph::Labels(start.comm()), graph::keep_components(start.graph(), kept), {}, {}};
}

std::vector<double> weights_of(const graph::Graph& graph) {
  std::vector<double> weights(graph.local_arcs());
  for (LocalIndex slot = 0; slot < weights.size(); ++slot) weights[slot] = graph.weight(slot);
  return weights;
}

graph::Graph without_empty_slots(const graph::Graph& graph) {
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

bool comes_before(const Move& left, const Move& right) {
  return std::tie(left.node, left.weight) < std::tie(right.node, right.weight);
}

}  // namespace

Scenario::Scenario(const graph::GroundedGraph& start, const Options& options, const Tuning& tuning)
    : options_(options),
      tuning_(tuning),
      gain_(options.gain),
      network_(copy_kept_nodes(start)),
      nodes_(start.nodes()),
      weights_(weights_of(graph())) {
  owned_.reserve(graph().owned());
  for (LocalIndex node = 0; node < graph().owned(); ++node) owned_[graph().keys()[node]] = node;
  for (const graph::Node& node : gain_ ? start.pinned() : start.grounded())
    grounded_.insert(node.key);
}

std::optional<graph::Node> Scenario::find(graph::Key key) const {
  const auto mine = owned_.find(key);
  const int owner = comm().max(mine == owned_.end() ? -1 : comm().rank());
  if (owner < 0) return std::nullopt;
  const LocalIndex index = comm().broadcast(owner == comm().rank() ? mine->second : 0, owner);
  return graph::Node{key, {owner, index}};
}

Scenario::Ends Scenario::ends_of(const graph::Node& source, const graph::Node& target) const {
  if (graph().is_directed() || source.key < target.key) return {source.key, target.key};
  return {target.key, source.key};
}

// Nothing on the ranks that do not own the row.
std::optional<LocalIndex> Scenario::slot_of(Address row, Address column) const {
  if (row.rank != comm().rank()) return std::nullopt;
  for (LocalIndex slot = graph().first_slot(row.index);
       const LocalIndex neighbour : graph().neighbours(row.index)) {
    if (graph().halo().address(neighbour) == column) return slot;
    ++slot;
  }
  return std::nullopt;
}

double Scenario::weight(const graph::Node& source, const graph::Node& target) const {
  if (const auto found = loose_.find(ends_of(source, target)); found != loose_.end())
    return found->second.weight;
  const std::optional<LocalIndex> slot = slot_of(target.address, source.address);
  return comm().broadcast(slot ? weights_[*slot] : 0.0, target.address.rank);
}

std::vector<graph::NewEdge> Scenario::edges() const {
  const std::vector<graph::Key> keys = graph().keys_with_ghosts();
  const auto node_at = [&](LocalIndex node) {
    return graph::Node{keys[node], graph().halo().address(node)};
  };
  std::vector<graph::NewEdge> edges;
  for (LocalIndex node = 0; node < graph().owned(); ++node) {
    for (LocalIndex slot = graph().first_slot(node); LocalIndex other : graph().neighbours(node)) {
      const double weight = weights_[slot++];
      if (weight > 0 && (graph().is_directed() || keys[other] < keys[node]))
        edges.push_back({node_at(other), node_at(node), weight});
    }
  }
  edges = comm().gather_everywhere(edges);
  for (const auto& [ends, edge] : loose_) edges.push_back(edge);
  std::ranges::sort(
      edges, {}, [](const graph::NewEdge& edge) { return Ends(edge.source.key, edge.target.key); });
  return edges;
}

void Scenario::note_change(Address row) {
  has_new_weights_ = true;
  if (row.rank == comm().rank()) changed_rows_.insert(row.index);
}

void Scenario::set_weight(graph::NewEdge edge) {
  has_news_ = true;
  const Ends ends = ends_of(edge.source, edge.target);
  if (ends.first != edge.source.key) std::swap(edge.source, edge.target);
  const std::optional<LocalIndex> slot = slot_of(edge.target.address, edge.source.address);
  if (!comm().any(slot.has_value())) {
    loose_.erase(ends);
    if (edge.weight > 0) loose_.emplace(ends, edge);
    return;
  }
  note_change(edge.source.address);
  note_change(edge.target.address);
  if (slot) weights_[*slot] = edge.weight;
  const std::optional<LocalIndex> mirror = slot_of(edge.source.address, edge.target.address);
  if (mirror && !graph().is_directed()) weights_[*mirror] = edge.weight;
}

bool Scenario::has_row(graph::Key key) const { return !std::ranges::binary_search(rowless_, key); }

void Scenario::ground(const graph::Node& node) {
  has_news_ = true;
  if (gain_) note_change(node.address);
  grounded_.insert(node.key);
  if (!gain_ && has_row(node.key)) leaders_[node.key] = node.address;
}

void Scenario::free(const graph::Node& node) {
  has_news_ = true;
  if (gain_) note_change(node.address);
  grounded_.erase(node.key);
  leaders_.erase(node.key);
}

// Sorted. Nothing if the present ordering has no room for the changes.
std::optional<std::vector<Move>> Scenario::express_as_moves() const {
  if (!std::ranges::includes(grounded_, rowless_)) return std::nullopt;
  std::vector<Move> moves;
  for (const auto& [ends, edge] : loose_) {
    const auto& [source, target, weight] = edge;
    if (is_fixed(target.key)) {
      if (!is_fixed(source.key) && !graph().is_directed())
        moves.push_back({.node = source.address, .weight = weight});
    } else if (is_fixed(source.key)) {
      moves.push_back({.node = target.address, .weight = weight});
    } else {
      return std::nullopt;
    }
  }
  for (const auto& [key, address] : leaders_)
    moves.push_back({.node = address, .weight = linalg::kInfinity});
  // Each is known to all ranks, and is made anew after each numeric elimination.
  if (std::ssize(moves) > tuning_.planned_links) return std::nullopt;
  std::ranges::sort(moves, comes_before);
  return moves;
}

// The system refers to `roles_`, which is therefore assigned in place.
void Scenario::assign_roles(const std::vector<graph::Key>& grounded) {
  network_.components = graph().is_directed() ? graph::find_strong_components(graph())
                                              : graph::find_components(graph());
  roles_ = graph::GroundedGraph(network_, grounded, {}, {graph::Scope::Kept::all, gain_});
}

// False if the system cannot.
bool Scenario::follow(const std::vector<Move>& moves) {
  if (has_new_weights_) {
    if (graph().is_directed()) return false;
    assign_roles(gain_ ? std::vector(grounded_.begin(), grounded_.end()) : rowless_);
    system_->reweigh(std::vector(changed_rows_.begin(), changed_rows_.end()), moves);
    return true;
  }
  std::vector<Move> made = system_->moves();
  std::ranges::sort(made, comes_before);
  if (std::ranges::includes(moves, made, comes_before)) {
    std::vector<Move> further;
    std::ranges::set_difference(moves, made, std::back_inserter(further), comes_before);
    for (const Move& move : further) system_->apply(move);
  } else if (graph().is_directed()) {
    system_->assign(moves);
  } else {
    system_->reweigh({}, moves);
  }
  return true;
}

void Scenario::take_in_loose_edges() {
  if (graph().is_directed() || ++rebuilds_ % kRebuildsBetweenPrunings == 0)
    network_.graph = without_empty_slots(graph());
  std::vector<graph::NewEdge> edges;
  for (const auto& [ends, edge] : std::exchange(loose_, {})) edges.push_back(edge);
  if (!edges.empty()) network_.graph = graph::with_edges(graph(), edges);
  weights_ = weights_of(graph());
}

void Scenario::prepare() {
  system_.reset();
  take_in_loose_edges();
  const std::vector<graph::Key> grounded(grounded_.begin(), grounded_.end());
  if (!gain_) rowless_ = grounded;
  leaders_.clear();
  assign_roles(grounded);
  system_.emplace(*roles_, options_, tuning_, std::vector<Move>(), kExpectedMoves);
}

spectral::System& Scenario::system() {
  if (system_ && !has_news_) return *system_;
  if (has_new_weights_) network_.graph.set_weights(weights_, graph().is_directed());
  const std::optional<std::vector<Move>> moves = system_ ? express_as_moves() : std::nullopt;
  if (!moves || !follow(*moves)) prepare();
  has_news_ = has_new_weights_ = false;
  changed_rows_.clear();
  return *system_;
}

Scenario::Eigenvalue Scenario::eigenvalue(spectral::System::Pulse pulse) {
  spectral::System& system = this->system();
  if (system.floating() > 0) return {};
  system.set_pulse(std::move(pulse));
  const absl::Cleanup done = [&] { system.set_pulse({}); };
  const double epsilon = system.confirm(system.final_epsilon());
  return {system.eigenpair(epsilon).lambda, epsilon, epsilon > system.final_epsilon()};
}

GlobalIndex Scenario::count_cut_off() {
  const spectral::System& system = this->system();
  if (system.floating() == 0) return 0;
  std::vector<bool> sources(graph().owned());
  for (LocalIndex node = 0; node < graph().owned(); ++node)
    sources[node] = grounded_.contains(graph().keys()[node]);
  for (const Move& move : system.moves()) {
    if (move.is_at(comm().rank())) sources[move.node.index] = true;
  }
  return comm().sum<GlobalIndex>(std::ranges::count(graph::reached_from(graph(), sources), false));
}

}  // namespace groundwire::detail
