#pragma once

#include <array>
#include <optional>
#include <span>

#include "graph/coordinates.hpp"
#include "graph/grounded_graph.hpp"
#include "groundwire/result.hpp"

namespace groundwire::detail {

struct DrawingRequest {
  std::span<const graph::Key> named{};  ///< Nodes that even a raster needs; the same on all ranks.
  std::span<const std::array<graph::Key, 2>> candidates{};  ///< This rank's share.
  const graph::Coordinates* coordinates = nullptr;
};

/// Collective, with the eigenvector's entries at the owned nodes. Nothing for a large graph without
/// coordinates.
std::optional<Drawing> gather_drawing(const graph::Labels& labels,
                                      const graph::GroundedGraph& grounded,
                                      std::span<const double> entries,
                                      const DrawingRequest& request);

}  // namespace groundwire::detail
