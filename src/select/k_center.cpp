// k-center, after Gonzalez (1985): again and again, join the follower that is the most hops from
// the grounded nodes, counting the edges added so far.
#include <functional>

#include "graph/algorithms/flood.hpp"
#include "select/methods.hpp"

namespace groundwire::select {

void select_k_center(Selection& selection) {
  const graph::GroundedGraph& grounded = selection.task().graph();
  const graph::Graph& graph = grounded.graph();
  std::vector<LocalIndex> hops(graph.known(), kNoIndex);
  std::vector<LocalIndex> frontier;
  const auto place = [&](const graph::Node& node, LocalIndex distance) {
    if (node.address.rank != graph.comm().rank()) return;
    hops[node.address.index] = distance;
    frontier.push_back(node.address.index);
  };
  for (const graph::Node& node : grounded.grounded()) place(node, 0);
  for (const Step& step : selection.steps()) place(step.edge.target, 1);
  while (selection.wants_more()) {
    graph::flood(
        graph, hops, std::exchange(frontier, {}), [](LocalIndex distance) { return distance + 1; },
        std::less<>());
    const graph::Node farthest =
        selection.candidates().best([&](LocalIndex node) { return hops[node]; });
    selection.join(farthest);
    place(farthest, 1);
  }
}

}  // namespace groundwire::select
