// Stress is the sum over pairs of (distance in the plane / distance in hops − 1)². Far nodes are
// lumped into pivots, as in Ortmann, Klimenta and Brandes's sparse stress model, and the terms are
// relaxed one at a time, as in Zheng, Pawar and Goodman's stochastic gradient descent. Unlike
// springs, this keeps a road network's outline, and it takes time in proportion to the graph.
#include "report/plots/layout.hpp"
#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>
#include <optional>
#include <random>

namespace groundwire::report {
namespace {

constexpr std::size_t kMostPivots = 150;
constexpr std::size_t kLeastPivots = 10;
constexpr std::size_t kMostSearchedArcs = 100'000'000;
constexpr std::size_t kMostNeighbours = 40;
constexpr std::size_t kSiblings = 3;
constexpr float kEdgeWeight = 4;  // Beside pivots; 1 would let them tear neighbours apart.
constexpr int kRounds = 60;
constexpr double kLastStep = 0.003;
constexpr std::uint32_t kUnreached = std::numeric_limits<std::uint32_t>::max();

// Moves `node` towards its distance from `other`.
struct Term {
  std::uint32_t node = 0;
  std::uint32_t other = 0;
  float distance = 0;
  float weight = 0;
};

struct Pivot {
  std::uint32_t node = 0;
  std::vector<std::uint32_t> hops{};
  std::vector<std::uint32_t> region_within{};  // How many of its own nodes are within so many hops.
};

std::vector<std::uint32_t> hops_from(const Adjacency& graph, std::uint32_t start) {
  std::vector<std::uint32_t> hops(graph.size(), kUnreached);
  std::vector<std::uint32_t> queue = {start};
  hops[start] = 0;
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const std::uint32_t node = queue[next];
    for (const std::uint32_t neighbour : graph[node]) {
      if (hops[neighbour] != kUnreached) continue;
      hops[neighbour] = hops[node] + 1;
      queue.push_back(neighbour);
    }
  }
  return hops;
}

// Each pivot is the node farthest from those before it, and stands for the nodes nearest to it.
std::vector<Pivot> choose_pivots(const Adjacency& graph) {
  std::size_t arcs = 1;
  for (const auto& neighbours : graph) arcs += neighbours.size();
  std::vector<Pivot> pivots(
      std::min(graph.size(), std::clamp(kMostSearchedArcs / arcs, kLeastPivots, kMostPivots)));
  std::vector<std::uint32_t> nearest(graph.size(), kUnreached);
  std::vector<Pivot*> owner(graph.size());
  for (Pivot& pivot : pivots) {
    pivot.node = static_cast<std::uint32_t>(std::ranges::max_element(nearest) - nearest.begin());
    pivot.hops = hops_from(graph, pivot.node);
    pivot.region_within.resize(std::ranges::max(pivot.hops) + 1);
    for (std::size_t node = 0; node < graph.size(); ++node) {
      if (pivot.hops[node] >= nearest[node]) continue;
      nearest[node] = pivot.hops[node];
      owner[node] = &pivot;
    }
  }
  for (std::size_t node = 0; node < graph.size(); ++node)
    ++owner[node]->region_within[nearest[node]];
  for (Pivot& pivot : pivots) {
    std::vector<std::uint32_t>& counts = pivot.region_within;
    std::partial_sum(counts.begin(), counts.end(), counts.begin());
  }
  return pivots;
}

void add_far_terms(const Adjacency& graph, std::vector<Term>& terms) {
  for (const Pivot& pivot : choose_pivots(graph)) {
    for (std::uint32_t node = 0; node < graph.size(); ++node) {
      if (pivot.hops[node] < 2) continue;
      const auto distance = static_cast<float>(pivot.hops[node]);
      const auto stands_for = static_cast<float>(pivot.region_within[pivot.hops[node] / 2]);
      terms.push_back({node, pivot.node, distance, stands_for / (distance * distance)});
    }
  }
}

// The edges, and some pairs with a common neighbour: the pivots cannot tell those apart.
void add_near_terms(const Adjacency& graph, std::vector<Term>& terms) {
  const bool are_all_pivots = graph.size() <= kMostPivots;
  const float edge_weight = are_all_pivots ? 1 : kEdgeWeight;
  for (std::uint32_t node = 0; node < graph.size(); ++node) {
    const std::vector<std::uint32_t>& around = graph[node];
    const std::size_t stride = are_all_pivots ? 1 : 1 + around.size() / kMostNeighbours;
    for (std::size_t i = 0; i < around.size(); i += stride) {
      terms.push_back({node, around[i], 1, edge_weight * static_cast<float>(stride)});
      if (are_all_pivots) continue;
      for (std::size_t j = i + 1; j < std::min(around.size(), i + 1 + kSiblings); ++j) {
        if (std::ranges::binary_search(graph[around[i]], around[j])) continue;
        terms.push_back({around[i], around[j], 2, 0.25F});
        terms.push_back({around[j], around[i], 2, 0.25F});
      }
    }
  }
}

void relax(const Term& term, double step, std::vector<Position>& positions) {
  Position& moved = positions[term.node];
  const double dx = moved.x - positions[term.other].x;
  const double dy = moved.y - positions[term.other].y;
  const double length = std::sqrt(dx * dx + dy * dy) + 1e-9;
  const double pull = std::min(1.0, step * term.weight) * (length - term.distance) / (2 * length);
  moved.x -= pull * dx;
  moved.y -= pull * dy;
}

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
  for (auto& neighbours : graph) {
    std::ranges::sort(neighbours);
    // Opposite arcs.
    neighbours.erase(std::unique(neighbours.begin(), neighbours.end()), neighbours.end());
  }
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

// Nodes at one site, such as the buses of a substation, move out along a sunflower's spiral until
// each has a place of its own.
void move_apart(Layout& layout) {
  constexpr double kGoldenAngle = 2.399963;
  const double gap = std::min(24.0, 200 / std::sqrt(layout.positions.size()));
  using Cell = std::pair<std::int64_t, std::int64_t>;
  const auto cell_of = [&](Position at) {
    return Cell(std::llround(at.x / gap), std::llround(at.y / gap));
  };
  std::map<Cell, std::vector<Position>> placed;
  const auto is_free = [&](Position at) {
    const auto is_near = [&](Position other) {
      return std::hypot(other.x - at.x, other.y - at.y) < gap;
    };
    const auto [column, row] = cell_of(at);
    for (int around = 0; around < 9; ++around) {
      const auto cell = placed.find({column + around % 3 - 1, row + around / 3 - 1});
      if (cell != placed.end() && std::ranges::any_of(cell->second, is_near)) return false;
    }
    return true;
  };
  std::map<Cell, int> turns;  // Where the last node of each cell has left off.
  Position low;
  for (Position& at : layout.positions) {
    const Position site = at;
    for (int& turn = turns[cell_of(site)]; !is_free(at); ++turn) {
      const double radius = gap * std::sqrt(0.3 * (turn + 1));
      at = {site.x + radius * std::cos(turn * kGoldenAngle),
            site.y + radius * std::sin(turn * kGoldenAngle)};
      layout.has_moved_nodes = true;
    }
    placed[cell_of(at)].push_back(at);
    low = {std::min(low.x, at.x), std::min(low.y, at.y)};
  }
  for (Position& at : layout.positions) {
    at = {at.x - low.x, at.y - low.y};
    layout.width = std::max(layout.width, at.x);
    layout.height = std::max(layout.height, at.y);
  }
}

Layout on_the_map(const Drawing& drawing) {
  constexpr double kLongerSide = 1000;
  constexpr double kFar = std::numeric_limits<double>::infinity();
  Position low = {kFar, kFar};
  Position high = {-kFar, -kFar};
  for (const auto& [x, y] : drawing.positions) {
    low = {std::min(low.x, x), std::min(low.y, y)};
    high = {std::max(high.x, x), std::max(high.y, y)};
  }
  Position top_left = {low.x, high.y};
  Position size = {high.x - low.x, high.y - low.y};
  if (const auto& raster = drawing.raster) {
    const std::int64_t rows = std::ssize(raster->cells) / raster->columns;
    top_left = {raster->corner[0], raster->corner[1]};
    size = {raster->cell_size * static_cast<double>(raster->columns),
            raster->cell_size * static_cast<double>(rows)};
  }
  const double unit =
      std::max({size.x / kLongerSide, size.y / kLongerSide, std::numeric_limits<double>::min()});
  Layout layout{.width = size.x / unit, .height = size.y / unit};
  for (const auto& [x, y] : drawing.positions)
    layout.positions.push_back({(x - top_left.x) / unit, (top_left.y - y) / unit});
  if (!drawing.raster) move_apart(layout);
  return layout;
}

}  // namespace

std::vector<Position> minimise_stress(const Adjacency& graph) {
  std::vector<Position> positions(graph.size());
  if (graph.size() < 2) return positions;
  std::vector<Term> terms;
  add_far_terms(graph, terms);
  add_near_terms(graph, terms);

  // The standard fixes this generator's numbers, but not those of its shuffle or distributions.
  std::mt19937 random(1);
  for (Position& position : positions)
    position = {std::ldexp(random(), -32), std::ldexp(random(), -32)};
  for (std::size_t i = 1; i < terms.size(); ++i) std::swap(terms[i], terms[random() % (i + 1)]);

  const double first_step = 1.0 / std::ranges::min(terms, {}, &Term::weight).weight;
  for (int round = 0; round < kRounds; ++round) {
    const double step = first_step * std::pow(kLastStep / first_step, round / (kRounds - 1.0));
    for (const Term& term : terms) relax(term, step, positions);
    std::ranges::reverse(terms);
  }
  return positions;
}

Layout lay_out(const Drawing& drawing) {
  if (drawing.raster || !drawing.positions.empty()) return on_the_map(drawing);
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
