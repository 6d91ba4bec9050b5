// The readers of the text formats, which read_graph.cpp lists, and what they share.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include "graph/edge_list.hpp"
#include "groundwire/detail/frame.hpp"
#include "io/entries.hpp"
#include "io/text/text_file.hpp"

namespace groundwire::io {

/// Ends the message about a file that may have been taken for the wrong format.
inline constexpr std::string_view kOrAnEdgeList = "if this is an edge list, say --format edges";

// For formats whose header declares nodes numbered from 1, and a number of entries.

/// The field as a number of things, or -1. Twice such a number, or a sum of two, cannot overflow.
std::int64_t to_count(std::string_view field);

/// Throws unless a file has as many things, such as "entries", as its line `line` declares.
void check_count(const std::string& name, std::int64_t line, std::string_view things,
                 std::int64_t declared, std::int64_t found);

/// Collective. No count shows a cut inside the last number, so that gets a note.
void note_unended_line(const TextFile& file, Entries& entries);

/// A node number from 1 to `nodes`. Throws a LineFault.
std::int64_t parse_node_number(std::string_view field, std::int64_t nodes);

/// Declares the nodes 1 to `nodes` of the header's line `line`, or with `right_nodes` those of two
/// sides. Far more nodes than the entries can name are only counted, and absurdly many refused.
void declare_nodes(const TextFile& file, std::int64_t line, std::int64_t entry_count,
                   std::int64_t nodes, std::optional<std::int64_t> right_nodes, Entries& entries);

/// The two sides of a bipartite graph both count from 1, so their labels get these prefixes.
inline constexpr std::string_view kLeftSide = "L:";
inline constexpr std::string_view kRightSide = "R:";

inline graph::Key numbered_token(std::string_view prefix, std::int64_t number, Entries& entries) {
  return prefix.empty() ? number : entries.token(std::string(prefix) + std::to_string(number));
}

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

bool is_g2o(const Clues& clues);
graph::EdgeList read_g2o_edges(InputFile& input, const ReadOptions& options);

bool is_matpower(const Clues& clues);
graph::EdgeList read_matpower(InputFile& input, const ReadOptions& options);

graph::EdgeList read_edge_list(InputFile& input, const ReadOptions& options);

/// The same for a table in memory, of which each rank has any part.
graph::EdgeList read_edge_frame(const parallel::Comm& comm, const detail::Frame& frame,
                                const ReadOptions& options);

graph::EdgeList read_matrix(InputFile& input, const ReadOptions& options);
/// For a file that was opened as an edge list.
graph::EdgeList read_matrix_text(TextFile& file, const ReadOptions& options);

/// The format that the content shows, as --format names it, or nothing.
std::string_view format_of_content(const Clues& clues);

}  // namespace groundwire::io
