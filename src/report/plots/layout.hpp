#pragma once

#include <cstdint>
#include <vector>
#include "groundwire/result.hpp"

namespace groundwire::report {

struct Position {
  double x = 0;
  double y = 0;
};

/// Each node's neighbours.
using Adjacency = std::vector<std::vector<std::uint32_t>>;

/// Places a connected graph so that distances in the plane are close to distances in hops.
std::vector<Position> minimise_stress(const Adjacency& graph);

/// Lengths are in hops, or on a map in thousandths of its longer side. The positions lie between 0
/// and the width or height.
struct Layout {
  std::vector<Position> positions{};
  double width = 0;
  double height = 0;
  bool has_moved_nodes = false;  ///< Off their coordinates, so that none covers another.
};

/// By the drawing's coordinates, if it has them; a raster fills the layout. Otherwise it depends on
/// the edges and the number of nodes alone, and components lie side by side.
Layout lay_out(const Drawing& drawing);

}  // namespace groundwire::report
