// The slow and obvious reference for λ₂, and requests for the tests to start from.
#pragma once

#include <string>
#include <vector>

#include "support/graphs.hpp"

namespace groundwire::test {

/// A small graph with its candidates. Every rank has all of it.
struct WholeGraph {
  Id nodes = 0;
  std::vector<Edge> edges{};
  std::vector<Edge> candidates{};  ///< If there are none, any absent edge is one.
  std::vector<double> costs{};
  std::vector<double> masses{};

  /// By a dense inverse, with these edges added. It is 0 for a graph in pieces.
  [[nodiscard]] double connectivity(const std::vector<Edge>& added = {}) const;
  /// The candidates, or the absent edges.
  [[nodiscard]] std::vector<Edge> choices() const;
  /// Over all designs of at most k edges within the budget.
  [[nodiscard]] double best(Id k, double budget = 1e300) const;

  /// Collective.
  [[nodiscard]] Network network() const;
  [[nodiscard]] Options options(const std::string& method, std::optional<Id> k) const;
  /// What is wrong with the result's edges or values, or nothing.
  [[nodiscard]] std::string find_fault(const Result& result) const;
};

std::vector<Edge> added_edges(const Result& result);

/// A path with candidates between nodes that lie near each other on a grid, as a robot's has.
WholeGraph serpentine(Id side);

}  // namespace groundwire::test
