#pragma once

#include <bit>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "graph/grounded_graph.hpp"
#include "parallel/argmax.hpp"
#include "parallel/phase.hpp"

namespace groundwire::select {

/// What a new edge may be.
struct Rules {
  double weight = 1;
  std::optional<GlobalIndex> max_per_node{};
  std::optional<std::vector<graph::Node>> followers{};  ///< If set, no other gets an edge.
};

/// The absent edges between grounded nodes and followers that the rules allow: the paper's Q.
class Candidates {
 public:
  /// The graph must outlive this.
  explicit Candidates(const graph::GroundedGraph& graph, Rules rules = {});

  [[nodiscard]] const graph::GroundedGraph& graph() const { return *graph_; }
  [[nodiscard]] const Rules& rules() const { return rules_; }
  [[nodiscard]] double weight() const { return rules_.weight; }
  /// How many more edges an owned node can take.
  [[nodiscard]] LocalIndex room(LocalIndex node) const { return room_[node]; }
  /// Collective.
  [[nodiscard]] GlobalIndex count() const;
  /// Collective. Those with room.
  [[nodiscard]] GlobalIndex count_followers() const;

  /// Collective, one MPI_Allreduce. Of the followers that can take an edge, that with the highest
  /// `score(owned node)`, and among equals that with the first label. There must be one.
  template <class Score>
  [[nodiscard]] graph::Node best(const Score& score) const {
    const parallel::LoggedPhase phase("GwScore");
    const graph::Graph& graph = graph_->graph();
    parallel::Scored best;
    for (LocalIndex node = 0; node < graph.owned(); ++node) {
      const double value = rounded(score(node));
      if (value < best.score || room_[node] == 0) continue;
      const parallel::Scored contestant{value, graph.keys()[node], graph.halo().address(node)};
      if (contestant.beats(best)) best = contestant;
    }
    best = parallel::argmax(graph.comm(), best);
    if (best.address.index == kNoIndex) {
      fail(ErrorKind::no_convergence,
           "the scores are beyond floating point; use more moderate weights");
    }
    return {best.key, best.address};
  }

  /// Collective. Takes the follower's next edge out of the candidates. Of the grounded nodes not
  /// yet joined to it, its source is that with the fewest new edges, and then the first label.
  graph::NewEdge take(const graph::Node& follower);
  /// For a search, which chooses no sources.
  void change_room(const graph::Node& follower, int change);

 private:
  // To about seven digits, so that rounding errors seldom separate symmetric nodes.
  static double rounded(double score) {
    constexpr std::uint64_t kUnit = std::uint64_t{1} << 29U;
    return std::bit_cast<double>((std::bit_cast<std::uint64_t>(score) + kUnit / 2) & ~(kUnit - 1));
  }

  const graph::GroundedGraph* graph_;
  Rules rules_;
  std::vector<LocalIndex> room_;
  std::vector<GlobalIndex> new_edges_;           // Of each grounded node.
  std::multimap<LocalIndex, LocalIndex> taken_;  // From owned followers to grounded nodes.
};

}  // namespace groundwire::select
