#include "graph/grounded_graph.hpp"

#include <absl/container/flat_hash_set.h>

#include <algorithm>

#include "graph/partition/partition.hpp"

namespace groundwire::graph {
namespace {

// Above this, leaving components out has spoiled the partition enough to pay for a new one.
constexpr double kTolerableImbalance = 1.15;

std::vector<bool> reached_nodes(const Network& network, std::span<const Key> grounded,
                                std::span<const NewEdge> joined) {
  const Graph& graph = network.graph;
  std::vector<Key> components;
  const auto look_up = [&](Address node) {
    components.push_back(node.rank == graph.comm().rank() ? network.components.of_node[node.index]
                                                          : 0);
  };
  for (const std::optional<Address>& address : graph.locate(grounded)) look_up(*address);
  for (const NewEdge& edge : joined) {
    look_up(edge.source.address);
    look_up(edge.target.address);
  }
  graph.comm().sum_each(components);

  absl::flat_hash_set<Key> reached(components.begin(), components.begin() + std::ssize(grounded));
  for (std::size_t before = 0; before < reached.size();) {
    before = reached.size();
    for (std::size_t end = grounded.size(); end < components.size(); end += 2) {
      if (reached.contains(components[end]) || reached.contains(components[end + 1]))
        reached.insert({components[end], components[end + 1]});
    }
  }
  std::vector<bool> kept(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    kept[node] = reached.contains(network.components.of_node[node]);
  }
  return kept;
}

}  // namespace

GroundedGraph::GroundedGraph(const Network& network, std::span<const Key> grounded,
                             std::span<const NewEdge> joined)
    : graph_(&network.graph) {
  std::vector<bool> kept = reached_nodes(network, grounded, joined);
  if (!joined.empty()) {
    own_graph_ = std::make_unique<Graph>(with_edges(*graph_, joined));
    graph_ = own_graph_.get();
  }
  measure(kept);
  if (imbalance_ > kTolerableImbalance && nodes_ < graph_->count_nodes()) {
    own_graph_ = std::make_unique<Graph>(partition(keep_components(*graph_, kept)));
    graph_ = own_graph_.get();
    kept.assign(graph_->owned(), true);
    measure(kept);
  }
  assign_roles(kept, grounded);
}

void GroundedGraph::measure(const std::vector<bool>& kept) {
  GlobalIndex nodes = 0;
  GlobalIndex arcs = 0;
  for (LocalIndex node = 0; node < graph_->owned(); ++node) {
    if (!kept[node]) continue;
    ++nodes;
    arcs += graph_->degree(node);
  }
  nodes_ = comm().sum(nodes);
  edges_ = comm().sum(arcs) / 2;
  imbalance_ = static_cast<double>(comm().max(nodes + arcs) * comm().size()) /
               static_cast<double>(nodes_ + 2 * edges_);
}

void GroundedGraph::assign_roles(const std::vector<bool>& kept, std::span<const Key> grounded) {
  std::vector<Key> keys(grounded.begin(), grounded.end());
  std::ranges::sort(keys);
  const std::vector<std::optional<Address>> addresses = graph_->locate(keys);
  std::vector<LocalIndex> places(graph_->owned(), kNoIndex);
  roles_.resize(graph_->owned());
  for (LocalIndex node = 0; node < graph_->owned(); ++node) {
    roles_[node] = kept[node] ? Role::follower : Role::left_out;
  }
  for (LocalIndex place = 0; place < keys.size(); ++place) {
    const Address address = *addresses[place];
    grounded_.push_back({keys[place], address});
    if (address.rank != comm().rank()) continue;
    roles_[address.index] = Role::grounded;
    places[address.index] = place;
  }
  graph_->halo().copy_to_ghosts(roles_);
  graph_->halo().copy_to_ghosts(places);
  for (LocalIndex node = 0; node < graph_->known(); ++node) {
    if (places[node] != kNoIndex) place_of_grounded_.emplace_back(node, places[node]);
  }
  grounded_degrees_.assign(graph_->owned(), 0);
  for (LocalIndex node = 0; node < graph_->owned(); ++node) {
    for (const LocalIndex neighbour : graph_->neighbours(node)) {
      grounded_degrees_[node] += roles_[neighbour] == Role::grounded ? 1 : 0;
    }
  }
}

bool GroundedGraph::is_grounded(Key key) const {
  return std::ranges::binary_search(grounded_, key, {}, &Node::key);
}

std::vector<LocalIndex> GroundedGraph::grounded_neighbours(LocalIndex node) const {
  std::vector<LocalIndex> places;
  for (const LocalIndex neighbour : graph_->neighbours(node)) {
    if (roles_[neighbour] != Role::grounded) continue;
    places.push_back(
        std::ranges::lower_bound(place_of_grounded_, std::pair(neighbour, LocalIndex{0}))->second);
  }
  return places;
}

}  // namespace groundwire::graph
