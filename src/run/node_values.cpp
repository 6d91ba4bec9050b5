#include "run/node_values.hpp"

#include "parallel/sort.hpp"

namespace groundwire::detail {

std::vector<NodeValue> share_eigenvector(const graph::Labels& labels, const graph::Graph& graph,
                                         std::span<const objective::FollowerValue> followers) {
  struct KeyedValue {
    graph::Key key;
    double entry;
    double score;
  };
  std::vector<KeyedValue> values;
  values.reserve(followers.size());
  for (const auto& [node, entry, score] : followers)
    values.push_back({graph.keys()[node], entry, score});
  parallel::sort_by_key(graph.comm(), values);
  std::vector<graph::Key> keys(values.size());
  std::ranges::transform(values, keys.begin(), &KeyedValue::key);
  std::vector<std::string> names = labels.labels_of_share(keys);
  std::vector<NodeValue> share(values.size());
  for (std::size_t i = 0; i < share.size(); ++i)
    share[i] = {std::move(names[i]), values[i].entry, values[i].score};
  return share;
}

}  // namespace groundwire::detail
