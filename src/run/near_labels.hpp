#pragma once

#include <string>
#include <string_view>

#include "graph/graph.hpp"

namespace groundwire::detail {

/// Collective, with the same label on all ranks. What may have been meant by a label that names no
/// node, as " (...)" to follow a message, or nothing.
std::string suggest_labels(const graph::Labels& labels, const graph::Graph& graph,
                           std::string_view unknown);

}  // namespace groundwire::detail
