// From the labels that a user gives to nodes of the graph. Whatever cannot be meant throws. All is
// collective.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "graph/candidate_lists.hpp"
#include "graph/grounded_graph.hpp"
#include "groundwire/options.hpp"
#include "run/candidate_names.hpp"
#include "run/lists.hpp"

namespace groundwire::detail {

/// The grounded nodes: those drawn, or else those listed, in their order.
std::vector<graph::Key> resolve_grounding(const graph::Network& network, const Grounding& grounding,
                                          const std::vector<io::ListedLabel>& listed,
                                          bool largest_component_only);

/// Each rank gets its share of the candidates. Those without a follower are passed over with a
/// note, so that one list serves any grounding. Their names go to `names`.
graph::CandidateLists resolve_candidates(const graph::Labels& labels,
                                         const graph::GroundedGraph& grounded, const Lists& lists,
                                         std::vector<std::string>& notes,
                                         CandidateNames* names = nullptr);

/// A note if edges are in the network already, or earlier in the list.
std::optional<std::string> note_existing_edges(const graph::Network& network,
                                               std::span<const io::ListedEdge> listed);

/// Edges that are to become part of the graph.
std::vector<graph::NewEdge> resolve_joined_edges(const graph::Network& network,
                                                 std::span<const io::ListedEdge> listed,
                                                 bool largest_component_only);

/// Edges that are to be added one by one, each with its grounded end first if it has one.
std::vector<graph::NewEdge> resolve_added_edges(const graph::Network& network,
                                                const graph::GroundedGraph& grounded,
                                                std::span<const io::ListedEdge> listed);

/// Edges that are to be taken out one by one. Whether they exist is not checked. An
/// infinite weight passes, as 1.
std::vector<graph::NewEdge> resolve_removed_edges(const graph::Network& network,
                                                  const graph::GroundedGraph& grounded,
                                                  std::vector<io::ListedEdge> listed);

// These three are not collective.
/// What is wrong with the weight of a new edge, or nothing.
std::string find_weight_fault(double weight);
std::string explain_loop(std::string_view label);
std::string explain_absence(std::string_view source, std::string_view target, bool is_directed);

}  // namespace groundwire::detail
