#pragma once

#include <string>
#include <string_view>

#include "io/table_layout.hpp"

namespace groundwire::io {

/// Throws if a table's first lines are more likely an adjacency matrix or adjacency lists than
/// edges. Adds a note for a lesser doubt.
void doubt_edge_list(const std::string& name, std::string_view head, TableLayout& layout);

}  // namespace groundwire::io
