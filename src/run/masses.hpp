// From the list of masses to the graph that is solved. Everything is collective.
#pragma once

#include <optional>
#include <string>

#include "graph/directory.hpp"
#include "moves/candidates.hpp"

namespace groundwire::detail {

/// Gives each follower its listed mass, or else `other`. Throws if that leaves one without, or if
/// the masses of 0 leave no eigenvalue.
void give_masses(const graph::Directory<double>& listed, std::optional<double> other,
                 const graph::Labels& labels, graph::GroundedGraph& grounded,
                 bool is_ungrounded = false);

/// Why the limits allow too many leaders, or nothing: with all masses grounded, no eigenvalue is
/// left.
std::string refuse_grounding_all_masses(const moves::Candidates& candidates,
                                        const moves::Limits& limits);

}  // namespace groundwire::detail
