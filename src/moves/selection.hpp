#pragma once

#include <bit>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "moves/candidates.hpp"
#include "parallel/phase.hpp"

namespace groundwire::moves {

/// Chooses the next move of a selection, which that must then take. It is collective.
using Picker = std::function<Move()>;

/// A candidate as all ranks know it, and how many more times it can be taken.
struct Choice {
  Move move;
  GlobalIndex copies = 1;
};

/// The moves that have been taken, and what they leave of the candidates, groups, caps and budget.
/// It is a search's one list of its moves: the objective follows it. Only what says so is
/// collective; take and give_back need the same move on all ranks.
class Selection {
 public:
  /// With no move taken. The candidates must outlive this.
  Selection(const Candidates& candidates, const Limits& limits);

  [[nodiscard]] const Candidates& candidates() const { return *candidates_; }
  [[nodiscard]] const parallel::Comm& comm() const { return candidates_->comm(); }
  [[nodiscard]] const Limits& limits() const { return limits_; }
  [[nodiscard]] const std::vector<Move>& taken() const { return taken_; }
  [[nodiscard]] std::vector<Change> changes() const { return changes_of(taken_); }
  [[nodiscard]] GlobalIndex moves_left() const { return limits_.moves - std::ssize(taken_); }

  /// Whether costs play a part in the choice.
  [[nodiscard]] bool is_priced() const { return is_priced_; }
  /// What a gain is divided by: about 1 for a usual candidate. Where few moves are left, each
  /// costs at least its share of the money.
  [[nodiscard]] double price(LocalIndex candidate) const {
    return is_priced_ ? std::max(candidates_->cost(candidate), least_price_) / usual_price_ : 1;
  }
  /// Collective. The same on all ranks, for a winner of parallel::argmax.
  [[nodiscard]] double price_of(const parallel::Scored& winner) const;
  /// How many more times the candidate can be taken.
  [[nodiscard]] LocalIndex room(LocalIndex candidate) const {
    if (unused_[candidate] == 0 || candidates_->cost(candidate) > funds_) return 0;
    if (spare_.empty()) return unused_[candidate];
    const auto [end, far_end] = candidates_->ends(candidate);
    return std::min({unused_[candidate], spare_[end], spare_[far_end == kNoIndex ? end : far_end]});
  }

  /// Collective. How many more moves there is room for, with one of each group and each candidate
  /// at most `each` times.
  [[nodiscard]] GlobalIndex count(LocalIndex each = kNoIndex) const;
  /// Collective. How many candidates have room.
  [[nodiscard]] GlobalIndex count_choices() const;
  /// Collective. Whether there is room for none.
  [[nodiscard]] bool is_exhausted() const;
  /// Collective. The candidates of all ranks that have room, in the order that decides ties.
  [[nodiscard]] std::vector<Choice> gather_choices() const;
  /// Collective. Up to so many of the unused links, those with the highest scores.
  [[nodiscard]] std::vector<matrix::Update> best_links(
      const std::function<double(LocalIndex)>& score, GlobalIndex most) const;

  /// Collective, one MPI_Allreduce. Of the candidates with room, that with the highest
  /// `score(candidate)`. There must be one.
  template <class Score>
  [[nodiscard]] Move highest(const Score& score) const {
    return highest_among(candidates_->first(), candidates_->size(), std::identity(), score);
  }
  /// The same among the candidates at some places, which the scores go by.
  template <class CandidateAt, class Score>
  [[nodiscard]] Move highest_among(LocalIndex begin, LocalIndex end,
                                   const CandidateAt& candidate_at, const Score& score) const {
    const parallel::LoggedPhase phase("GwScore");
    parallel::Scored best;
    for (LocalIndex place = begin; place < end; ++place) {
      const double value = rounded(score(place));
      if (value < best.score || room(candidate_at(place)) == 0) continue;
      const parallel::Scored rival = candidates_->contestant(candidate_at(place), value);
      if (rival.beats(best)) best = rival;
    }
    return candidates_->move_of(parallel::argmax(comm(), best));
  }

  /// Takes the move and pays for it.
  void take(const Move& move);
  void give_back(const Move& move);

 private:
  // To about seven digits, so that rounding errors seldom separate symmetric nodes.
  static double rounded(double score) {
    constexpr std::uint64_t kUnit = std::uint64_t{1} << 29U;
    return std::bit_cast<double>((std::bit_cast<std::uint64_t>(score) + kUnit / 2) & ~(kUnit - 1));
  }
  void use(const Move& move, int times);
  void count_money();

  const Candidates* candidates_;
  Limits limits_;
  bool is_priced_;
  std::vector<Move> taken_;
  std::vector<LocalIndex> unused_;  // By candidate. A move uses up all members of its group.
  std::vector<LocalIndex> spare_;   // By known end, if lines share caps.
  double funds_ = 0;
  double least_price_ = 0;
  double usual_price_ = 1;
};

}  // namespace groundwire::moves
