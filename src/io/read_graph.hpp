#pragma once

#include <string>

#include "graph/edge_list.hpp"

namespace groundwire::io {

/// Collective. The edges of a network file in any format that we read, or of a `gen:` name.
graph::EdgeList read_graph(const parallel::Comm& comm, const std::string& name,
                           const ReadOptions& options = {});

}  // namespace groundwire::io
