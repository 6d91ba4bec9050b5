// For the Python package: a network from columns of numbers. It is no part of the interface.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "groundwire/network.hpp"

namespace groundwire::detail {

/// One rank's part of a network.
struct EdgeArrays {
  /// What the caller knows of the edges, as a file's header would say it.
  enum class Direction { unstated, directed, undirected };
  /// Numbers on the edges that are not declared to be their weights.
  struct OtherNumbers {
    std::string name{};
    double least = 0;
    double most = 0;
  };

  std::span<const std::int64_t> sources{};
  std::span<const std::int64_t> targets{};
  std::span<const double> weights{};  ///< None, or one for each edge.
  std::span<const bool> missing{};    ///< Likewise. Marks the edges that have no weight.
  /// If there are any, the ends are places in this list, and each label is a node of its own.
  /// Otherwise the ends are the labels, in decimal.
  std::span<const std::string> labels{};
  std::int64_t nodes = 0;  ///< The ends from 0 to below this are nodes, even without an edge.

  // The rest is the same on all ranks.
  Direction direction = Direction::unstated;
  /// The ends are rows and columns: zero and NaN are no edge, and a Laplacian is known by its
  /// signs.
  bool is_matrix = false;
  std::string weight_name{};  ///< Of the column that the weights came from.
  std::vector<OtherNumbers> other_numbers{};
  std::string name = "the graph";   ///< What messages call it.
  bool is_multigraph = false;       ///< If so, repeats add up.
  bool has_default_weight = false;  ///< If so, an edge without a weight has the weight 1.
};

/// Collective. Like Network::from_edges, and with the rules of a file that holds the same.
[[nodiscard]] Network network_from_arrays(const Session& session, const EdgeArrays& arrays,
                                          const ReadOptions& options = {});

}  // namespace groundwire::detail
