// What a reader of one graph format has and gives. The formats are listed in read_graph.cpp.
#pragma once

#include <string_view>

#include "io/entries.hpp"
#include "io/text_file.hpp"

namespace groundwire::io {

/// What a format is recognised by.
struct Clues {
  std::string_view head;
  std::string_view extension;  ///< In lower case, with its dot, and without a compressor's.
};

// The readers are collective.
bool is_matrix_market(const Clues& clues);
void read_matrix_market(const parallel::Comm& comm, TextFile& file, Entries& parsed);

bool is_dimacs(const Clues& clues);
void read_dimacs(const parallel::Comm& comm, TextFile& file, Entries& parsed);

void read_edge_list(const parallel::Comm& comm, TextFile& file, Entries& parsed);

}  // namespace groundwire::io
