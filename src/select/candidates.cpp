#include "select/candidates.hpp"

#include <algorithm>
#include <numeric>

namespace groundwire::select {

Candidates::Candidates(const graph::GroundedGraph& graph, Rules rules)
    : graph_(&graph),
      rules_(std::move(rules)),
      room_(graph.graph().owned()),
      new_edges_(graph.grounded().size()) {
  const auto open = [&](LocalIndex node) {
    if (!graph.is_follower(node)) return;
    const GlobalIndex absent = std::ssize(graph.grounded()) - graph.grounded_degree(node);
    room_[node] = std::min(absent, rules_.max_per_node.value_or(absent));
  };
  if (!rules_.followers) {
    for (LocalIndex node = 0; node < room_.size(); ++node) open(node);
    return;
  }
  for (const graph::Node& node : *rules_.followers) {
    if (node.address.rank == graph.comm().rank()) open(node.address.index);
  }
}

GlobalIndex Candidates::count_followers() const {
  return graph_->comm().sum<GlobalIndex>(std::ssize(room_) - std::ranges::count(room_, 0));
}

void Candidates::change_room(const graph::Node& follower, int change) {
  if (follower.address.rank == graph_->comm().rank()) room_[follower.address.index] += change;
}

GlobalIndex Candidates::count() const {
  return graph_->comm().sum(std::accumulate(room_.begin(), room_.end(), GlobalIndex{0}));
}

graph::NewEdge Candidates::take(const graph::Node& follower) {
  LocalIndex source = kNoIndex;
  if (follower.address.rank == graph_->comm().rank()) {
    const LocalIndex node = follower.address.index;
    std::vector<bool> is_joined(new_edges_.size());
    for (const LocalIndex place : graph_->grounded_neighbours(node)) is_joined[place] = true;
    for (auto [edge, end] = taken_.equal_range(node); edge != end; ++edge) {
      is_joined[edge->second] = true;
    }
    for (LocalIndex place = 0; place < new_edges_.size(); ++place) {
      if (is_joined[place]) continue;
      if (source == kNoIndex || new_edges_[place] < new_edges_[source]) source = place;
    }
    taken_.emplace(node, source);
    --room_[node];
  }
  source = graph_->comm().broadcast(source, follower.address.rank);
  ++new_edges_[source];
  return {graph_->grounded()[source], follower, rules_.weight};
}

}  // namespace groundwire::select
