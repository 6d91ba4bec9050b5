#pragma once

#include <optional>
#include <span>
#include <string>

#include "graph/edge_list.hpp"

namespace groundwire::graph {

/// Collective. The least key that occurs twice among those of all ranks.
std::optional<Key> least_repeated(const parallel::Comm& comm, std::span<const Key> keys);

/// Collective. Gives each node `keys[i]` the label `names[i]`. All nodes are among the list's
/// declared ones, and those that get no name have integer labels, which they keep. If two nodes
/// would get one label, returns that label on all ranks and leaves the list as it was.
std::optional<std::string> relabel(const parallel::Comm& comm, EdgeList& list,
                                   std::span<const Key> keys, std::span<const std::string> names);

}  // namespace groundwire::graph
