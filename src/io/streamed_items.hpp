// For formats that are not made of lines: the root parses them, and deals out what it finds.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "graph/edge_list.hpp"
#include "io/input_file.hpp"

namespace groundwire::io {

/// Where the root's parser puts nodes and edges until the ranks take them.
class ItemDealer {
 public:
  explicit ItemDealer(int ranks) : parcels_(ranks) {}

  /// `name` is empty if the node has none.
  void node(std::int64_t line, std::string_view id, std::string_view name);
  /// `weight` is empty if the edge has none.
  void edge(std::int64_t line, std::string_view source, std::string_view target,
            std::string_view weight, bool is_undirected);

  [[nodiscard]] bool is_full() const;
  /// Collective. This rank's share of what the root has put in since the last call.
  std::vector<char> deal(const parallel::Comm& comm);

  /// Of the edges that are not called undirected one by one.
  graph::Direction direction = graph::Direction::directed;

 private:
  std::vector<std::vector<char>> parcels_;
  std::size_t bytes_ = 0;
};

/// Collective. The root calls `parse_more` until it returns false. Each node must be declared once.
graph::EdgeList read_streamed(const InputFile& input, const ReadOptions& options,
                              const std::function<bool(ItemDealer&)>& parse_more);

}  // namespace groundwire::io
