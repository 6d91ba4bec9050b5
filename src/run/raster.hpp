#pragma once

#include <span>

#include "graph/coordinates.hpp"
#include "graph/grounded_graph.hpp"
#include "groundwire/result.hpp"

namespace groundwire::detail {

/// Collective. Each rank paints its own nodes and edges. `points` are for owned nodes and ghosts,
/// and the entries for owned nodes. Each of the two pictures goes up to its own largest entry.
Drawing::Raster paint_raster(const graph::GroundedGraph& grounded,
                             std::span<const graph::Point> points, std::span<const double> entries,
                             std::span<const double> initial_entries);

}  // namespace groundwire::detail
