// Between moves, which leave a grounded end open where it makes no difference, and edges.
#pragma once

#include "moves/candidates.hpp"

namespace groundwire::moves {

/// Collective. The source and the target of each move; a leader is both. A source that no list
/// names is, of the grounded nodes not yet joined, that with the fewest new edges and then the
/// first.
std::vector<std::array<graph::Key, 2>> edges_of(const Candidates& candidates,
                                                std::span<const Move> moves);

/// The way back. If only one end is grounded, that is the source.
Move move_between(const Candidates& candidates, const graph::Node& source,
                  const graph::Node& target);

}  // namespace groundwire::moves
