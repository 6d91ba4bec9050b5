// What every method works with: an objective, the candidates, the limits, and who hears of it.
#pragma once

#include <optional>
#include <string>

#include "objective/next_move.hpp"

namespace groundwire::detail {
struct Measure;
}  // namespace groundwire::detail

namespace groundwire::search {

using linalg::Values;
using moves::Candidates;
using moves::Design;
using moves::Limits;
using moves::Move;
using moves::Picker;
using moves::Question;
using moves::Selection;
using objective::Bracket;
using objective::converges;
using objective::Objective;

/// A design must beat another by this part, the error of their two values.
inline constexpr double kLeastLead = 2e-6;

/// Hears of every design that a method holds, and keeps the best. All but the accessors are
/// collective.
class Observer {
 public:
  /// What an observer throws, once and on all ranks, to end the work.
  struct Stop {};

  virtual ~Observer() = default;

  [[nodiscard]] const Design& best() const { return best_; }
  /// The value without any move, once that is known.
  [[nodiscard]] const std::optional<Bracket>& initial() const { return initial_; }
  /// From how many sources a centrality was sampled, if it was.
  [[nodiscard]] std::optional<GlobalIndex> sampled_sources() const { return sampled_sources_; }

  void hear(const Design& present);
  void hear_of_initial(const Bracket& initial) { initial_ = initial; }
  void hear_of_miss(double cost) { best_.too_few = cost; }
  void hear_of_sampling(std::optional<GlobalIndex> sources) { sampled_sources_ = sources; }
  virtual void notice(const std::string& /*text*/) {}
  /// A search says which part of its work begins. Each part may count its moves from 0.
  virtual void begin_stage(std::string_view /*name*/) {}
  /// How a message must name and orient a value.
  [[nodiscard]] virtual const detail::Measure& measure() const;

 protected:
  virtual void report(const Design& /*present*/) {}

  Design best_;

 private:
  std::optional<Bracket> initial_;
  std::optional<GlobalIndex> sampled_sources_;
};

/// It is cheap to copy, and what it refers to must outlive it.
struct Task {
  Objective& objective;
  const Candidates& candidates;
  Limits limits;
  Observer& observer;
  std::uint64_t seed = 1;  ///< For the methods that sample.

  [[nodiscard]] Task within(const Limits& other) const {
    return {objective, candidates, other, observer, seed};
  }
  [[nodiscard]] Selection empty_selection() const { return {candidates, limits}; }
  [[nodiscard]] double initial_value() const {
    return observer.initial().value_or(Bracket()).value;
  }
  /// Whether a move can lower the value. Then fewer moves will do.
  [[nodiscard]] bool can_fall() const {
    return candidates.has_links() && objective.can_fall_by_links();
  }
};

}  // namespace groundwire::search
