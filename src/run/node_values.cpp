#include "run/node_values.hpp"

#include <cmath>

#include "design/methods/methods.hpp"
#include "parallel/sort.hpp"

namespace groundwire::detail {
namespace {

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
    if (!system.matrix().is_follower(node)) continue;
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

std::vector<double> unit_eigenvector(spectral::System& system) {
  const spectral::Eigenpair& pair = system.eigenpair();
  const double norm = std::sqrt(spectral::dot(system.comm(), pair.vector, pair.vector));
  std::vector<double> entries(system.graph().graph().owned());
  for (LocalIndex node = 0; node < entries.size(); ++node)
    if (system.graph().is_follower(node)) entries[node] = pair.vector[node] / norm;
  return entries;
}

}  // namespace groundwire::detail
