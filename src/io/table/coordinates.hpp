#pragma once

#include "graph/coordinates.hpp"
#include "graph/network.hpp"
#include "groundwire/options.hpp"

namespace groundwire::io {

/// Collective. The ranks share the file's rows, of `node,x,y`. Rows that name no node, and nodes
/// without a row, get a note.
graph::Coordinates read_coordinates(const graph::Network& network, const GivenCoordinates& given,
                                    const ReadOptions& options, std::vector<std::string>& notes);

}  // namespace groundwire::io
