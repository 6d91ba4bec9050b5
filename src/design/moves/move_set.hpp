#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "design/moves/candidates.hpp"
#include "parallel/phase.hpp"

namespace groundwire::design {

/// The candidates as a design takes them: what is left of each, of the caps and of the money, and
/// the argmax. Copies share the candidates. Only what says so is collective; take and give_back
/// need the same move on all ranks.
class MoveSet {
 public:
  /// Collective. The graph and the options must outlive this.
  MoveSet(const graph::GroundedGraph& graph, const Options& options, graph::Offer offer = {},
          const Tuning& tuning = {}, Question question = Question::edges);

  /// A copy that offers only what the limits can pay for, and weighs gains against prices.
  [[nodiscard]] MoveSet within(const Limits& limits) const;
  [[nodiscard]] MoveSet without_lines() const;

  [[nodiscard]] const Candidates& candidates() const { return *candidates_; }
  [[nodiscard]] const graph::GroundedGraph& graph() const { return candidates_->graph(); }
  [[nodiscard]] const parallel::Comm& comm() const { return graph().comm(); }
  [[nodiscard]] const Limits& limits() const { return limits_; }
  [[nodiscard]] const std::vector<Move>& taken() const { return taken_; }
  [[nodiscard]] LocalIndex size() const { return static_cast<LocalIndex>(unused_.size()); }
  [[nodiscard]] bool are_leaders() const { return question_ == Question::leaders; }
  /// Whether a move takes its node out of the followers.
  [[nodiscard]] bool grounds() const { return are_leaders() && !options_->gain; }
  [[nodiscard]] bool has_lines() const { return has_lines_; }
  [[nodiscard]] bool has_links() const { return has_lines_ && candidates_->has_links(); }
  /// Whether a move can lower λ, as an arc between followers can. Then fewer moves will do.
  [[nodiscard]] bool may_harm() const { return has_links() && graph().graph().is_directed(); }
  /// Whether the lines are a user's, in place of the moves at each node.
  [[nodiscard]] bool is_listed() const { return options_->candidate_edges.has_value(); }
  [[nodiscard]] bool has_any_edge() const { return has_lines_ && !is_listed(); }
  /// Whether costs play a part in the choice.
  [[nodiscard]] bool is_priced() const {
    return candidates_->has_costs() && (limits_.money || limits_.target);
  }
  /// Whether all absent edges from grounded nodes are alike, with weight 1 and no cap.
  [[nodiscard]] bool is_plain() const {
    return !has_lines_ && !are_leaders() && !candidates_->has_costs() &&
           options_->edge_weight == 1 && !options_->max_per_node;
  }

  [[nodiscard]] double weight(LocalIndex candidate) const { return candidates_->weight(candidate); }
  /// What a gain is divided by: about 1 for a usual candidate. Where few moves are left, each
  /// costs at least its share of the money.
  [[nodiscard]] double price(LocalIndex candidate) const {
    return is_priced() ? std::max(candidates_->cost(candidate), least_price_) / usual_price_ : 1;
  }
  /// How many more times the candidate can be taken.
  [[nodiscard]] LocalIndex room(LocalIndex candidate) const {
    if (unused_[candidate] == 0 || candidates_->cost(candidate) > funds_) return 0;
    if (spare_.empty()) return unused_[candidate];
    const auto [end, far_end] = candidates_->ends(candidate);
    return std::min({unused_[candidate], spare_[end], spare_[far_end == kNoIndex ? end : far_end]});
  }
  /// How many moves may touch one follower.
  [[nodiscard]] GlobalIndex cap() const { return options_->max_per_node.value_or(kNoIndex); }
  /// Collective. Turns a vector x by owned node into vᵀx by candidate, by appending to it.
  void project(Values& vector) const;

  /// Collective. How many moves can be made, each candidate at most `each` times.
  [[nodiscard]] GlobalIndex count(LocalIndex each = kNoIndex) const;
  /// Collective. Why the limits are impossible, or nothing.
  [[nodiscard]] std::string shortage(const Limits& limits) const;
  /// Collective. Whether no move is left.
  [[nodiscard]] bool is_exhausted() const;
  /// Collective. The same, or none that joins a floating component, if the system has any.
  [[nodiscard]] bool is_exhausted(System& system) const;

  /// Until it is lifted, `for_each` and `highest` know only these of this rank's candidates.
  void set_focus(std::optional<std::vector<LocalIndex>> focus) { focus_ = std::move(focus); }
  [[nodiscard]] bool has_focus() const { return focus_.has_value(); }
  template <class Visit>
  void for_each(LocalIndex first, const Visit& visit) const {
    if (focus_) {
      for (const LocalIndex candidate : *focus_) visit(candidate);
    } else {
      for (LocalIndex candidate = first, end = size(); candidate < end; ++candidate)
        visit(candidate);
    }
  }

  /// For parallel::argmax. Among equal scores a move at one node wins, and then the first labels.
  [[nodiscard]] parallel::Scored contestant(LocalIndex candidate, double score) const;
  /// Collective, unless all moves are alike.
  [[nodiscard]] Move move_of(const parallel::Scored& winner) const;
  /// Collective, one MPI_Allreduce. Of the candidates with room, that with the highest
  /// `score(candidate)`. There must be one.
  template <class Score>
  [[nodiscard]] Move highest(const Score& score) const {
    const parallel::LoggedPhase phase("GwScore");
    parallel::Scored best;
    for_each(first_candidate(), [&](LocalIndex candidate) {
      const double value = rounded(score(candidate));
      if (value < best.score || room(candidate) == 0) return;
      if (const parallel::Scored rival = contestant(candidate, value); rival.beats(best))
        best = rival;
    });
    return move_of(parallel::argmax(comm(), best));
  }
  /// Collective. The system's next move: the highest gain for its price, but first those that join
  /// a floating component.
  template <class Gain>
  [[nodiscard]] Move best(System& system, const Gain& gain) const {
    const auto merit = [&](LocalIndex candidate) { return gain(candidate) / price(candidate); };
    const Move move = system.floating() > 0 ? best_joining(system, merit)
                      : is_priced()         ? highest(merit)
                                            : highest(gain);
    foresee(system, move, merit);
    return move;
  }
  template <class Gain>
  Move take_best(System& system, const Gain& gain) {
    return take(best(system, gain));
  }
  /// Collective. A link that the system has not foreseen costs a new ordering. So that one makes
  /// room for a shortlist of the likeliest links too.
  void foresee(System& system, const Move& move,
               const std::function<double(LocalIndex)>& score) const;
  Move take(const Move& move);
  void give_back(const Move& move);

  /// Collective. The edges that moves stand for; a leader is both ends. A source that no list names
  /// is, of the grounded nodes not yet joined, that with the fewest new edges and then the first.
  [[nodiscard]] std::vector<std::array<graph::Key, 2>> edges_of(std::span<const Move> moves) const;
  /// The way back. If only one end is grounded, that is the source.
  [[nodiscard]] Move move_between(const graph::Node& source, const graph::Node& target) const;

 private:
  // To about seven digits, so that rounding errors seldom separate symmetric nodes.
  static double rounded(double score) {
    constexpr std::uint64_t kUnit = std::uint64_t{1} << 29U;
    return std::bit_cast<double>((std::bit_cast<std::uint64_t>(score) + kUnit / 2) & ~(kUnit - 1));
  }
  [[nodiscard]] LocalIndex first_candidate() const {
    return is_listed() ? candidates_->first_line() : 0;
  }
  [[nodiscard]] Values joining(System& system) const;
  [[nodiscard]] Move best_joining(System& system,
                                  const std::function<double(LocalIndex)>& merit) const;
  void use(const Move& move, int times);
  void settle();

  std::shared_ptr<const Candidates> candidates_;
  const Options* options_;
  Question question_;
  bool has_lines_;
  Limits limits_;
  std::vector<Move> taken_;
  std::vector<LocalIndex> unused_;  // By candidate.
  std::vector<LocalIndex> spare_;   // By known end, if lines share caps.
  std::optional<std::vector<LocalIndex>> focus_;
  double funds_ = 0;
  double least_price_ = 0;
  double usual_price_ = 1;
};

}  // namespace groundwire::design
