// What the reader of a text format has and gives. The formats are listed in read_graph.cpp.
#pragma once

#include <string_view>

#include "graph/edge_list.hpp"
#include "io/input_file.hpp"

namespace groundwire::io {

/// What a format's content is recognised by.
struct Clues {
  std::string_view start;  ///< Whole lines, unless the first is very long.
  bool is_whole = false;
};

// The readers are collective.
bool is_matrix_market(const Clues& clues);
/// Without a banner, the evidence is weaker than a file's name.
bool is_bare_matrix_market(const Clues& clues);
graph::EdgeList read_matrix_market(InputFile& input, const ReadOptions& options);

bool is_dimacs(const Clues& clues);
graph::EdgeList read_dimacs(InputFile& input, const ReadOptions& options);

bool is_metis(const Clues& clues);
graph::EdgeList read_metis(InputFile& input, const ReadOptions& options);

bool is_pajek(const Clues& clues);
graph::EdgeList read_pajek(InputFile& input, const ReadOptions& options);

bool is_gml(const Clues& clues);
graph::EdgeList read_gml(InputFile& input, const ReadOptions& options);

bool is_graphml(const Clues& clues);
graph::EdgeList read_graphml(InputFile& input, const ReadOptions& options);

graph::EdgeList read_edge_list(InputFile& input, const ReadOptions& options);

}  // namespace groundwire::io
