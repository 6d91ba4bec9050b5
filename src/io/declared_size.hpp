// For formats whose header declares nodes numbered from 1, and a number of entries.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "io/entries.hpp"
#include "io/text_file.hpp"

namespace groundwire::io {

/// Ends the message about a file that may have been taken for the wrong format.
inline constexpr std::string_view kOrAnEdgeList = "if this is an edge list, say --format edges";

/// The field as a number of things, or -1. Twice such a number, or a sum of two, cannot overflow.
std::int64_t to_count(std::string_view field);

/// Throws unless a file has as many things, such as "entries", as its line `line` declares.
void check_count(const std::string& name, std::int64_t line, std::string_view things,
                 std::int64_t declared, std::int64_t found);

/// Throws if the nodes are absurdly many for the entries. Call it before declare_nodes.
void check_node_count(const std::string& name, std::int64_t line, std::int64_t nodes,
                      std::int64_t entries);

/// Collective. No count shows a cut inside the last number, so that gets a note.
void note_unended_line(const TextFile& file, Entries& entries);

/// A node number from 1 to `nodes`. Throws a LineFault.
std::int64_t parse_node_number(std::string_view field, std::int64_t nodes);

/// Declares this rank's share of the nodes 1 to `nodes`. Each label is the prefix and the number.
void declare_nodes(const parallel::Comm& comm, std::int64_t nodes, std::string_view prefix,
                   Entries& entries);

/// The two sides of a bipartite graph both count from 1, so their labels get these prefixes.
inline constexpr std::string_view kLeftSide = "L:";
inline constexpr std::string_view kRightSide = "R:";

inline graph::Key numbered_token(std::string_view prefix, std::int64_t number, Entries& entries) {
  return prefix.empty() ? number : entries.token(std::string(prefix) + std::to_string(number));
}

}  // namespace groundwire::io
