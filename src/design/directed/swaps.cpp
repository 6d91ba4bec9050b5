// Refine for arcs: take each move of Fast's design out in turn, fill the gap as well as can be, and
// keep the result if λ is higher.
#include <algorithm>

#include "design/directed/directed.hpp"

namespace groundwire::design::directed {
namespace {

// The design without one move, filled up again. Nothing if that move comes back.
std::optional<Design> swap_out(System& system, const MoveSet& moves, const Design& design,
                               const Move& out) {
  // The smaller the graph, the more moves are tried for each gap.
  constexpr GlobalIndex kTrialNodes = 3000;
  constexpr GlobalIndex kMostTrials = 32;
  const GlobalIndex trials = std::min(kMostTrials, kTrialNodes / system.graph().followers());
  MoveSet left = moves;
  for (const Step& step : design.steps) left.take(step.move);
  left.give_back(out);
  system.assign(changes_of(left.taken()));
  while (std::ssize(left.taken()) < moves.limits().moves && !left.is_exhausted(system)) {
    const Move move = left.take(best_by_trial(system, left, trials));
    if (move == out && std::ssize(left.taken()) == design.size()) return std::nullopt;
    const double before = moves.may_harm() ? system.final_eigenpair().lambda : 0;
    system.apply(move);
    if (before == 0 || system.final_eigenpair().lambda * (1 + kLeastLead) >= before) continue;
    system.undo(move);
    left.give_back(move);
    break;
  }
  if (!moves.limits().money && !moves.may_harm() && std::ssize(left.taken()) < design.size())
    return std::nullopt;
  if (system.eigenpair().lambda <= design.lambda) return std::nullopt;
  return Design::of(left.taken(), system.final_eigenpair().lambda, design.sweeps);
}

// Whether the design has changed.
bool sweep(System& system, const MoveSet& moves, Observer& observer, Design& best) {
  bool has_changed = false;
  for (const Move& out : best.moves()) {
    std::optional<Design> swapped = swap_out(system, moves, best, out);
    if (swapped && swapped->lambda > best.lambda * (1 + kLeastLead)) {
      best = std::move(*swapped);
      has_changed = true;
    }
    observer.hear(best);
  }
  return has_changed;
}

}  // namespace

Design search_refine(System& system, const MoveSet& moves, const Budget& budget,
                     const Design& start) {
  constexpr GlobalIndex kMidSizeSweeps = 4;
  constexpr GlobalIndex kMostFollowersForGreedy = 500;
  const MoveSet affordable = moves.within(budget.limits());
  Design first = extend(select_fast, system, moves, budget, start.sweeps == 0 ? start : Design());
  if ((moves.has_links() || affordable.is_priced()) &&
      system.graph().followers() <= kMostFollowersForGreedy) {
    Design greedy = extend(directed::select_greedy, system, moves, budget);
    if (greedy.lambda > first.lambda * (1 + kLeastLead)) first = std::move(greedy);
  }
  if (first.steps.empty() || first.lambda == 0) return first;

  Design best = start.sweeps > 0 && start.lambda > first.lambda ? start : first;
  best.sweeps = start.sweeps;
  const GlobalIndex sweeps =
      budget.limits().sweeps.value_or(system.is_large() ? 1 : kMidSizeSweeps);
  for (bool has_changed = true; has_changed && best.sweeps < sweeps;) {
    ++best.sweeps;
    has_changed = sweep(system, affordable, budget.observer(), best);
  }
  Design answer = best.lambda > first.lambda * (1 + kLeastLead)
                      ? extend({}, system, moves, budget, best)
                      : std::move(first);
  answer.sweeps = std::max<GlobalIndex>(1, best.sweeps);
  return answer;
}

}  // namespace groundwire::design::directed
