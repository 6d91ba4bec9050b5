// How a network is read, and what was found in it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace groundwire {

/// Set the fields by name: later releases add more. What the input declares is used, and what it
/// leaves in doubt is a question that these answer. Those on weights, repeats and directions also
/// apply to a caller's own edges.
struct ReadOptions {
  bool weighted = false;         ///< The edges' one column of numbers holds their weights.
  bool invert_weights = false;   ///< Use their reciprocals, for lengths. Implies `weighted`.
  std::string format{};          ///< One of format_names(). Detected if empty.
  std::optional<bool> header{};  ///< Whether an edge list has a header row. Detected if not set.
  std::string labels = "id";     ///< Or "name": what the nodes of GML, GraphML and Pajek go by.
  /// Of an edge list: the two ends and perhaps the weight, by name or by number from 1.
  std::vector<std::string> columns{};
  std::string weight{};  ///< The column or edge attribute that holds them. Implies `weighted`.
  /// "add": each row is an edge of its own, and they add up. "merge": the heaviest repeat counts.
  std::string repeats{};
  bool absolute_weights = false;  ///< Drop each weight's sign, before inverting and adding.
  /// Whether # and % start one in tables and lists. If not set, one like a row is a question.
  std::optional<bool> comments{};
  std::string encoding{};   ///< By any name that ICU knows. A byte-order mark overrules it.
  bool directed = false;    ///< Keep the arcs. The target of each listens to its source.
  bool reverse = false;     ///< Turn each arc round. Needs `directed`.
  bool unweighted = false;  ///< Each edge has the weight 1, and repeats merge.
  bool undirected = false;  ///< Each arc is an edge, and the heavier direction counts.
  bool diagonal = true;     ///< Whether that of a Laplacian must make its rows or columns sum to 0.
  /// Of a g2o file: the edges between poses whose numbers differ by more than 1 are not part of the
  /// network. They are its candidates.
  bool loop_closures = false;
};

[[nodiscard]] std::vector<std::string> format_names();

/// What was done to the input to get a simple graph.
struct InputCounts {
  std::int64_t self_loops = 0;
  std::int64_t merged_edges = 0;       ///< Repeats and reverse arcs.
  std::int64_t dropped_nodes = 0;      ///< In components that were left out.
  std::int64_t symmetrised_edges = 0;  ///< Arcs without a reverse, in a file that is directed.
  std::int64_t ignored_weights = 0;
  std::int64_t zero_entries = 0;     ///< Stored zeros of a matrix and zero weights: no edges.
  std::int64_t missing_weights = 0;  ///< Taken as 1, which is the format's default.
  std::int64_t skipped_lines = 0;    ///< Titles, units and repeated headers in a table.
  std::vector<std::string> notes{};  ///< Other things to know, in words that may change.
};

struct NetworkInfo {
  std::int64_t nodes = 0;
  std::int64_t edges = 0;
  std::int64_t components = 0;
  std::int64_t largest_component = 0;  ///< Its number of nodes.
  InputCounts input{};
  bool directed = false;  ///< If so, `edges` counts arcs, and components are strongly connected.
  /// What is open on weights, directions and repeats. A run throws until ReadOptions settle it.
  std::vector<std::string> questions{};
};

}  // namespace groundwire
