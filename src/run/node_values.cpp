#include "run/node_values.hpp"

#include <cmath>

#include "design/methods/methods.hpp"
#include "parallel/sort.hpp"

namespace groundwire::detail {
namespace {

constexpr GlobalIndex kMostDrawnNodes = 6000;
constexpr GlobalIndex kMostDrawnEdges = 100'000;

struct KeyedValue {
  graph::Key key;
  double entry;
  double score;
};

std::vector<KeyedValue> values_of_followers(spectral::System& system) {
  const spectral::Eigenpair& pair = system.eigenpair();
  const double norm_squared = spectral::dot(system.comm(), pair.vector, pair.vector);
  const auto score = design::fast_score(system);
  const spectral::Values for_arcs =
      system.directed() == nullptr ? spectral::Values() : design::directed::node_scores(system);
  std::vector<KeyedValue> values;
  for (LocalIndex node = 0; node < pair.vector.size(); ++node) {
    if (!system.graph().is_follower(node)) continue;
    values.push_back({system.graph().graph().keys()[node],
                      pair.vector[node] / std::sqrt(norm_squared),
                      for_arcs.empty() ? score(node) / norm_squared : for_arcs[node]});
  }
  return values;
}

std::vector<graph::Key> keys_in(const std::vector<KeyedValue>& values) {
  std::vector<graph::Key> keys(values.size());
  std::ranges::transform(values, keys.begin(), &KeyedValue::key);
  return keys;
}

// As places in `keys`, each pair once. Of very many, an even sample.
std::vector<std::array<std::int64_t, 2>> gather_candidates(
    const parallel::Comm& comm, std::span<const graph::Key> keys,
    std::span<const std::array<graph::Key, 2>> share) {
  const auto place_of = [&](graph::Key key) {
    return std::ranges::lower_bound(keys, key) - keys.begin();
  };
  const auto is_drawn = [&](graph::Key key) { return std::ranges::binary_search(keys, key); };
  const GlobalIndex stride = 1 + comm.sum(std::ssize(share)) / kMostDrawnEdges;
  std::vector<std::array<std::int64_t, 2>> pairs;
  for (std::size_t i = 0; i < share.size(); i += stride) {
    const auto [low, high] = std::ranges::minmax(share[i]);
    if (is_drawn(low) && is_drawn(high)) pairs.push_back({place_of(low), place_of(high)});
  }
  pairs = comm.gather_everywhere(pairs);
  std::ranges::sort(pairs);
  pairs.erase(std::ranges::unique(pairs).begin(), pairs.end());
  return pairs;
}

}  // namespace

std::vector<NodeValue> share_eigenvector(const graph::Labels& labels, spectral::System& system) {
  std::vector<KeyedValue> values = values_of_followers(system);
  parallel::sort_by_key(system.comm(), values);
  std::vector<std::string> names = labels.labels_of_share(keys_in(values));
  std::vector<NodeValue> share(values.size());
  for (std::size_t i = 0; i < share.size(); ++i)
    share[i] = {std::move(names[i]), values[i].entry, values[i].score};
  return share;
}

std::optional<Drawing> gather_drawing(const graph::Labels& labels, spectral::System& system,
                                      std::span<const std::array<graph::Key, 2>> candidates) {
  const graph::GroundedGraph& grounded = system.graph();
  if (grounded.nodes() > kMostDrawnNodes || grounded.edges() > kMostDrawnEdges) return std::nullopt;
  std::vector<KeyedValue> values = system.comm().gather_everywhere(values_of_followers(system));
  for (const graph::Node& node : grounded.grounded()) values.push_back({node.key, 0, 0});
  std::ranges::sort(values, {}, &KeyedValue::key);
  const std::vector<graph::Key> keys = keys_in(values);
  std::vector<std::string> names = labels.labels_of(keys);
  Drawing drawing;
  for (std::size_t i = 0; i < keys.size(); ++i)
    drawing.nodes.push_back({std::move(names[i]), grounded.is_grounded(keys[i]), values[i].entry});

  const graph::Graph& graph = grounded.graph();
  std::vector<std::int64_t> places(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node)
    places[node] = std::ranges::lower_bound(keys, graph.keys()[node]) - keys.begin();
  graph.halo().copy_to_ghosts(places);
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (grounded.role(node) == graph::Role::left_out) continue;
    for (const LocalIndex other : graph.neighbours(node)) {
      if (places[node] < places[other]) drawing.edges.push_back({places[node], places[other]});
    }
  }
  drawing.edges = system.comm().gather_everywhere(drawing.edges);
  std::ranges::sort(drawing.edges);
  drawing.candidates = gather_candidates(system.comm(), keys, candidates);
  return drawing;
}

}  // namespace groundwire::detail
