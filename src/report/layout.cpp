#include "report/layout.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace groundwire::report {
namespace {

constexpr double kGapInHops = 1;
constexpr double kPageAspect = 1.5;

struct Component {
  std::vector<std::uint32_t> nodes{};
  Layout layout{};
};

// Sorted, so that the order of the edges plays no part.
Adjacency adjacency_of(const Drawing& drawing) {
  Adjacency graph(drawing.nodes.size());
  for (const auto& [first, second] : drawing.edges) {
    graph[static_cast<std::size_t>(first)].push_back(static_cast<std::uint32_t>(second));
    graph[static_cast<std::size_t>(second)].push_back(static_cast<std::uint32_t>(first));
  }
  for (auto& neighbours : graph) std::ranges::sort(neighbours);
  return graph;
}

// Turns the longest axis to the horizontal.
Layout laid_flat(std::vector<Position> positions) {
  const auto count = static_cast<double>(positions.size());
  Position centre;
  for (const auto& [x, y] : positions) centre = {centre.x + x / count, centre.y + y / count};
  double stretch = 0;
  double shear = 0;
  for (auto& [x, y] : positions) {
    x -= centre.x;
    y -= centre.y;
    stretch += x * x - y * y;
    shear += 2 * x * y;
  }
  const double angle = std::atan2(shear, stretch) / 2;
  Position low;
  Position high;
  for (Position& at : positions) {
    at = {at.x * std::cos(angle) + at.y * std::sin(angle),
          at.y * std::cos(angle) - at.x * std::sin(angle)};
    low = {std::min(low.x, at.x), std::min(low.y, at.y)};
    high = {std::max(high.x, at.x), std::max(high.y, at.y)};
  }
  for (Position& at : positions) at = {at.x - low.x, at.y - low.y};
  return {std::move(positions), high.x - low.x, high.y - low.y};
}

std::vector<Component> lay_out_components(const Adjacency& graph) {
  std::vector<Component> components;
  std::vector<std::optional<std::uint32_t>> place(graph.size());
  for (std::uint32_t start = 0; start < graph.size(); ++start) {
    if (place[start]) continue;
    std::vector<std::uint32_t> nodes = {start};
    place[start] = 0;
    Adjacency own;
    while (own.size() < nodes.size()) {
      std::vector<std::uint32_t> neighbours = graph[nodes[own.size()]];
      for (std::uint32_t& neighbour : neighbours) {
        const std::uint32_t at = place[neighbour].value_or(nodes.size());
        if (at == nodes.size()) nodes.push_back(neighbour);
        place[neighbour] = at;
        neighbour = at;
      }
      std::ranges::sort(neighbours);
      own.push_back(std::move(neighbours));
    }
    components.push_back({std::move(nodes), laid_flat(minimise_stress(own))});
  }
  return components;
}

}  // namespace

Layout lay_out(const Drawing& drawing) {
  std::vector<Component> components = lay_out_components(adjacency_of(drawing));
  std::ranges::stable_sort(components, std::greater{},
                           [](const Component& one) { return one.layout.height; });
  double area = 0;
  for (const Component& one : components)
    area += (one.layout.width + kGapInHops) * (one.layout.height + kGapInHops);
  const double row_width = std::sqrt(kPageAspect * area);

  Layout whole{.positions = std::vector<Position>(drawing.nodes.size())};
  Position corner;
  for (const auto& [nodes, layout] : components) {
    if (corner.x > 0 && corner.x + layout.width > std::max(row_width, whole.width))
      corner = {0, whole.height + kGapInHops};
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      const Position& at = layout.positions[i];
      whole.positions[nodes[i]] = {corner.x + at.x, corner.y + at.y};
    }
    whole.width = std::max(whole.width, corner.x + layout.width);
    whole.height = std::max(whole.height, corner.y + layout.height);
    corner.x += layout.width + kGapInHops;
  }
  return whole;
}

}  // namespace groundwire::report
