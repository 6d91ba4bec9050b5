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

EdgeList EdgeListBuilder::finish(const parallel::Comm& comm) && {
  EdgeList list{Labels(comm), std::move(edges_), std::move(declared_nodes_)};
  if (!comm.any(texts_.size() > 0)) return list;
  list.change_keys([&](Key token) -> Key {
    const bool is_text = token < kFirstText + kNoIndex;
    return is_text ? token - kFirstText : texts_(std::to_string(token));
  });
  Labels::Indexed indexed = Labels::index_text(comm, texts_.release());
  list.change_keys([&](Key number) { return indexed.keys[number]; });
  list.labels = std::move(indexed.labels);
  return list;
}

}  // namespace groundwire::graph
