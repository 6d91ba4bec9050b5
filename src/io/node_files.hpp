// The small files that name nodes of a network: lists of labels, and new edges.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "groundwire/result.hpp"
#include "parallel/comm.hpp"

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

/// Collective. One label in each line.
std::vector<ListedLabel> read_label_file(const parallel::Comm& comm, const std::string& path);

/// Labels separated by commas, with CSV's quoting.
std::vector<std::string> split_label_list(std::string_view list);

/// Collective. Any edge list; a weight is optional.
std::vector<ListedEdge> read_edge_file(const parallel::Comm& comm, const std::string& path,
                                       double default_weight = 1);

/// A label as a field of a CSV file. One that a spreadsheet would run as a formula gets a leading
/// apostrophe, which read_edge_file takes off again.
std::string csv_field(std::string_view label);

/// The text that read_edge_file reads back. Its header marks version 1 of the format.
std::string format_edge_file(std::span<const AddedEdge> edges);

}  // namespace groundwire::io
