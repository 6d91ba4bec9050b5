#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "graph/coordinates.hpp"
#include "graph/network.hpp"
#include "groundwire/result.hpp"

namespace groundwire::detail {

/// What a run knows of a network, beyond its Result's lists. The arrays are for owned nodes.
struct Annotation {
  [[nodiscard]] bool is_for(const graph::Graph& graph) const {
    return std::ranges::equal(keys, graph.keys());
  }

  std::vector<graph::Key> keys{};
  std::vector<std::optional<double>> entries{};  ///< Nothing for a node that was left out.
  std::optional<std::vector<graph::Point>> points{};
  std::vector<AddedEdge> given{};  ///< Those that became part of the graph.
};

}  // namespace groundwire::detail

namespace groundwire::io {

/// Collective. Each rank writes its own nodes and edges. The result's annotation is the network's.
void write_graphml(const std::string& path, const graph::Network& network, const Result& result);

}  // namespace groundwire::io
