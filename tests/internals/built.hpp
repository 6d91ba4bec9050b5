// Test graphs as the inner layers take them.
#pragma once

#include "graph/generators.hpp"
#include "graph/grounded_graph.hpp"
#include "support/graphs.hpp"
#include "support/world.hpp"

namespace groundwire::test {

inline graph::Network build(const Sketch& sketch) {
  graph::EdgeList list{graph::Labels(world())};
  for (const Edge& edge : sketch.edges) {
    if (world().is_root()) list.edges.push_back({edge.source, edge.target});
  }
  return graph::build_network(world(), std::move(list));
}

inline graph::Network generate(std::string_view name) {
  return graph::build_network(world(), graph::generate(world(), name));
}

inline Address address_of(const graph::GroundedGraph& grounded, graph::Key key) {
  return *grounded.graph().locate({&key, 1}).front();
}

}  // namespace groundwire::test
