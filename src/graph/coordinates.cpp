#include "graph/coordinates.hpp"

#include <cmath>
#include <limits>
#include <tuple>

#include "graph/algorithms/flood.hpp"

namespace groundwire::graph {

std::vector<Point> place_nodes(const Graph& graph, const Coordinates& coordinates) {
  constexpr double kFar = std::numeric_limits<double>::infinity();
  struct Nearest {
    double hops = kFar;
    Point point{};
  };
  const std::vector<std::optional<Point>> given = coordinates.find(graph.keys());
  std::vector<Nearest> nearest(graph.known());
  std::vector<LocalIndex> frontier;
  Point least = {kFar, kFar};
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    const std::optional<Point>& point = given[node];
    if (!point) continue;
    nearest[node] = {0, *point};
    frontier.push_back(node);
    least = {std::min(least[0], (*point)[0]), std::min(least[1], (*point)[1])};
  }
  least = {graph.comm().min(least[0]), graph.comm().min(least[1])};
  if (std::isinf(least[0])) least = {0, 0};
  flood(
      graph, nearest, std::move(frontier),
      [](const Nearest& held) {
        return Nearest{held.hops + 1, held.point};
      },
      [](const Nearest& offered, const Nearest& held) {
        return std::tie(offered.hops, offered.point) < std::tie(held.hops, held.point);
      });
  std::vector<Point> points(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node)
    points[node] = std::isinf(nearest[node].hops) ? least : nearest[node].point;
  graph.halo().copy_to_ghosts(points);
  return points;
}

}  // namespace groundwire::graph
