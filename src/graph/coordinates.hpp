#pragma once

#include <array>
#include <vector>

#include "graph/directory.hpp"
#include "graph/graph.hpp"

namespace groundwire::graph {

using Point = std::array<double, 2>;
using Coordinates = Directory<Point>;

/// Collective. Turns all ranks' longitudes and latitudes into kilometres east and north of their
/// centre, by the azimuthal equidistant projection. It has no seam at the date line, and within
/// 1,500 km of the centre it changes no distance by more than 1%.
void project_degrees(const parallel::Comm& comm, std::vector<Point>& points);

/// Collective. For owned nodes and ghosts. A node without coordinates lies on the nearest one, by
/// hops, that has some. If it reaches none, it lies at the least x and y of all.
std::vector<Point> place_nodes(const Graph& graph, const Coordinates& coordinates);

}  // namespace groundwire::graph
