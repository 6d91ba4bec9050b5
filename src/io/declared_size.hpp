// For formats whose header declares nodes numbered from 1, and a number of entries.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "graph/edge_list.hpp"

namespace groundwire::io {

struct DeclaredSize {
  std::int64_t nodes = 0;
  std::int64_t entries = 0;
  std::int64_t line = 0;
};

/// Collective. Throws unless the ranks together found as many entries as declared, and the nodes
/// are not absurdly many for them. Call it before anything is allocated for the nodes.
void check_declared_size(const parallel::Comm& comm, const std::string& path,
                         const DeclaredSize& declared, std::int64_t entries_here);

/// A node number from 1 to `nodes`. Throws a LineFault.
std::int64_t parse_node_number(std::string_view field, std::int64_t nodes);

/// Declares this rank's share of the nodes 1 to `nodes`. Each label is the prefix and the number.
void declare_nodes(const parallel::Comm& comm, std::int64_t nodes, std::string_view prefix,
                   graph::EdgeListBuilder& builder);

/// The two sides of a bipartite graph both count from 1, so their labels get these prefixes.
inline constexpr std::string_view kLeftSide = "L:";
inline constexpr std::string_view kRightSide = "R:";

inline graph::Key numbered_token(std::string_view prefix, std::int64_t number,
                                 graph::EdgeListBuilder& builder) {
  return prefix.empty() ? number : builder.token(std::string(prefix) + std::to_string(number));
}

}  // namespace groundwire::io
