#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "parallel/comm.hpp"
#include "parallel/phase.hpp"
#include "spectral/system.hpp"

namespace groundwire::design {

using spectral::add_scaled;
using spectral::dot;
using spectral::Eigenpair;
using spectral::Move;
using spectral::System;
using spectral::Values;

/// The moves that are allowed, with their weights and caps: the paper's Q. Each rank holds some as
/// its *candidates*: first one for each owned node, an edge from a grounded node, and then any
/// links. Only what says so is collective; take and give_back need the same move on all ranks.
class MoveSet {
 public:
  /// Collective. The graph and the options must outlive this. If `listed` is set, no other node
  /// gets an edge. Throws if links are asked for on too large a graph.
  MoveSet(const graph::GroundedGraph& graph, const Options& options,
          const std::optional<std::vector<graph::Node>>& listed = {}, const Tuning& tuning = {});

  [[nodiscard]] const graph::GroundedGraph& graph() const { return *graph_; }
  [[nodiscard]] const parallel::Comm& comm() const { return graph_->comm(); }
  [[nodiscard]] LocalIndex size() const { return static_cast<LocalIndex>(unused_.size()); }
  /// Whether links are allowed, on any rank.
  [[nodiscard]] bool has_links() const { return has_links_; }
  /// Whether all absent edges from grounded nodes are alike, with weight 1 and no cap.
  [[nodiscard]] bool is_plain() const {
    return !has_links_ && options_->edge_weight == 1 && !options_->max_per_node;
  }
  [[nodiscard]] MoveSet without_links() const;

  [[nodiscard]] Move move(LocalIndex candidate) const;
  [[nodiscard]] double weight(LocalIndex /*candidate*/) const { return options_->edge_weight; }
  /// How many more times the candidate can be taken.
  [[nodiscard]] LocalIndex room(LocalIndex candidate) const {
    if (!has_links_ || unused_[candidate] == 0) return unused_[candidate];
    return std::min({unused_[candidate], spare_[ends_[candidate][0]], spare_[ends_[candidate][1]]});
  }
  /// The move's place on the rank of its `node`, and kNoIndex on the others.
  [[nodiscard]] LocalIndex candidate_of(const Move& move) const;
  /// How many more moves may touch a node that some link touches.
  [[nodiscard]] LocalIndex spare_at(Address node) const;
  /// The nodes that links touch, in label order.
  [[nodiscard]] std::span<const graph::Node> linked_nodes() const { return linked_; }
  /// Collective. Turns a vector x by owned node into vᵀx by candidate, by appending to it.
  void project(Values& vector) const;

  /// Collective. How many moves can be made, each candidate at most `each` times.
  [[nodiscard]] GlobalIndex count(LocalIndex each = kNoIndex) const;
  /// Collective. Why so many moves are impossible, or nothing.
  [[nodiscard]] std::string shortage(GlobalIndex moves) const;

  /// For parallel::argmax. Among equal scores a move at one node wins, and then the first label.
  [[nodiscard]] parallel::Scored contestant(LocalIndex candidate, double score) const;
  /// Collective if it is a link.
  [[nodiscard]] Move move_of(const parallel::Scored& winner) const;
  /// Collective, one MPI_Allreduce. Of the candidates with room, that with the highest
  /// `score(candidate)`. There must be one.
  template <class Score>
  [[nodiscard]] Move best(const Score& score) const {
    const parallel::LoggedPhase phase("GwScore");
    parallel::Scored best;
    for (LocalIndex candidate = 0; candidate < size(); ++candidate) {
      const double value = rounded(score(candidate));
      if (value < best.score || room(candidate) == 0) continue;
      if (const parallel::Scored rival = contestant(candidate, value); rival.beats(best))
        best = rival;
    }
    return move_of(parallel::argmax(comm(), best));
  }
  template <class Score>
  Move take_best(const Score& score) {
    return take(best(score));
  }
  Move take(const Move& move) {
    use(move, 1);
    return move;
  }
  void give_back(const Move& move) { use(move, -1); }

  /// Collective. The edges that moves stand for. The source of a move at one node is, of the
  /// grounded nodes not yet joined to it, that with the fewest new edges and then the first label.
  [[nodiscard]] std::vector<std::array<graph::Key, 2>> edges_of(std::span<const Move> moves) const;
  /// The way back. If only one end is grounded, that is the source.
  [[nodiscard]] Move move_between(const graph::Node& source, const graph::Node& target) const;

 private:
  // To about seven digits, so that rounding errors seldom separate symmetric nodes.
  static double rounded(double score) {
    constexpr std::uint64_t kUnit = std::uint64_t{1} << 29U;
    return std::bit_cast<double>((std::bit_cast<std::uint64_t>(score) + kUnit / 2) & ~(kUnit - 1));
  }
  void add_absent_links(const std::vector<bool>& is_allowed);
  void use(const Move& move, int times);

  const graph::GroundedGraph* graph_;
  const Options* options_;
  bool is_restricted_;
  bool has_links_;
  std::vector<LocalIndex> unused_;  // By candidate.
  // With links, all ranks know the nodes that they touch, and count the caps together.
  std::vector<graph::Node> linked_;
  std::vector<LocalIndex> spare_;                // By linked node.
  std::vector<std::array<LocalIndex, 2>> ends_;  // By candidate, as places in linked_.
};

}  // namespace groundwire::design
