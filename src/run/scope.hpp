#pragma once

#include "graph/grounded_graph.hpp"
#include "run/lists.hpp"

namespace groundwire::detail {

struct Grounded {
  std::vector<graph::Key> keys;  ///< In the order in which they were listed.
  graph::GroundedGraph graph;
};

/// Collective. The part of the network that the options keep, with the lists' grounded nodes and
/// edges. Throws all open questions, with that on followers which no grounded node reaches. An
/// ungrounded run keeps all components, unless it asks for the largest.
Grounded ground(const graph::Network& network, const Grounding& grounding, const Lists& lists,
                const Options& options, bool is_ungrounded = false);

}  // namespace groundwire::detail
