#pragma once

#include <cstdint>
#include <vector>

namespace groundwire::report {

struct Position {
  double x = 0;
  double y = 0;
};

/// Each node's neighbours.
using Adjacency = std::vector<std::vector<std::uint32_t>>;

/// Places a connected graph so that distances in the plane are close to distances in hops.
std::vector<Position> minimise_stress(const Adjacency& graph);

}  // namespace groundwire::report
