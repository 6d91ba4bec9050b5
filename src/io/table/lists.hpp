// The small files that name nodes of a network: lists of labels, and new edges.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "graph/edge_list.hpp"

namespace groundwire::io {

/// `place` starts a message about the item, as in "leaders.txt, line 3: ". It may be empty.
struct ListedLabel {
  std::string label;
  std::string place;
};

struct ListedEdge {
  std::string source;
  std::string target;
  double weight = 1;
  std::string place;
};

/// Reads the files that go with a network, in the way that it was read. Both are collective.
struct ListReader {
  /// One label in each line.
  std::vector<ListedLabel> read_labels(const std::string& path);
  /// Any edge list. Weights become strengths.
  std::vector<ListedEdge> read_edges(const std::string& path, double default_weight = 1);

  parallel::Comm comm;
  ReadOptions options{};
  graph::Origin origin{};
  InputCounts remarks{};  ///< Notes and caveats on the files so far.
};

/// Labels separated by commas, with CSV's quoting.
std::vector<std::string> split_label_list(std::string_view list);

/// Whether a spreadsheet would run a label as a formula. Our CSV files guard such a label with a
/// leading apostrophe, which ListReader takes off again.
bool is_like_a_formula(std::string_view label);

}  // namespace groundwire::io
