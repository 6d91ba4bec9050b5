// The slow and obvious reference for outages: a dense solve without each circuit in turn.
#pragma once

#include <optional>

#include "support/arcs.hpp"
#include "support/world.hpp"

namespace groundwire::test {

struct Grid {
  Id nodes = 0;
  std::vector<Edge> circuits{};
  std::vector<Id> grounded{};
  bool is_directed = false;
  std::vector<double> masses{};   ///< By node, if there are any.
  std::optional<double> gain{};   ///< With it, the grounded nodes are pinned.
  std::size_t read_circuits = 0;  ///< The later ones are new edges.
  /// The places of the circuits that can fail, unless the default holds.
  std::optional<std::vector<std::size_t>> listed{};

  /// Collective. Of the circuits that are read.
  [[nodiscard]] Network network() const;
  /// With the masses, the gain and the listed circuits.
  [[nodiscard]] Options options() const;

  [[nodiscard]] Grid without(std::size_t circuit) const;
  [[nodiscard]] double lambda() const;
  /// How many followers no grounded node reaches.
  [[nodiscard]] Id cut_off() const;
  /// Whether it is one in the network as it is read.
  [[nodiscard]] bool was_bridge(std::size_t circuit) const;
  /// The places of the circuits whose outages count.
  [[nodiscard]] std::vector<std::size_t> failing() const;
};

/// The least λ without one of those circuits, or λ if there is none.
double least_lambda(const Grid& grid, const std::vector<std::size_t>& failing);

/// Trees, rings, chords and parallel circuits of uneven weights. The grounded nodes reach all.
Grid random_grid(Random& random, Id nodes, bool is_directed, bool has_masses);
/// Between two different nodes.
Edge random_circuit(Random& random, Id nodes);

GivenEdges::Item item_of(const Edge& edge);
/// For an AddedEdge or an Outage.
Edge edge_of(const auto& item) {
  return {std::stoll(item.source), std::stoll(item.target), item.weight};
}

inline bool is_near(double value, double exact) { return std::abs(value - exact) <= 3e-6 * exact; }

}  // namespace groundwire::test
