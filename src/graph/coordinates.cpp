#include "graph/coordinates.hpp"

#include <cmath>
#include <limits>
#include <numbers>
#include <tuple>

#include "graph/algorithms/flood.hpp"

namespace groundwire::graph {

void project_degrees(const parallel::Comm& comm, std::vector<Point>& points) {
  constexpr double kEarthRadiusKm = 6371;
  constexpr double kRadian = std::numbers::pi / 180;
  // A sum of integers is the same in any order, and so on any number of ranks.
  std::array<std::int64_t, 3> sum{};
  const auto fixed = [](double part) { return std::llround(1e6 * part); };
  for (const auto& [longitude, latitude] : points) {
    const double from_axis = std::cos(latitude * kRadian);
    sum[0] += fixed(from_axis * std::cos(longitude * kRadian));
    sum[1] += fixed(from_axis * std::sin(longitude * kRadian));
    sum[2] += fixed(std::sin(latitude * kRadian));
  }
  comm.sum_each(sum);
  const double centre_longitude = std::atan2(sum[1], sum[0]);
  const double centre_latitude = std::atan2(sum[2], std::hypot(sum[0], sum[1]));
  for (Point& point : points) {
    const double turn = point[0] * kRadian - centre_longitude;
    const double height = std::sin(point[1] * kRadian);
    const double from_axis = std::cos(point[1] * kRadian);
    const double east = from_axis * std::sin(turn);
    const double outward = from_axis * std::cos(turn);
    const double north = std::cos(centre_latitude) * height - std::sin(centre_latitude) * outward;
    const double up = std::sin(centre_latitude) * height + std::cos(centre_latitude) * outward;
    const double distance = kEarthRadiusKm * std::atan2(std::hypot(east, north), up);
    const double bearing = std::atan2(east, north);
    point = {distance * std::sin(bearing), distance * std::cos(bearing)};
  }
}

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
