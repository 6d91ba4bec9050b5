#pragma once

#include <memory>
#include <string>
#include <vector>

#include "graph/network.hpp"

namespace groundwire::io {

struct PoseGraph;

/// Collective. The network of a file in any format that we read, or of a `gen:` name.
/// `poses` gets what a g2o file has beside its network, or null.
graph::Network read_network(const parallel::Comm& comm, const std::string& name,
                            const ReadOptions& options = {},
                            std::shared_ptr<const PoseGraph>* poses = nullptr);

/// Collective. Only the first step of that, for the benchmarks to time. Not for the binary format.
graph::EdgeList read_edges(const parallel::Comm& comm, const std::string& name);

std::vector<std::string> readable_formats();

}  // namespace groundwire::io
