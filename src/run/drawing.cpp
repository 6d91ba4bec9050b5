#include "run/drawing.hpp"

#include <algorithm>
#include <cmath>

#include "run/raster.hpp"

namespace groundwire::detail {
namespace {

using Pairs = std::vector<std::array<std::int64_t, 2>>;

constexpr GlobalIndex kMostDrawnNodes = 6000;
constexpr GlobalIndex kMostDrawnEdges = 100'000;
constexpr GlobalIndex kMostDrawnCandidates = 10'000;

struct DrawnNode {
  graph::Key key;
  double entry;
  double initial_entry;
  double lag;
  double initial_lag;
  graph::Point point;
};

template <class T>
void sort_without_repeats(std::vector<T>& items) {
  std::ranges::sort(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

// Each pair once: an arc with its source first, an edge in the order of its keys.
Pairs gather_candidates(const graph::Graph& graph, std::span<const std::array<graph::Key, 2>> share,
                        std::size_t stride) {
  Pairs pairs;
  for (std::size_t i = 0; i < share.size(); i += stride) {
    pairs.push_back({share[i][0], share[i][1]});
    if (!graph.is_directed()) std::ranges::sort(pairs.back());
  }
  pairs = graph.comm().gather_everywhere(pairs);
  sort_without_repeats(pairs);
  return pairs;
}

Pairs gather_old_edges(const graph::GroundedGraph& grounded) {
  const graph::Graph& graph = grounded.graph();
  const std::vector<graph::Key> keys = graph.keys_with_ghosts();
  Pairs pairs;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    graph.for_each_edge(node, [&](LocalIndex other, double weight) {
      if ((graph.is_directed() ? weight > 0 : keys[other] < keys[node]) &&
          grounded.role(node) != graph::Role::left_out &&
          grounded.role(other) != graph::Role::left_out)
        pairs.push_back({keys[other], keys[node]});
    });
  }
  pairs = graph.comm().gather_everywhere(pairs);
  std::ranges::sort(pairs);
  return pairs;
}

Pairs as_places(Pairs pairs, std::span<const graph::Key> keys) {
  for (auto& pair : pairs)
    for (std::int64_t& end : pair) end = std::ranges::lower_bound(keys, end) - keys.begin();
  return pairs;
}

// Collective. The node with the largest entry.
graph::Key find_slowest(const graph::Graph& graph, std::span<const double> entries) {
  parallel::Scored slowest;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (const parallel::Scored rival{std::abs(entries[node]), graph.keys()[node]};
        rival.beats(slowest))
      slowest = rival;
  }
  return parallel::argmax(graph.comm(), slowest).key;
}

}  // namespace

bool is_drawn_whole(const graph::GroundedGraph& grounded) {
  return grounded.nodes() <= kMostDrawnNodes && grounded.edges() <= kMostDrawnEdges;
}

Drawing gather_drawing(const graph::Labels& labels, const graph::GroundedGraph& grounded,
                       const DrawingRequest& request) {
  const graph::Graph& graph = grounded.graph();
  const bool is_whole = is_drawn_whole(grounded);
  const bool has_points = request.coordinates != nullptr;
  const bool has_lags = request.lags != nullptr;
  const std::span<const double> before = has_lags ? request.lags->front() : request.initial_entries;
  const std::span<const double> after = has_lags ? request.lags->back() : request.entries;
  const std::vector<graph::Point> points = has_points ? place_nodes(graph, *request.coordinates)
                                                      : std::vector<graph::Point>(graph.owned());
  Drawing drawing{.candidate_stride = 1 + (graph.comm().sum(std::ssize(request.candidates)) - 1) /
                                              kMostDrawnCandidates,
                  .has_lags = has_lags};
  Pairs candidates = gather_candidates(graph, request.candidates, drawing.candidate_stride);
  std::vector<graph::Key> keys(request.named.begin(), request.named.end());
  for (const auto& [first, second] : candidates) keys.insert(keys.end(), {first, second});
  if (!is_whole) keys.insert(keys.end(), {find_slowest(graph, after), find_slowest(graph, before)});
  sort_without_repeats(keys);

  std::vector<DrawnNode> nodes;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    const graph::Key key = graph.keys()[node];
    if (grounded.role(node) != graph::Role::left_out &&
        (is_whole || std::ranges::binary_search(keys, key)))
      nodes.push_back({key, request.entries[node], request.initial_entries[node],
                       has_lags ? after[node] : 0, has_lags ? before[node] : 0, points[node]});
  }
  nodes = graph.comm().gather_everywhere(nodes);
  std::ranges::sort(nodes, {}, &DrawnNode::key);
  keys.resize(nodes.size());
  std::ranges::transform(nodes, keys.begin(), &DrawnNode::key);
  std::vector<std::string> names = labels.labels_of(keys);
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    drawing.nodes.push_back({std::move(names[i]), grounded.is_grounded(keys[i]), nodes[i].entry,
                             nodes[i].initial_entry, nodes[i].lag, nodes[i].initial_lag});
    if (has_points) drawing.positions.push_back(nodes[i].point);
  }
  drawing.candidates = as_places(std::move(candidates), keys);
  if (is_whole) {
    drawing.edges = as_places(gather_old_edges(grounded), keys);
  } else {
    drawing.raster = paint_raster(grounded, points, after, before);
  }
  return drawing;
}

}  // namespace groundwire::detail
