#pragma once

#include "graph/circuits.hpp"
#include "moves/candidates.hpp"
#include "run/lists.hpp"

namespace groundwire::detail {

/// Collective. The circuits that can fail: those of Options::outage_edges, or else all but the
/// bridges of the network as it was read. With `keeps_cuts` the latter stay too if they are bridges
/// still, to be reported. Throws if a row names no circuit, no candidate and no edge to be added.
std::shared_ptr<const graph::Circuits> resolve_circuits(const graph::Network& network,
                                                        const moves::Candidates& candidates,
                                                        const Lists& lists, const Options& options,
                                                        bool keeps_cuts,
                                                        std::vector<std::string>& notes);

}  // namespace groundwire::detail
