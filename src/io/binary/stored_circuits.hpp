#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "io/entries.hpp"

namespace groundwire::io {

/// One rank's slice of the parallel circuits in a binary file.
struct StoredCircuits {
  std::vector<std::uint32_t> counts{};  ///< By slot; 0 for a single circuit.
  graph::Weights weights{};

  /// Whether they are positive, and add up to their slots' weights.
  [[nodiscard]] bool add_up_to(std::span<const double> sums) const;
  /// Sets their slots' weights, as reading them from the rows of a text would.
  void combine(Repeats repeats, std::span<double> sums) const;
  /// Collective. Those that the options keep of the file's graph.
  [[nodiscard]] std::vector<graph::ParallelCircuit> by_their_ends(const graph::Graph& stored,
                                                                  const ReadOptions& options) const;
};

}  // namespace groundwire::io
