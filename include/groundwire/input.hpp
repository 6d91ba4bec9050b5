// How a network is read, and what was found in it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace groundwire {

/// Set the fields by name: later releases add more.
struct ReadOptions {
  bool weighted = false;        ///< Use the weights as coupling strengths.
  bool invert_weights = false;  ///< Use their reciprocals, for lengths. Implies `weighted`.
};

/// What was done to the input to get a simple, undirected graph.
struct InputCounts {
  std::int64_t self_loops = 0;
  std::int64_t merged_edges = 0;       ///< Repeats and reverse arcs.
  std::int64_t dropped_nodes = 0;      ///< In components that were left out.
  std::int64_t symmetrised_edges = 0;  ///< Arcs without a reverse, in a file that is directed.
  std::int64_t ignored_weights = 0;
  std::int64_t zero_entries = 0;  ///< Stored zeros of a matrix, which are no edges.
};

struct NetworkInfo {
  std::int64_t nodes = 0;
  std::int64_t edges = 0;
  std::int64_t components = 0;
  std::int64_t largest_component = 0;  ///< Its number of nodes.
  InputCounts input{};
};

}  // namespace groundwire
