#pragma once

#include <bit>
#include <cstdint>
#include <map>
#include <vector>

#include "graph/grounded_graph.hpp"
#include "parallel/argmax.hpp"
#include "parallel/phase.hpp"

namespace groundwire::select {

/// The absent edges between grounded nodes and followers: the paper's Q.
class Candidates {
 public:
  /// The graph must outlive this.
  explicit Candidates(const graph::GroundedGraph& graph);

  /// Collective.
  [[nodiscard]] GlobalIndex count() const;

  /// Collective, one MPI_Allreduce. Of the followers that can take an edge, that with the highest
  /// `score(owned node)`, and among equals that with the first label. There must be one.
  template <class Score>
  [[nodiscard]] graph::Node best(const Score& score) const {
    const parallel::LoggedPhase phase("GwScore");
    const graph::Graph& graph = graph_.graph();
    parallel::Scored best;
    for (LocalIndex node = 0; node < graph.owned(); ++node) {
      const double value = rounded(score(node));
      if (value < best.score || room_[node] == 0) continue;
      const parallel::Scored contestant{value, graph.keys()[node], graph.halo().address(node)};
      if (contestant.beats(best)) best = contestant;
    }
    best = parallel::argmax(graph.comm(), best);
    return {best.key, best.address};
  }

  /// Collective. Takes the follower's next edge out of the candidates. Of the grounded nodes not
  /// yet joined to it, its source is that with the fewest new edges, and then the first label.
  graph::NewEdge take(const graph::Node& follower);

 private:
  // To about seven digits, so that rounding errors seldom separate symmetric nodes.
  static double rounded(double score) {
    constexpr std::uint64_t kUnit = std::uint64_t{1} << 29U;
    return std::bit_cast<double>((std::bit_cast<std::uint64_t>(score) + kUnit / 2) & ~(kUnit - 1));
  }

  const graph::GroundedGraph& graph_;
  std::vector<LocalIndex> room_;                 // How many more edges each owned node can take.
  std::vector<GlobalIndex> new_edges_;           // Of each grounded node.
  std::multimap<LocalIndex, LocalIndex> taken_;  // From owned followers to grounded nodes.
};

}  // namespace groundwire::select
