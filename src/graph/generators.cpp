// Each node links to earlier nodes by its own number and hashes of the seed, in integer arithmetic.
// So a graph is the same on any number of ranks and any machine. It must also stay the same in
// every release: change no kind's links, and add a new kind instead.
#include "graph/generators.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <limits>
#include <optional>

#include "graph/hash.hpp"

namespace groundwire::graph {
namespace {

constexpr std::uint64_t kMostNodes = std::numeric_limits<std::uint32_t>::max();

struct Recipe {
  Key nodes = 0;
  std::uint64_t seed = 1;
  Key width = 0;  // Of the least square or cube that holds the nodes, counted in cells.
};

// A square grid in which each node keeps its link to the left or that upwards, and one in four
// keeps both: planar, with a mean degree of 2.5, dead ends and a diameter that grows as √n.
void link_road(Key node, const Recipe& recipe, std::vector<KeyPair>& edges) {
  const Key width = recipe.width;
  const bool has_left = node % width != 0;
  const bool has_up = node >= width;
  const std::uint32_t draw = bucket(mix(recipe.seed, node), 8);
  if (has_left && (draw < 5 || !has_up)) edges.push_back({node, node - 1});
  if (has_up && (draw >= 3 || !has_left)) edges.push_back({node, node - width});
}

// Half of the nodes make one link and a few make many, 2.7 on average. A link goes to the node at
// the cube of a random fraction of the way here, so the first nodes become hubs: a power law.
void link_social(Key node, const Recipe& recipe, std::vector<KeyPair>& edges) {
  constexpr std::uint32_t kScale = 4096;
  constexpr std::uint32_t kMostLinks = 8;
  const std::uint64_t random = mix(recipe.seed, node);
  const std::uint32_t links = std::min(kScale / (bucket(random, kScale) + 1), kMostLinks);
  const std::ptrdiff_t first = std::ssize(edges);
  for (std::uint32_t link = 0; link < links && node > 0; ++link) {
    const std::uint64_t fraction = mix(random, link) >> 32U;
    const std::uint64_t cube = (((fraction * fraction) >> 32U) * fraction) >> 32U;
    const auto other = static_cast<Key>((cube * node) >> 32U);
    if (std::none_of(edges.begin() + first, edges.end(),
                     [&](const KeyPair& edge) { return edge.second == other; })) {
      edges.push_back({node, other});
    }
  }
}

// A square or a cube, filled row by row and layer by layer as far as the nodes go.
void link_grid(Key node, const Recipe& recipe, std::vector<KeyPair>& edges) {
  for (Key stride = 1; stride <= node; stride *= recipe.width) {
    if ((node / stride) % recipe.width != 0) edges.push_back({node, node - stride});
  }
}

constexpr Key kSensorsInCell = 4;
constexpr std::uint32_t kSensorRange = 1U << 16U;  // Also a cell's side.

struct SensorPosition {
  std::int64_t x = 0;
  std::int64_t y = 0;
};

SensorPosition place_sensor(Key node, const Recipe& recipe) {
  const Key cell = node / kSensorsInCell;
  const std::uint64_t random = mix(recipe.seed, node);
  return {cell % recipe.width * kSensorRange + bucket(random, kSensorRange),
          cell / recipe.width * kSensorRange + bucket(mix(random), kSensorRange)};
}

// A random geometric graph. Each cell of a square has equally many nodes, so a node's number tells
// where it is, and only the cells around it are in range. A node with no earlier one in range links
// to the nearest earlier one in those cells, which makes the graph connected.
void link_sensors(Key node, const Recipe& recipe, std::vector<KeyPair>& edges) {
  constexpr std::int64_t kRangeSquared = std::int64_t{kSensorRange} * kSensorRange;
  const SensorPosition here = place_sensor(node, recipe);
  const Key row = node / kSensorsInCell / recipe.width;
  const Key column = node / kSensorsInCell % recipe.width;
  Key nearest = 0;
  std::int64_t least_squared = std::numeric_limits<std::int64_t>::max();
  for (Key near_row = std::max<Key>(row - 1, 0); near_row <= row; ++near_row) {
    const Key first_cell = near_row * recipe.width + std::max<Key>(column - 1, 0);
    const Key end_cell = near_row * recipe.width + std::min(column + 2, recipe.width);
    const Key end = std::min(end_cell * kSensorsInCell, node);
    for (Key other = first_cell * kSensorsInCell; other < end; ++other) {
      const auto [x, y] = place_sensor(other, recipe);
      const std::int64_t squared = (x - here.x) * (x - here.x) + (y - here.y) * (y - here.y);
      if (squared <= kRangeSquared) edges.push_back({node, other});
      if (squared < least_squared) {
        least_squared = squared;
        nearest = other;
      }
    }
  }
  if (node > 0 && least_squared > kRangeSquared) edges.push_back({node, nearest});
}

struct Generator {
  std::string_view kind;
  void (*link)(Key node, const Recipe& recipe, std::vector<KeyPair>& edges);
  bool is_random = true;
  int dimensions = 2;
  Key nodes_in_cell = 1;
  Key reserved_links = 3;  // For each node.
};

constexpr std::array kGenerators{
    Generator{.kind = "road", .link = link_road}, Generator{.kind = "social", .link = link_social},
    Generator{.kind = "sensors",
              .link = link_sensors,
              .nodes_in_cell = kSensorsInCell,
              .reserved_links = 6},
    Generator{.kind = "grid2d", .link = link_grid, .is_random = false},
    Generator{.kind = "grid3d", .link = link_grid, .is_random = false, .dimensions = 3}};

std::vector<std::string_view> split_at_colons(std::string_view name) {
  std::vector<std::string_view> parts;
  for (std::size_t start = 0; start <= name.size(); start += parts.back().size() + 1) {
    parts.push_back(name.substr(start, name.find(':', start) - start));
  }
  return parts;
}

[[noreturn]] void refuse_generator(std::string_view name) {
  std::string kinds;
  for (const Generator& generator : kGenerators) {
    kinds += fmt::format("{}{}", kinds.empty() ? "" : ", ", generator.kind);
  }
  fail(ErrorKind::usage,
       "'{}' is no generator; write gen:KIND:NODES[:SEED], with whole numbers and one of the kinds "
       "{}",
       name, kinds);
}

const Generator& find_generator(std::string_view name) {
  const std::vector<std::string_view> parts = split_at_colons(name);
  for (const Generator& generator : kGenerators) {
    if (parts.size() >= 2 && parts[1] == generator.kind) return generator;
  }
  refuse_generator(name);
}

std::optional<std::uint64_t> to_number(std::string_view text) {
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  return error == std::errc{} && end == text.end() ? std::optional(value) : std::nullopt;
}

Key least_width(const Generator& generator, Key nodes) {
  for (Key width = 1;; ++width) {
    Key room = generator.nodes_in_cell;
    for (int axis = 0; axis < generator.dimensions; ++axis) room *= width;
    if (room >= nodes) return width;
  }
}

Recipe parse_recipe(const Generator& generator, std::string_view name) {
  const std::vector<std::string_view> parts = split_at_colons(name);
  const auto nodes = parts.size() >= 3 ? to_number(parts[2]) : std::nullopt;
  const auto seed = parts.size() == 4 ? to_number(parts[3]) : std::optional<std::uint64_t>(1);
  if (parts.size() > 4 || !nodes || !seed) refuse_generator(name);
  if (parts.size() == 4 && !generator.is_random) {
    fail(ErrorKind::usage, "'{}': a grid has no seed; write gen:{}:NODES", name, generator.kind);
  }
  if (*nodes < 2 || *nodes > kMostNodes) {
    fail(ErrorKind::usage, "'{}': the number of nodes must be from 2 to {}", name, kMostNodes);
  }
  const auto count = static_cast<Key>(*nodes);
  return {count, *seed, least_width(generator, count)};
}

}  // namespace

EdgeList generate(const parallel::Comm& comm, std::string_view name) {
  const Generator& generator = find_generator(name);
  const Recipe recipe = parse_recipe(generator, name);
  const Key begin = recipe.nodes * comm.rank() / comm.size();
  const Key end = recipe.nodes * (comm.rank() + 1) / comm.size();
  EdgeList list{Labels(comm)};
  list.edges.reserve(generator.reserved_links * (end - begin));
  for (Key node = begin; node < end; ++node) generator.link(node, recipe, list.edges);
  return list;
}

}  // namespace groundwire::graph
