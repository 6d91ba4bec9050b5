#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "graph/candidate_lists.hpp"
#include "graph/grounded_graph.hpp"
#include "moves/move.hpp"

namespace groundwire::moves {

/// What a user asks to have chosen.
enum class Question {
  edges,         ///< From grounded nodes to followers.
  any_edges,     ///< Those, and edges between two followers.
  listed_edges,  ///< The rows of a list.
  leaders,
};

/// Which moves are allowed, apart from any lists.
struct Rules {
  Question question = Question::edges;
  /// Of each move that no list gives a weight. It is infinite for a leader, unless that is pinned.
  /// Where the nodes have gains of their own, Candidates::rules has the largest of those.
  double weight = 1;
  std::optional<GlobalIndex> most_for_each_node{};
};

/// This rank's share of the moves that are allowed: the paper's Q. First comes one for each owned
/// node: an edge from any grounded node, or a leader. Then come the *lines*, which are candidates
/// with both ends named. Only what says so is collective.
class Candidates {
 public:
  /// Collective. The graph must outlive this.
  explicit Candidates(const graph::GroundedGraph& graph, const Rules& rules = {},
                      graph::CandidateLists lists = {}, const Tuning& tuning = {});
  /// Only those at the nodes.
  [[nodiscard]] Candidates without_lines() const;

  [[nodiscard]] const graph::GroundedGraph& graph() const { return graph_; }
  [[nodiscard]] const parallel::Comm& comm() const { return graph_.comm(); }
  [[nodiscard]] LocalIndex first_line() const { return graph_.graph().owned(); }
  [[nodiscard]] LocalIndex size() const { return static_cast<LocalIndex>(copies_.size()); }
  /// None before this one can be taken.
  [[nodiscard]] LocalIndex first() const { return are(Question::listed_edges) ? first_line() : 0; }

  // These are the same on all ranks.
  [[nodiscard]] const Rules& rules() const { return rules_; }
  [[nodiscard]] bool are(Question question) const { return rules_.question == question; }
  /// Whether a move takes its node out of the followers.
  [[nodiscard]] bool ground_nodes() const { return std::isinf(rules_.weight); }
  /// Whether they are the paper's: alike edges of weight 1 from grounded nodes, without a cap.
  [[nodiscard]] bool are_plain() const {
    return are(Question::edges) && are_nodes_alike() && rules_.weight == 1 &&
           !rules_.most_for_each_node;
  }
  /// Whether a list of nodes or a cap leaves some out.
  [[nodiscard]] bool are_restricted() const { return has_node_list_ || rules_.most_for_each_node; }
  [[nodiscard]] bool has_lines() const { return ends_.has_value(); }
  /// Whether any joins two followers.
  [[nodiscard]] bool has_links() const { return has_links_; }
  /// Whether any absent edge is allowed, but they are too many, so that only some are lines.
  [[nodiscard]] bool are_sampled() const { return are_sampled_; }
  [[nodiscard]] bool has_costs() const { return has_costs_; }
  /// Whether the moves at nodes differ in weight.
  [[nodiscard]] bool has_gains() const { return has_gains_; }
  [[nodiscard]] bool has_groups() const { return has_groups_; }
  [[nodiscard]] double mean_cost() const { return mean_cost_; }

  /// Whether an owned node may be an end of any absent edge.
  [[nodiscard]] bool may_be_linked(LocalIndex node) const { return may_be_linked_[node]; }
  /// How many times each can be taken. One that is in a group has a single copy at most.
  [[nodiscard]] const std::vector<LocalIndex>& copies() const { return copies_; }
  [[nodiscard]] double weight(LocalIndex candidate) const {
    if (candidate >= first_line()) return line(candidate).weight;
    return node_gains_.empty() ? rules_.weight : node_gains_[candidate];
  }
  [[nodiscard]] Group group(LocalIndex candidate) const {
    return has_groups_ ? groups_[candidate] : kNoGroup;
  }
  /// This rank's candidates in a group.
  [[nodiscard]] std::span<const LocalIndex> members_of(Group group) const;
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
  /// Collective. Turns a vector x by owned node into vᵀx by candidate, by appending to it.
  void project(Values& vector) const;
  /// The source's and the target's, for each of this rank's lines.
  [[nodiscard]] std::vector<std::array<graph::Key, 2>> line_ends() const;

  [[nodiscard]] Move move(LocalIndex candidate) const;
  /// The move's place on the rank of its `node`, and kNoIndex on the others.
  [[nodiscard]] LocalIndex find(const Move& move) const;
  /// For parallel::argmax. Among equal scores a move at one node wins, and then the first labels.
  [[nodiscard]] parallel::Scored contestant(LocalIndex candidate, double score) const;
  /// Collective, unless all moves are alike.
  [[nodiscard]] Move move_of(const parallel::Scored& winner) const;

 private:
  struct Line {
    LocalIndex end;
    LocalIndex far_end;
    graph::Key far_key;
    double weight;
    double cost;
  };

  [[nodiscard]] bool are_nodes_alike() const { return !has_costs_ && !has_gains_ && !has_groups_; }
  [[nodiscard]] const Line& line(LocalIndex candidate) const {
    return lines_[candidate - first_line()];
  }
  [[nodiscard]] std::array<graph::Key, 2> keys(LocalIndex candidate) const;
  void allow_nodes(const std::vector<graph::PricedNode>& listed, std::vector<bool>& is_allowed);
  [[nodiscard]] std::vector<graph::PricedEdge> absent_links(const std::vector<bool>& is_allowed,
                                                            const Tuning& tuning) const;
  void add_lines(std::vector<graph::PricedEdge> edges);
  void list_members();

  const graph::GroundedGraph& graph_;
  Rules rules_;
  bool has_node_list_;
  bool has_costs_;
  bool has_gains_;
  bool has_groups_;
  bool has_links_ = false;
  bool are_sampled_ = false;
  std::vector<bool> may_be_linked_;  // Only for Question::any_edges.
  double mean_cost_ = 1;
  std::vector<LocalIndex> copies_;
  Values node_costs_;
  Values node_gains_;
  std::vector<Group> groups_;        // By candidate, if there are any.
  std::vector<LocalIndex> members_;  // The candidates that are in a group, sorted by it.
  std::vector<Line> lines_;          // Distinct, and sorted by `end`.
  std::vector<Address> ghosts_;      // Sorted.
  std::optional<parallel::Halo> ends_;
};

}  // namespace groundwire::moves
