#include "matrix/floating.hpp"

#include <algorithm>

namespace groundwire::matrix {

Floating::Component Floating::root_of(Component component) const {
  for (auto at = parents_.find(component); at != parents_.end(); at = parents_.find(component))
    component = at->second;
  return component;
}

linalg::Values Floating::indicator() const {
  linalg::Values indicator(graph_->graph().owned());
  for (LocalIndex node = 0; node < indicator.size(); ++node)
    indicator[node] = root_of(graph_->floating_component(node)) ? 1 : 0;
  return indicator;
}

void Floating::apply(const linalg::Update& update) {
  if (count_ == 0 || update.weight == 0) return;
  const parallel::Comm& comm = graph_->comm();
  const auto root_at = [&](Address node) -> Component {
    if (node.index == kNoIndex) return {};
    const bool is_mine = node.rank == comm.rank();
    return root_of(
        comm.broadcast(is_mine ? graph_->floating_component(node.index) : Component(), node.rank));
  };
  const auto [root, joined] = std::minmax({root_at(update.node), root_at(update.other)});
  if (root == joined) return;
  parents_[joined] = root;
  --count_;
}

}  // namespace groundwire::matrix
