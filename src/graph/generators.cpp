// Each node links to earlier nodes by a hash of the seed and its own number, in integer arithmetic.
// So a graph is the same on any number of ranks and any machine. It must also stay the same in
// every release: change nothing here, and add a new kind instead.
#include "graph/generators.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <optional>

#include "graph/hash.hpp"

namespace groundwire::graph {
namespace {

constexpr std::uint64_t kMostNodes = std::numeric_limits<std::uint32_t>::max();

struct Recipe {
  bool is_road = false;
  std::uint64_t nodes = 0;
  std::uint64_t seed = 1;
};

std::optional<std::uint64_t> to_number(std::string_view text) {
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  return error == std::errc{} && end == text.end() ? std::optional(value) : std::nullopt;
}

Recipe parse_recipe(std::string_view name) {
  std::vector<std::string_view> parts;
  for (std::size_t start = 0; start <= name.size(); start += parts.back().size() + 1) {
    parts.push_back(name.substr(start, name.find(':', start) - start));
  }
  const auto nodes = parts.size() >= 3 ? to_number(parts[2]) : std::nullopt;
  const auto seed = parts.size() == 4 ? to_number(parts[3]) : std::optional<std::uint64_t>(1);
  if (parts.size() > 4 || !nodes || !seed || (parts[1] != "road" && parts[1] != "social")) {
    fail(ErrorKind::usage,
         "'{}' is no generator; write gen:road:NODES[:SEED] or gen:social:NODES[:SEED], with "
         "whole numbers",
         name);
  }
  if (*nodes < 2 || *nodes > kMostNodes) {
    fail(ErrorKind::usage, "'{}': the number of nodes must be from 2 to {}", name, kMostNodes);
  }
  return {parts[1] == "road", *nodes, *seed};
}

// A square grid in which each node keeps its link to the left or that upwards, and one in four
// keeps both: planar, with a mean degree of 2.5, dead ends and a diameter that grows as √n.
void link_road(Key node, Key width, std::uint64_t random, std::vector<KeyPair>& edges) {
  const bool has_left = node % width != 0;
  const bool has_up = node >= width;
  const std::uint32_t draw = bucket(random, 8);
  if (has_left && (draw < 5 || !has_up)) edges.push_back({node, node - 1});
  if (has_up && (draw >= 3 || !has_left)) edges.push_back({node, node - width});
}

// Half of the nodes make one link and a few make many, 2.7 on average. A link goes to the node at
// the cube of a random fraction of the way here, so the first nodes become hubs: a power law.
void link_social(Key node, std::uint64_t random, std::vector<KeyPair>& edges) {
  constexpr std::uint32_t kScale = 4096;
  constexpr std::uint32_t kMostLinks = 8;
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

}  // namespace

EdgeList generate(const parallel::Comm& comm, std::string_view name) {
  const Recipe recipe = parse_recipe(name);
  const auto first_of = [&](int rank) {
    return static_cast<Key>(recipe.nodes * rank / comm.size());
  };
  const Key begin = first_of(comm.rank());
  const Key end = first_of(comm.rank() + 1);
  const auto width = static_cast<Key>(std::ceil(std::sqrt(static_cast<double>(recipe.nodes))));
  EdgeList list{Labels(comm)};
  list.edges.reserve(3 * (end - begin));
  for (Key node = begin; node < end; ++node) {
    const std::uint64_t random = mix(recipe.seed, node);
    if (recipe.is_road) {
      link_road(node, width, random, list.edges);
    } else {
      link_social(node, random, list.edges);
    }
  }
  return list;
}

}  // namespace groundwire::graph
