#include "search/swaps.hpp"

#include <algorithm>
#include <cmath>

#include "search/trials.hpp"

namespace groundwire::search {
namespace {

// The objective itself, as the surrogate of one that has no other.
class ByTrial final : public objective::Surrogate {
 public:
  ByTrial(const Task& task, const Selection& selection)
      : objective_(task.objective), selection_(selection), can_fall_(task.can_fall()) {}

  void add(const Move& /*move*/) override {}
  void remove(const Move& /*move*/) override {}

  std::optional<Move> best_move(bool /*minds_prices*/) override {
    // The smaller the graph, the more moves are tried for each gap.
    constexpr GlobalIndex kTrialNodes = 3000;
    constexpr GlobalIndex kMostTrials = 32;
    objective_.assign(selection_.changes());
    if (is_exhausted(objective_, selection_)) return std::nullopt;
    const Move move =
        best_by_trial(objective_, selection_,
                      std::min(kMostTrials, kTrialNodes / objective_.graph().followers()));
    if (!can_fall_) return move;
    const double before = objective_.final_bracket().value;
    if (value_with(objective_, selection_, move) * (1 + kLeastLead) < before) return std::nullopt;
    return move;
  }

  // Swaps come back to the best design again and again, so its value is remembered. Any other
  // counts only if it leads by more than the values' errors.
  double merit() override {
    const std::vector<Move>& taken = selection_.taken();
    if (std::ranges::is_permutation(taken, best_moves_)) return best_value_;
    const bool is_short =
        taken.size() < best_moves_.size() && !selection_.limits().budget && !can_fall_;
    objective_.assign(selection_.changes());
    if (is_short || objective_.value(objective_.step_epsilon()) <= best_value_) return 0;
    const double value = objective_.final_bracket().value;
    if (value <= best_value_ * (1 + kLeastLead)) return 0;
    best_moves_ = taken;
    return best_value_ = value;
  }

  double estimate_value(double /*rival*/) override { return merit(); }
  [[nodiscard]] GlobalIndex affordable_sweeps() const override {
    constexpr GlobalIndex kMidSizeSweeps = 4;
    return objective_.is_large() ? 1 : kMidSizeSweeps;
  }

 private:
  Objective& objective_;
  const Selection& selection_;
  bool can_fall_;
  std::vector<Move> best_moves_;
  double best_value_ = 0;
};

}  // namespace

Swaps::Swaps(const Task& task, const objective::Effort& effort, objective::Accelerators::Start how,
             const Design& start, Design& best)
    : task_(task),
      effort_(effort),
      best_(best),
      selection_(task.empty_selection()),
      surrogate_(task.objective.accelerators().surrogate(selection_, best.value, how)) {
  if (!surrogate_) surrogate_ = std::make_unique<ByTrial>(task, selection_);
  for (const moves::Step& step : start.steps) {
    if (surrogate_->knows(step.move)) add(step.move);
  }
  while (add_best(/*minds_prices=*/true)) task_.observer.hear(best_);
}

void Swaps::add(const Move& move) {
  selection_.take(move);
  surrogate_->add(move);
}

void Swaps::remove(const Move& move) {
  surrogate_->remove(move);
  selection_.give_back(move);
}

bool Swaps::add_best(bool minds_prices) {
  if (selection_.moves_left() == 0) return false;
  const std::optional<Move> best = surrogate_->best_move(minds_prices);
  if (best) add(*best);
  return best.has_value();
}

// Takes the first moves out and fills the gap. What ends up there goes to the back, so that each
// move has its turn and the groups change. Returns whether the design has changed.
bool Swaps::exchange(const objective::SweepKind& kind) {
  constexpr double kLeastGain = 1e-9;
  const std::vector<Move>& taken = selection_.taken();
  const std::span first = std::span(taken).first(std::min(kind.width, taken.size()));
  const std::vector<Move> old(first.begin(), first.end());
  const auto kept = std::ssize(taken) - std::ssize(old);
  const double before = kind.is_checked ? surrogate_->merit() : 0;
  if (kind.is_checked) {
    for (const Move& move : old) remove(move);
  } else {
    const bool is_rivalled = surrogate_->remove_if_rivalled(old.front());
    selection_.give_back(old.front());
    if (!is_rivalled) {
      selection_.take(old.front());
      return false;
    }
  }
  while (add_best(kind.minds_prices)) {
  }
  const std::vector<Move> fresh(taken.begin() + kept, taken.end());
  if (std::ranges::is_permutation(fresh, old)) return false;
  if (!kind.is_checked || surrogate_->merit() > before * (1 + kLeastGain)) return true;
  for (const Move& move : fresh) remove(move);
  for (const Move& move : old) add(move);
  return false;
}

bool Swaps::sweep() {
  const objective::SweepKind& kind = effort_.sweep_kinds[sweeps_++ % effort_.sweep_kinds.size()];
  bool has_changed = false;
  for (std::size_t done = 0, all = selection_.taken().size(); done < all; done += kind.width) {
    task_.observer.hear(best_);
    if (!exchange(kind)) continue;
    has_changed = true;
    if (effort_.judges_each_swap) judge();
  }
  return has_changed;
}

// Returns the estimate of the present design's value.
double Swaps::judge() {
  const double value = surrogate_->estimate_value(best_.value);
  if (value > best_.value) best_ = Design::of(selection_.taken(), value, best_.sweeps);
  return value;
}

void Swaps::sweep_until(GlobalIndex sweeps, bool ends_when_flat) {
  // So many sweeps in a row that end this near to the best design make it flat.
  constexpr int kFlatSweeps = 3;
  constexpr double kFlat = 5e-4;
  int flat = 0;
  // So many sweeps in a row have changed nothing.
  std::size_t calm = surrogate_->is_dear() && !task_.limits.sweeps ? 1 : 0;
  for (;;) {
    const double rival = best_.value;
    const double value = judge();
    flat = ends_when_flat && std::abs(value / rival - 1) < kFlat ? flat + 1 : 0;
    if (best_.sweeps >= sweeps || flat == kFlatSweeps ||
        (calm >= effort_.sweep_kinds.size() && surrogate_->has_settled(value)))
      return;
    surrogate_->steer();
    ++best_.sweeps;
    calm = sweep() ? 0 : calm + 1;
  }
}

void Swaps::sweep_up_to(GlobalIndex sweeps) {
  // The best place for a move may be one that a narrowed surrogate does not know.
  constexpr GlobalIndex kWideSweeps = 3;
  if (surrogate_->is_narrowed()) {
    sweep_until(sweeps - kWideSweeps, /*ends_when_flat=*/false);
    surrogate_->widen();
    sweeps = std::min(sweeps, best_.sweeps + kWideSweeps);
  }
  sweep_until(sweeps, effort_.ends_when_flat);
}

}  // namespace groundwire::search
