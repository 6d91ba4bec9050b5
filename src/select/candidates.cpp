#include "select/candidates.hpp"

#include <numeric>

namespace groundwire::select {

Candidates::Candidates(const graph::GroundedGraph& graph)
    : graph_(graph), room_(graph.graph().owned()), new_edges_(graph.grounded().size()) {
  for (LocalIndex node = 0; node < room_.size(); ++node) {
    if (!graph.is_follower(node)) continue;
    room_[node] = graph.grounded().size() - graph.grounded_degree(node);
  }
}

GlobalIndex Candidates::count() const {
  return graph_.comm().sum(std::accumulate(room_.begin(), room_.end(), GlobalIndex{0}));
}

graph::NewEdge Candidates::take(const graph::Node& follower) {
  LocalIndex source = kNoIndex;
  if (follower.address.rank == graph_.comm().rank()) {
    const LocalIndex node = follower.address.index;
    std::vector<bool> is_joined(new_edges_.size());
    for (const LocalIndex place : graph_.grounded_neighbours(node)) is_joined[place] = true;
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
  source = graph_.comm().broadcast(source, follower.address.rank);
  ++new_edges_[source];
  return {graph_.grounded()[source], follower};
}

}  // namespace groundwire::select
