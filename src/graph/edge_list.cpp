#include "graph/edge_list.hpp"

#include <absl/strings/string_view.h>

#include <charconv>

namespace groundwire::graph {

Key EdgeListBuilder::token(std::string_view label) {
  if (label.size() > kMaxDigits || !is_plain_integer(label)) {
    return kFirstText + texts_(absl::string_view(label.data(), label.size()));
  }
  Key value = 0;
  std::from_chars(label.begin(), label.end(), value);
  return value;
}

template <class Change>
void EdgeListBuilder::change_tokens(const Change& change) {
  for (KeyPair& edge : edges_) edge = {change(edge.first), change(edge.second)};
  for (Key& node : declared_nodes_) node = change(node);
}

EdgeList EdgeListBuilder::finish(const parallel::Comm& comm) && {
  if (!comm.any(texts_.size() > 0)) {
    return {Labels(comm), std::move(edges_), std::move(declared_nodes_)};
  }
  change_tokens([&](Key token) -> Key {
    const bool is_text = token < kFirstText + kNoIndex;
    return is_text ? token - kFirstText : texts_(std::to_string(token));
  });
  Labels::Indexed indexed = Labels::index_text(comm, texts_.release());
  change_tokens([&](Key number) { return indexed.keys[number]; });
  return {std::move(indexed.labels), std::move(edges_), std::move(declared_nodes_)};
}

}  // namespace groundwire::graph
