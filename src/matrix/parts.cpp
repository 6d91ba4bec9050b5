#include "matrix/parts.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "graph/hash.hpp"

namespace groundwire::matrix {
namespace {

// It stands for all components that have ground. As the least key, it is always a root.
constexpr graph::Key kGroundedPart = std::numeric_limits<graph::Key>::min();

}  // namespace

Parts::Parts(const graph::GroundedGraph& graph, std::span<const linalg::Update> updates)
    : graph_(&graph), count_(graph.floating()), has_joined_(updates.size()) {
  if (count_ == 0) return;
  std::vector<graph::Key> components;
  for (const linalg::Update& update : updates) {
    for (const Address end : {update.node, update.other}) {
      const bool is_mine = end.rank == graph.comm().rank();
      const auto component =
          is_mine && end.index != kNoIndex ? graph.floating_component(end.index) : std::nullopt;
      components.push_back(is_mine ? component.value_or(kGroundedPart) : 0);
    }
  }
  graph.comm().sum_each(components);
  for (std::size_t place = 0; place < updates.size(); ++place) {
    const auto [root, joined] =
        std::minmax({find_root(components[2 * place]), find_root(components[2 * place + 1])});
    if (root == joined || updates[place].weight == 0) continue;
    parents_[joined] = root;
    has_joined_[place] = true;
    --count_;
  }
  for (const auto& [component, parent] : parents_) find_root(component);
}

graph::Key Parts::find_root(graph::Key component) {
  graph::Key root = component;
  for (auto at = parents_.find(root); at != parents_.end(); at = parents_.find(root))
    root = at->second;
  while (component != root) component = std::exchange(parents_[component], root);
  return root;
}

linalg::Values Parts::labels() const {
  constexpr unsigned kBitsBeyondDouble = 12;
  linalg::Values labels(graph_->graph().owned());
  for (LocalIndex node = 0; node < labels.size(); ++node) {
    const graph::Key component = graph_->floating_component(node).value_or(kGroundedPart);
    const auto parent = parents_.find(component);
    const graph::Key root = parent == parents_.end() ? component : parent->second;
    if (root != kGroundedPart)
      labels[node] = 1 + static_cast<double>(graph::mix(1, root) >> kBitsBeyondDouble);
  }
  return labels;
}

}  // namespace groundwire::matrix
