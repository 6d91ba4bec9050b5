#pragma once

#include <string>

#include "graph/network.hpp"

namespace groundwire::io {

/// Collective. The network of a file in any format that we read, or of a `gen:` name.
graph::Network read_network(const parallel::Comm& comm, const std::string& name,
                            const ReadOptions& options = {});

/// Collective. Only the first step of that, for any input but the binary format.
graph::EdgeList read_graph(const parallel::Comm& comm, const std::string& name,
                           const ReadOptions& options = {});

}  // namespace groundwire::io
