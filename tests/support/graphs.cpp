#include "support/graphs.hpp"

#include <string>

#include <algorithm>

#include "support/world.hpp"

namespace groundwire::test {

Id Sketch::path(Id from, Id length) {
  for (Id i = 0; i < length; ++i) {
    join(from, nodes);
    from = node();
  }
  return from;
}

void Sketch::leaves(Id hub, Id count) {
  for (Id i = 0; i < count; ++i) join(hub, node());
}

void Sketch::grid(Id from, Id side) {
  join(from, nodes);
  for (Id i = 0; i < side * side; ++i) {
    const Id here = node();
    if (i % side != 0) join(here - 1, here);
    if (i >= side) join(here - side, here);
  }
}

void Sketch::clique(Id member, Id size) {
  std::vector<Id> members = {member};
  while (std::ssize(members) < size) {
    for (const Id other : members) join(other, nodes);
    members.push_back(node());
  }
}

Sketch random_graph(Random& random, Id nodes) {
  Sketch sketch;
  while (sketch.nodes < nodes) {
    const Id anchor = draw(random, sketch.nodes);
    const Id size = 1 + draw(random, 12);
    switch (draw(random, 8)) {
      case 0:
        sketch.leaves(anchor, size);
        break;
      case 1:
        sketch.grid(anchor, 1 + size / 2);
        break;
      case 2:
        sketch.clique(anchor, 2 + size);
        break;
      case 3:
        sketch.join(sketch.path(anchor, size), draw(random, anchor + 1));
        break;
      default:
        sketch.path(anchor, 1 + size / 3);
    }
  }
  for (Id chords = draw(random, nodes / 4 + 1); chords > 0; --chords) {
    const Id first = draw(random, sketch.nodes);
    sketch.join(first, draw(random, sketch.nodes));
  }
  return sketch;
}

Network to_network(const Sketch& sketch, const Session& session) {
  std::vector<Edge> mine;
  for (std::size_t i = session.rank(); i < sketch.edges.size(); i += session.size()) {
    mine.push_back(sketch.edges[i]);
  }
  const bool is_weighted =
      std::ranges::any_of(sketch.edges, [](const Edge& edge) { return edge.weight != 1; });
  return Network::from_edges(
      session, mine, {.weighted = is_weighted, .unweighted = !is_weighted, .undirected = true});
}

Network to_network(const Sketch& sketch) { return to_network(sketch, session()); }

Grounding ground(const std::vector<Id>& nodes) {
  Grounding grounding;
  for (const Id node : nodes) grounding.labels.push_back(std::to_string(node));
  return grounding;
}

std::vector<Id> targets_of(const Result& result) {
  std::vector<Id> targets;
  targets.reserve(result.added.size());
  for (const AddedEdge& edge : result.added) targets.push_back(std::stoll(edge.target));
  return targets;
}

}  // namespace groundwire::test
