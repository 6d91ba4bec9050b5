#pragma once

#include <span>
#include <vector>

#include "objective/objective.hpp"

namespace groundwire::detail {

/// Collective. This rank's share of the followers' values, in label order.
std::vector<NodeValue> share_eigenvector(const graph::Labels& labels, const graph::Graph& graph,
                                         std::span<const objective::FollowerValue> followers);

}  // namespace groundwire::detail
