// The files that name nodes of a network: lists of labels, and of edges.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "graph/edge_list.hpp"
#include "groundwire/options.hpp"
#include "io/table/list_share.hpp"

namespace groundwire::io {

/// What becomes of a list's costs.
enum class Costs { ignored, noted, read };

/// Reads the lists that go with a network, in the way that it was read: the items that a caller
/// gives, and then the file, which only the root opens. Both are collective.
struct ListReader {
  /// The file has one label in each line, or a header and more columns.
  ListShare read_nodes(const GivenNodes& given, Costs costs = Costs::ignored);
  /// The file is any edge list. Weights become strengths.
  ListShare read_edges(const GivenEdges& given, double default_weight = 1,
                       Costs costs = Costs::ignored);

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
/// The label in a field of a list, as UTF-8 and without that guard.
std::string label_in(std::string_view field);

}  // namespace groundwire::io
