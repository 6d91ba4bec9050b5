#pragma once

#include <array>
#include <optional>
#include <vector>

#include "design/moves/move.hpp"
#include "graph/offer.hpp"

namespace groundwire::design {

enum class Question { edges, leaders };

/// This rank's share of the moves that are allowed: the paper's Q. First comes one for each owned
/// node: an edge from any grounded node, or a leader. Then come the *lines*, which are listed
/// edges, or the links of `any_edge`. Only what says so is collective.
class Candidates {
 public:
  /// Collective. The graph must outlive this.
  Candidates(const graph::GroundedGraph& graph, const Options& options, graph::Offer offer,
             const Tuning& tuning, Question question);

  [[nodiscard]] const graph::GroundedGraph& graph() const { return graph_; }
  [[nodiscard]] LocalIndex first_line() const { return graph_.graph().owned(); }
  [[nodiscard]] LocalIndex size() const { return static_cast<LocalIndex>(copies_.size()); }
  // These five are the same on all ranks.
  [[nodiscard]] bool has_lines() const { return ends_.has_value(); }
  [[nodiscard]] bool has_links() const { return has_links_; }
  [[nodiscard]] bool has_costs() const { return has_costs_; }
  [[nodiscard]] double node_weight() const { return node_weight_; }
  [[nodiscard]] double mean_cost() const { return mean_cost_; }

  /// How many times each can be taken.
  [[nodiscard]] const std::vector<LocalIndex>& copies() const { return copies_; }
  [[nodiscard]] double weight(LocalIndex candidate) const {
    return candidate < first_line() ? node_weight_ : line(candidate).weight;
  }
  [[nodiscard]] double cost(LocalIndex candidate) const {
    if (candidate >= first_line()) return line(candidate).cost;
    return node_costs_.empty() ? 1 : node_costs_[candidate];
  }
  /// Places among `known_ends`. The second is kNoIndex for ground.
  [[nodiscard]] std::array<LocalIndex, 2> ends(LocalIndex candidate) const {
    if (candidate < first_line()) return {candidate, kNoIndex};
    return {line(candidate).end, line(candidate).far_end};
  }
  /// The owned nodes, and after them the other ranks' nodes that this rank's lines reach.
  [[nodiscard]] LocalIndex known_ends() const { return ends_ ? ends_->size() : first_line(); }
  /// kNoIndex if it is none of them.
  [[nodiscard]] LocalIndex end_at(Address node) const;
  /// Collective. Extends values by owned node to all known ends.
  [[nodiscard]] Values at_ends(Values by_node) const;
  /// The source's and the target's, for a line.
  [[nodiscard]] std::array<graph::Key, 2> keys(LocalIndex candidate) const;
  [[nodiscard]] std::vector<std::array<graph::Key, 2>> line_ends() const;

  [[nodiscard]] Move move(LocalIndex candidate) const;
  /// The move's place on the rank of its `node`, and kNoIndex on the others.
  [[nodiscard]] LocalIndex find(const Move& move) const;

 private:
  struct Line {
    LocalIndex end;
    LocalIndex far_end;
    graph::Key far_key;
    double weight;
    double cost;
  };

  [[nodiscard]] const Line& line(LocalIndex candidate) const {
    return lines_[candidate - first_line()];
  }
  void allow_nodes(const std::vector<graph::PricedNode>& listed, std::vector<bool>& is_allowed);
  [[nodiscard]] std::vector<graph::PricedEdge> absent_links(const std::vector<bool>& is_allowed,
                                                            const Tuning& tuning) const;
  void add_lines(std::vector<graph::PricedEdge> edges);

  const graph::GroundedGraph& graph_;
  double node_weight_;
  bool has_costs_;
  bool has_links_ = false;
  double mean_cost_ = 1;
  std::vector<LocalIndex> copies_;
  Values node_costs_;
  std::vector<Line> lines_;      // Distinct, and sorted by `end`.
  std::vector<Address> ghosts_;  // Sorted.
  std::optional<parallel::Halo> ends_;
};

}  // namespace groundwire::design
