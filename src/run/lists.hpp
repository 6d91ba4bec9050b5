#pragma once

#include <vector>

#include "groundwire/network.hpp"
#include "groundwire/options.hpp"
#include "io/table/lists.hpp"

namespace groundwire::detail {

/// The nodes and edges that a request names, with those of its files. A file may be a pipe, so it
/// is read once for all runs.
struct Lists {
  std::vector<io::ListedLabel> grounded;
  std::vector<io::ListedLabel> candidates;
  std::vector<io::ListedEdge> edges;
  InputCounts remarks{};  ///< Notes and caveats on them.
};

/// Collective. `default_weight` is for a row of the edges' file that has none.
Lists read_lists(const Network& network, const Grounding& grounding, const Options& options,
                 double default_weight = 1);

}  // namespace groundwire::detail
