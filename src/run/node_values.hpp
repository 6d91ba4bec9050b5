// The eigenvector, node by node, for a Result. Both are collective.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "groundwire/result.hpp"
#include "spectral/system.hpp"

namespace groundwire::detail {

std::vector<NodeValue> share_eigenvector(const graph::Labels& labels, spectral::System& system);

/// Nothing for a graph that is too large to draw. `candidates` are this rank's share of the listed
/// edges.
std::optional<Drawing> gather_drawing(const graph::Labels& labels, spectral::System& system,
                                      std::span<const std::array<graph::Key, 2>> candidates = {});

}  // namespace groundwire::detail
