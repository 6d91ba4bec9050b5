// Networks whose edges come and go.
#pragma once

#include <cstdint>
#include <span>

#include "graph/edge_list.hpp"

namespace groundwire::graph {

struct Event {
  double time = 0;
  std::int64_t piece = 0;  ///< These two order events of the same time.
  std::int64_t line = 0;
  bool adds = true;  ///< Or removes.
};

/// Collective. Each of the list's edges is an event. Keeps each edge once whose last event adds it,
/// without a weight, and all nodes.
void keep_last_state(const parallel::Comm& comm, std::span<const Event> events, EdgeList& list);

}  // namespace groundwire::graph
