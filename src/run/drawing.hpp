#pragma once

#include <array>
#include <span>

#include "graph/coordinates.hpp"
#include "graph/grounded_graph.hpp"
#include "groundwire/result.hpp"
#include "run/lags.hpp"

namespace groundwire::detail {

struct DrawingRequest {
  // The eigenvector's, by owned node: with the moves, and without.
  std::span<const double> entries{};
  std::span<const double> initial_entries{};
  std::span<const graph::Key> named{};  ///< Nodes that even a raster needs; the same on all ranks.
  std::span<const std::array<graph::Key, 2>> candidates{};  ///< This rank's share.
  const graph::Coordinates* coordinates = nullptr;
  const Lags* lags = nullptr;
};

/// A larger graph is drawn as a raster, which needs coordinates.
bool is_drawn_whole(const graph::GroundedGraph& grounded);

/// Collective.
Drawing gather_drawing(const graph::Labels& labels, const graph::GroundedGraph& grounded,
                       const DrawingRequest& request);

}  // namespace groundwire::detail
