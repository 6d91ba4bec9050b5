#pragma once

#include <string_view>

#include "graph/edge_list.hpp"

namespace groundwire::graph {

/// Whether a graph's name asks for a generator.
inline bool is_generated(std::string_view name) { return name.starts_with("gen:"); }

/// Collective. The connected graph `gen:KIND:NODES[:SEED]`, with labels from 0. Each rank makes
/// the edges of its share of the nodes.
EdgeList generate(const parallel::Comm& comm, std::string_view name);

}  // namespace groundwire::graph
