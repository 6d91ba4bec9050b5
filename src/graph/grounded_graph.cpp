#include "graph/grounded_graph.hpp"

#include <algorithm>

#include "graph/algorithms/strong_components.hpp"
#include "graph/partition/partition.hpp"

namespace groundwire::graph {
namespace {

// Above this, leaving components out has spoiled the partition enough to pay for a new one.
constexpr double kTolerableImbalance = 1.15;

std::vector<Node> in_label_order(const Graph& graph, std::span<const Key> given) {
  std::vector<Key> keys(given.begin(), given.end());
  std::ranges::sort(keys);
  std::vector<Node> nodes;
  for (const std::optional<Address>& address : graph.locate(keys))
    nodes.push_back({keys[nodes.size()], *address});
  return nodes;
}

// Sorted.
std::vector<Key> reached_components(const Graph& graph, const Components& components,
                                    std::span<const Node> given) {
  std::vector<Key> reached;
  for (const auto& [key, node] : given)
    reached.push_back(node.rank == graph.comm().rank() ? components.of_node[node.index] : 0);
  graph.comm().sum_each(reached);
  std::ranges::sort(reached);
  return reached;
}

std::vector<bool> kept_nodes(const Components& components, std::span<const Key> reached,
                             Scope::Kept scope) {
  std::vector<bool> kept;
  kept.reserve(components.of_node.size());
  for (const Key component : components.of_node) {
    kept.push_back(scope == Scope::Kept::all ||
                   (scope == Scope::Kept::largest && component == components.largest) ||
                   std::ranges::binary_search(reached, component));
  }
  return kept;
}

}  // namespace

GroundedGraph::GroundedGraph(const Network& network, std::span<const Key> grounded,
                             std::span<const NewEdge> joined, const Scope& scope)
    : graph_(&network.graph) {
  const bool is_directed = graph_->is_directed();
  std::optional<Components> own_components;
  const auto components = [&]() -> const Components& {
    return own_components ? *own_components : network.components;
  };
  if (!joined.empty()) {
    own_graph_ = std::make_shared<const Graph>(with_edges(*graph_, joined));
    graph_ = own_graph_.get();
    own_components = is_directed ? find_strong_components(*graph_) : find_components(*graph_);
  }
  const std::vector<Key> reached =
      reached_components(*graph_, components(), in_label_order(*graph_, grounded));
  std::vector<bool> kept = kept_nodes(components(), reached, scope.kept);
  if (is_directed && scope.kept != Scope::Kept::all && !scope.is_strong)
    kept = reached_from(*graph_, kept);
  // The directed back end finds the blocks without ground by itself.
  const bool may_float = scope.kept != Scope::Kept::reached && !is_directed;
  measure(kept);
  // Arcs from the nodes that are left out must go with them.
  if ((imbalance_ > kTolerableImbalance || is_directed) && nodes_ < graph_->count_nodes()) {
    count_deprived(kept, scope.gain ? std::span<const Key>() : grounded);
    own_graph_ = std::make_shared<const Graph>(partition(keep_components(*graph_, kept)));
    graph_ = own_graph_.get();
    kept.assign(graph_->owned(), true);
    measure(kept);
    if (may_float) own_components = find_components(*graph_);
  }
  assign_roles(kept, scope.gain ? std::span<const Key>() : grounded);
  if (scope.gain) pin(grounded, *scope.gain);
  if (may_float) find_floating(components(), reached);
}

GroundedGraph GroundedGraph::with_weights(std::span<const NewEdge> edges) const {
  GroundedGraph changed = *this;
  changed.own_graph_ = std::make_shared<const Graph>(graph_->with_weights(edges));
  changed.graph_ = changed.own_graph_.get();
  changed.count_grounded_neighbours();
  if (graph_->is_directed()) return changed;
  const Components components = find_components(*changed.graph_);
  changed.find_floating(
      components, reached_components(*graph_, components, pinned_.empty() ? grounded_ : pinned_));
  return changed;
}

void GroundedGraph::count_deprived(const std::vector<bool>& kept, std::span<const Key> grounded) {
  if (!graph_->is_directed()) return;
  std::vector<char> is_kept(kept.begin(), kept.end());
  graph_->halo().copy_to_ghosts(is_kept);
  std::vector<bool> is_deprived(graph_->owned());
  for (LocalIndex node = 0; node < graph_->owned(); ++node) {
    graph_->for_each_edge(node, [&](LocalIndex source, double weight) {
      if (kept[node] && weight > 0 && is_kept[source] == 0) is_deprived[node] = true;
    });
  }
  for (const std::optional<Address>& node : graph_->locate(grounded)) {
    if (node->rank == comm().rank()) is_deprived[node->index] = false;
  }
  deprived_followers_ = comm().sum(std::ranges::count(is_deprived, true));
}

void GroundedGraph::pin(std::span<const Key> pinned, double gain) {
  gain_ = gain;
  pinned_ = in_label_order(*graph_, pinned);
  is_pinned_.resize(graph_->owned());
  for (const Node& node : pinned_) {
    if (node.address.rank == comm().rank()) is_pinned_[node.address.index] = true;
  }
}

void GroundedGraph::find_floating(const Components& components, std::span<const Key> reached) {
  floating_ = 0;
  floating_components_.assign(graph_->owned(), std::nullopt);
  for (LocalIndex node = 0; node < graph_->owned(); ++node) {
    const Key component = components.of_node[node];
    if (!is_follower(node) || std::ranges::binary_search(reached, component)) continue;
    floating_components_[node] = component;
    floating_ += component == graph_->keys()[node] ? 1 : 0;
  }
  floating_ = comm().sum(floating_);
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
  const GlobalIndex all_arcs = comm().sum(arcs);
  edges_ = graph_->is_directed() ? graph_->count_edges() : all_arcs / 2;
  imbalance_ = static_cast<double>(comm().max(nodes + arcs) * comm().size()) /
               static_cast<double>(nodes_ + all_arcs);
}

void GroundedGraph::assign_roles(const std::vector<bool>& kept, std::span<const Key> grounded) {
  grounded_ = in_label_order(*graph_, grounded);
  std::vector<LocalIndex> places(graph_->owned(), kNoIndex);
  roles_.resize(graph_->owned());
  for (LocalIndex node = 0; node < graph_->owned(); ++node) {
    roles_[node] = kept[node] ? Role::follower : Role::left_out;
  }
  for (LocalIndex place = 0; place < grounded_.size(); ++place) {
    const Address address = grounded_[place].address;
    if (address.rank != comm().rank()) continue;
    roles_[address.index] = Role::grounded;
    places[address.index] = place;
  }
  graph_->halo().copy_to_ghosts(roles_);
  graph_->halo().copy_to_ghosts(places);
  for (LocalIndex node = 0; node < graph_->known(); ++node) {
    if (places[node] != kNoIndex) place_of_grounded_.emplace_back(node, places[node]);
  }
  count_grounded_neighbours();
}

void GroundedGraph::count_grounded_neighbours() {
  grounded_degrees_.assign(graph_->owned(), 0);
  for (LocalIndex node = 0; node < graph_->owned(); ++node) {
    graph_->for_each_edge(node, [&](LocalIndex neighbour, double weight) {
      grounded_degrees_[node] += roles_[neighbour] == Role::grounded && weight > 0 ? 1 : 0;
    });
  }
}

bool GroundedGraph::is_grounded(Key key) const {
  return std::ranges::binary_search(grounded_, key, {}, &Node::key);
}

std::vector<LocalIndex> GroundedGraph::grounded_neighbours(LocalIndex node) const {
  std::vector<LocalIndex> places;
  graph_->for_each_edge(node, [&](LocalIndex neighbour, double weight) {
    if (roles_[neighbour] != Role::grounded || weight == 0) return;
    places.push_back(
        std::ranges::lower_bound(place_of_grounded_, std::pair(neighbour, LocalIndex{0}))->second);
  });
  return places;
}

}  // namespace groundwire::graph
