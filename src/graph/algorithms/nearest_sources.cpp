#include "graph/algorithms/nearest_sources.hpp"

#include <cmath>
#include <limits>
#include <map>
#include <numeric>
#include <tuple>

#include "graph/algorithms/flood.hpp"

namespace groundwire::graph {
namespace {

struct Reach {
  double hops = std::numeric_limits<double>::infinity();
  std::size_t origin = 0;  // The first of the nearest, as a place among the origins.
};

// On all ranks, the values that the nodes' owners have.
template <class T>
std::vector<T> values_at(const parallel::Comm& comm, std::span<const Node> nodes,
                         const std::vector<T>& values) {
  struct Placed {
    std::size_t place;
    T value;
  };
  std::vector<Placed> mine;
  for (std::size_t i = 0; i < nodes.size(); ++i)
    if (nodes[i].address.rank == comm.rank()) mine.push_back({i, values[nodes[i].address.index]});
  std::vector<T> all(nodes.size());
  for (const auto& [place, value] : comm.gather_everywhere(mine)) all[place] = value;
  return all;
}

std::vector<Reach> reach_of(const Graph& graph, std::span<const Node> origins,
                            std::span<const Node> ends) {
  std::vector<Reach> reach(graph.known());
  std::vector<LocalIndex> frontier;
  for (std::size_t i = 0; i < origins.size(); ++i) {
    if (origins[i].address.rank != graph.comm().rank()) continue;
    reach[frontier.emplace_back(origins[i].address.index)] = {0, i};
  }
  flood(
      graph, reach, std::move(frontier),
      [](Reach held) {
        return Reach{held.hops + 1, held.origin};
      },
      [](Reach offered, Reach held) {
        return std::tie(offered.hops, offered.origin) < std::tie(held.hops, held.origin);
      });
  return values_at(graph.comm(), ends, reach);
}

// The places of the `count` nearest grounded nodes that are no neighbours of the follower.
std::vector<std::size_t> nearest_free(const GroundedGraph& grounded, Address follower,
                                      const std::vector<double>& distances, std::size_t count) {
  std::vector<LocalIndex> joined;
  if (follower.rank == grounded.comm().rank())
    joined = grounded.grounded_neighbours(follower.index);
  grounded.comm().broadcast_range(joined, follower.rank);
  std::vector<bool> is_joined(distances.size());
  for (const LocalIndex place : joined) is_joined[place] = true;
  std::vector<std::size_t> places(distances.size());
  std::iota(places.begin(), places.end(), 0);
  std::vector<std::size_t> nearest(count);
  std::ranges::partial_sort_copy(places, nearest, [&](std::size_t left, std::size_t right) {
    return std::tuple<bool, double, std::size_t>(is_joined[left], distances[left], left) <
           std::tuple<bool, double, std::size_t>(is_joined[right], distances[right], right);
  });
  return nearest;
}

}  // namespace

std::vector<Key> nearest_sources(const GroundedGraph& grounded, const Coordinates* coordinates,
                                 std::span<const Node> followers) {
  const Graph& graph = grounded.graph();
  const std::span<const Node> sources = grounded.grounded();
  std::vector<Point> source_points;
  std::vector<Point> follower_points;
  std::vector<Reach> first_reach;
  if (coordinates != nullptr) {
    const std::vector<Point> points = place_nodes(graph, *coordinates);
    source_points = values_at(graph.comm(), sources, points);
    follower_points = values_at(graph.comm(), followers, points);
  } else {
    first_reach = reach_of(graph, sources, followers);
  }
  const auto distances_from = [&](std::size_t i) {
    std::vector<double> distances;
    distances.reserve(sources.size());
    for (const auto& [x, y] : source_points)
      distances.push_back(std::hypot(x - follower_points[i][0], y - follower_points[i][1]));
    if (coordinates != nullptr) return distances;
    for (const Reach& reach : reach_of(graph, followers.subspan(i, 1), sources))
      distances.push_back(reach.hops);
    return distances;
  };

  std::map<Key, std::vector<std::size_t>> turns_of;
  for (std::size_t i = 0; i < followers.size(); ++i) turns_of[followers[i].key].push_back(i);
  std::vector<Key> keys(followers.size());
  for (const auto& [key, turns] : turns_of) {
    const std::size_t i = turns.front();
    // One search from all sources serves the followers whose nearest is free, which are most.
    const bool is_served = coordinates == nullptr && turns.size() == 1 && first_reach[i].hops > 1;
    const std::vector<std::size_t> places =
        is_served ? std::vector{first_reach[i].origin}
                  : nearest_free(grounded, followers[i].address, distances_from(i), turns.size());
    for (std::size_t turn = 0; turn < turns.size(); ++turn)
      keys[turns[turn]] = sources[places[turn]].key;
  }
  return keys;
}

}  // namespace groundwire::graph
