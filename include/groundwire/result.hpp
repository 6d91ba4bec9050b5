// What runs find. docs/results.md explains each value. All but the eigenvector and the annotation
// are the same on all ranks.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "groundwire/guarantee.hpp"
#include "groundwire/input.hpp"
#include "groundwire/options.hpp"

namespace groundwire {

namespace detail {
struct Annotation;
}  // namespace detail

struct AddedEdge {
  std::string source{};  ///< The grounded end, if there is one.
  std::string target{};
  double weight = 1;
  double lambda = 0;  ///< With the edges so far, right to ε.
  std::int64_t iterations = 0;
  double seconds = 0;
  std::optional<double> cost{};   ///< Set whenever Result::cost is.
  std::string name{};             ///< From the list of candidates, if that has names.
  std::optional<double> trace{};  ///< In place of `lambda`, under the objective "trace".
  /// With Options::explain, one of these: the whole design's value without this one move.
  std::optional<double> lambda_without{};
  std::optional<double> trace_without{};
};

struct Leader {
  std::string node{};
  double lambda = 0;  ///< With the leaders so far, right to ε.
  std::int64_t iterations = 0;
  double seconds = 0;
  std::optional<double> cost{};   ///< Set whenever Result::cost is.
  std::string name{};             ///< From the list of candidates, if that has names.
  std::optional<double> trace{};  ///< In place of `lambda`, under the objective "trace".
  /// With Options::explain, one of these: the whole design's value without this one move.
  std::optional<double> lambda_without{};
  std::optional<double> trace_without{};
  std::optional<double> gain{};  ///< Its own pinning gain, if the candidates have such.
};

/// The loss of one circuit.
struct Outage {
  std::string source{};
  std::string target{};
  double weight = 1;
  double lambda = 0;         ///< Without the circuit.
  std::int64_t cut_off = 0;  ///< How many followers no grounded node reaches without it.
};

struct OutageRanking {
  std::vector<Outage> worst{};         ///< The lowest λ first.
  std::int64_t bridges = 0;            ///< How many circuits cut a follower off.
  std::vector<Outage> largest_cuts{};  ///< The bridges that cut off most.
  bool proven = false;  ///< Whether no other outage can be worse than the last of `worst`.
};

/// The best design for one budget or k.
struct FrontierPoint {
  double limit = 0;
  double lambda = 0;
  std::optional<double> trace{};  ///< In place of `lambda`, under the objective "trace".
  double cost = 0;
  std::optional<double> upper_bound{};  ///< With Options::certify.
  std::optional<double> lower_bound{};  ///< In its place, on the trace.
  std::vector<AddedEdge> added{};
  std::optional<std::vector<Leader>> leaders{};
};

struct NodeValue {
  std::string label{};
  double entry = 0;  ///< In the final eigenvector, which has norm 1.
  double score = 0;  ///< Fast's score for one more edge.
};

/// A small graph, whole; or a large one as a raster, with only the nodes that the result names.
struct Drawing {
  struct Node {
    std::string label{};
    bool is_grounded = false;
    double entry = 0;          ///< In the final eigenvector.
    double initial_entry = 0;  ///< In the eigenvector without the moves, unless there are lags.
    /// How far it ends up behind a reference that moves at unit speed: its entry in A⁻¹M1.
    double lag = 0;
    double initial_lag = 0;
  };
  std::vector<Node> nodes{};                              ///< In label order.
  std::vector<std::array<std::int64_t, 2>> edges{};       ///< Places in `nodes`; not the new edges.
  std::vector<std::array<std::int64_t, 2>> candidates{};  ///< Options::candidate_edges, likewise.
  std::int64_t candidate_stride = 1;  ///< Of a long list, `candidates` has one in so many.
  std::vector<std::array<double, 2>> positions{};  ///< Of `nodes`, if there are coordinates.

  struct Raster {
    static constexpr std::uint8_t kEmpty = 0;
    static constexpr std::uint8_t kEdge = 1;
    /// From here up to 255: the largest entry in the cell, from 0 up to `most_entry`.
    static constexpr std::uint8_t kFirstLevel = 2;

    std::int64_t columns = 0;
    std::vector<std::uint8_t> cells{};  ///< Row by row, from the top.
    std::array<double, 2> corner{};     ///< At the top left, in the coordinates' units.
    double cell_size = 1;
    double most_entry = 0;
    std::vector<std::uint8_t> initial_cells{};  ///< Without the moves, up to their own largest.
  };
  std::optional<Raster> raster{};
  /// Whether the nodes have lags. The raster then has those in place of the eigenvector.
  bool has_lags = false;
};

struct Result {
  /// All that is needed to repeat the run.
  struct Settings {
    std::string graph{};
    ReadOptions reading{};
    Grounding grounding{};
    Options options{};
    std::vector<std::string> petsc_options{};
  };
  struct Seconds {
    double read = 0;
    double setup = 0;
    double select = 0;
    double certify = 0;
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
  double lambda_initial = 0;  ///< Right to a relative `confirmed_to`, like lambda_final.
  double lambda_final = 0;
  std::optional<double> lambda_lower{};
  std::optional<double> upper_bound{};
  std::optional<bool> target_reached{};
  std::optional<std::int64_t> least_edges{};  ///< Proven: no fewer edges reach the target.
  std::optional<Guarantee> guarantee{};
  std::string guarantee_note{};                   ///< From greedy: the guarantee in words.
  std::optional<std::int64_t> sampled_sources{};  ///< If a centrality was only estimated.
  std::vector<AddedEdge> added{};
  bool cancelled = false;  ///< If so, `added` has the edges up to then, and lambda_final is theirs.
  std::int64_t iterations = 0;
  std::int64_t core_nodes = 0;
  double imbalance = 1;
  std::int64_t resumed_edges = 0;
  Seconds seconds{};
  OverRanks peak_memory_mib{};
  /// This rank's share of the followers. The shares, in rank order, are in label order.
  std::vector<NodeValue> eigenvector{};
  std::optional<Drawing> drawing{};
  /// After a cancelled search, so many of `added` have only the next known λ as theirs.
  std::int64_t unsolved_edges = 0;
  /// What to know of λ: a wider bracket, a stop, or followers that are cut off.
  std::vector<std::string> caveats{};
  std::optional<double> cost{};  ///< Of all new edges or leaders, if they have prices or a budget.
  /// From `leaders`, in place of `added`. The counts of edges above are then counts of these.
  std::optional<std::vector<Leader>> leaders{};
  /// With Options::keep_export: this rank's share of what write_graphml needs.
  std::shared_ptr<const detail::Annotation> annotation{};
  /// From evaluate with Options::remove: each edge with the weight that it had, and λ without it.
  std::optional<std::vector<AddedEdge>> removed{};
  /// 1e-6, or a smaller ε. Where rounding forbids that, it is at most ε, and a caveat says so.
  /// So may a cancel; it is infinite if lambda_final is then no more than an upper bound.
  double confirmed_to = 0;

  std::string objective = "lambda";
  // The objective "trace" has these in place of λ and its bounds.
  std::optional<double> trace_initial{};
  std::optional<double> trace_final{};
  std::optional<double> lower_bound{};  ///< Proven: no design within the limits gets below it.
  /// From `outages` and under the objective "worst-outage": λ while no circuit is out.
  std::optional<double> lambda_intact{};
  std::optional<Outage> worst_outage{};  ///< Under that objective: the one that sets lambda_final.
  std::optional<OutageRanking> outages{};
  std::vector<FrontierPoint> frontier{};
  /// The names that the input gives to the nodes that this result mentions, by label.
  std::map<std::string, std::string> node_names{};
};

}  // namespace groundwire
