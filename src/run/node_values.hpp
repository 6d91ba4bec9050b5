// The eigenvector, node by node, for a Result. Both are collective.
#pragma once

#include <optional>
#include <vector>

#include "groundwire/result.hpp"
#include "spectral/system.hpp"

namespace groundwire::detail {

std::vector<NodeValue> share_eigenvector(const graph::Labels& labels, spectral::System& system);

/// Nothing for a graph that is too large to draw.
std::optional<Drawing> gather_drawing(const graph::Labels& labels, spectral::System& system);

}  // namespace groundwire::detail
