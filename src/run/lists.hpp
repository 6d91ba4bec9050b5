#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "graph/coordinates.hpp"
#include "graph/graph.hpp"
#include "groundwire/network.hpp"
#include "groundwire/options.hpp"
#include "io/table/lists.hpp"

namespace groundwire::detail {

/// The nodes and edges that a request names, with those of its files. A file may be a pipe, so it
/// is read once for all runs.
struct Lists {
  std::vector<io::ListedLabel> grounded{};
  std::vector<io::ListedEdge> edges{};
  // Each rank has only its share of the candidates.
  std::optional<io::ListShare> candidates{};
  std::optional<io::ListShare> candidate_edges{};
  const graph::Graph* network = nullptr;  ///< With all its components.
  std::vector<std::string> notes{};
  io::Questions questions{};  ///< The network's, and then those on the lists.
  std::shared_ptr<const graph::Coordinates> coordinates{};  ///< Null if there are none.
  // In these two, a row without a weight has an infinite one.
  std::optional<std::vector<io::ListedEdge>> removed{};
  std::optional<std::vector<io::ListedEdge>> outage_edges{};
  std::vector<io::ListedEdge>
      added{};  ///< Those that evaluate adds one by one, in place of `edges`.
  std::shared_ptr<const graph::Directory<double>> masses{};  ///< Null if there are none.
};

/// Collective. It throws the questions only if it cannot go on. `default_weight` is for a row of
/// the edges' file that has none.
Lists read_lists(const Network& network, const Grounding& grounding, const Options& options,
                 double default_weight = 1);

}  // namespace groundwire::detail
