// The eigenvector, node by node, for a Result. Both are collective.
#pragma once

#include <vector>

#include "groundwire/result.hpp"
#include "spectral/system.hpp"

namespace groundwire::detail {

std::vector<NodeValue> share_eigenvector(const graph::Labels& labels, spectral::System& system);

/// At the owned nodes, with norm 1. It is 0 at those that are no followers.
std::vector<double> unit_eigenvector(spectral::System& system);

}  // namespace groundwire::detail
