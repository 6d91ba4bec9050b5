// What runs find. The values are the same on all ranks; docs/results.md explains each.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "groundwire/options.hpp"

namespace groundwire {

/// What was done to the input to get a simple, undirected, unweighted graph.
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

struct AddedEdge {
  std::string source{};  ///< The grounded end, if there is one.
  std::string target{};
  double weight = 1;
  double lambda = 0;  ///< With the edges so far, right to ε.
  std::int64_t iterations = 0;
  double seconds = 0;
};

struct Result {
  /// All that is needed to repeat the run.
  struct Settings {
    std::string graph{};
    Grounding grounding{};
    Options options{};
    std::string edges_file{};
    std::vector<std::string> petsc_options{};
  };
  struct Seconds {
    double read = 0;
    double setup = 0;
    double select = 0;
    double total = 0;
  };
  struct OverRanks {
    double max = 0;
    double sum = 0;
  };

  std::string method{};
  int ranks = 1;
  Settings settings{};
  InputCounts input{};
  std::int64_t nodes = 0;  ///< With the grounded nodes, without those left out.
  std::int64_t edges = 0;  ///< Without the new edges.
  std::vector<std::string> grounded{};
  double lambda_initial = 0;  ///< Right to a relative 1e-6, like lambda_final.
  double lambda_final = 0;
  std::optional<double> lambda_lower{};
  std::optional<double> upper_bound{};
  std::vector<AddedEdge> added{};
  bool cancelled = false;  ///< If so, `added` has the edges up to then, and lambda_final is theirs.
  std::int64_t iterations = 0;
  std::int64_t core_nodes = 0;
  double imbalance = 1;
  std::int64_t resumed_edges = 0;
  Seconds seconds{};
  OverRanks peak_memory_mib{};
};

}  // namespace groundwire
