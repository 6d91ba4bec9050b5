#include "objective/next_move.hpp"

#include <algorithm>

#include "parallel/phase.hpp"

namespace groundwire::objective {
namespace {

// Not 0 for the candidates that have room and join a floating part to ground.
Values joining(Objective& objective, const Selection& selection) {
  Values across = objective.floating_nodes();
  selection.candidates().project(across);
  for (LocalIndex candidate = 0; candidate < across.size(); ++candidate) {
    if (selection.room(candidate) == 0) across[candidate] = 0;
  }
  return across;
}

// The cheapest first is Prim's method: if any choice can pay for joining all, this one can.
Move best_joining(Objective& objective, const Selection& selection, const Values& merits) {
  const Values across = joining(objective, selection);
  const bool must_save =
      selection.is_priced() && selection.limits().budget && objective.floating() > 1;
  return selection.highest([&](LocalIndex candidate) {
    if (across[candidate] == 0) return -linalg::kInfinity;
    return must_save ? -selection.candidates().cost(candidate) : merits[candidate];
  });
}

}  // namespace

bool is_exhausted(Objective& objective, const Selection& selection) {
  if (objective.floating() == 0) return selection.is_exhausted();
  return objective.comm().all(
      std::ranges::all_of(joining(objective, selection), std::logical_not<>()));
}

Move next_move(Objective& objective, const Selection& selection, const Values& merits) {
  const auto merit = [&](LocalIndex candidate) { return merits[candidate]; };
  const Move move = objective.floating() > 0 ? best_joining(objective, selection, merits)
                                             : selection.highest(merit);
  make_room(objective, selection, move, merit);
  return move;
}

Move most_promising(Objective& objective, const Selection& selection) {
  if (selection.candidates().are_sampled() && objective.floating() == 0) {
    if (const auto link = objective.accelerators().best_absent_link(selection)) return *link;
  }
  Values merits = objective.scores(selection.candidates());
  for (LocalIndex candidate = 0; selection.is_priced() && candidate < merits.size(); ++candidate)
    merits[candidate] /= selection.price(candidate);
  return next_move(objective, selection, merits);
}

void make_room(Objective& objective, const Selection& selection, const Move& move,
               const std::function<double(LocalIndex)>& merit) {
  if (!objective.has_room_for(move))
    objective.make_room_for(selection.best_links(merit, objective.tuning().planned_links));
}

double value_with(Objective& objective, const Selection& selection, const Move& move) {
  const parallel::LoggedPhase phase("GwMoveOnTrial");
  std::vector<Change> changes = selection.changes();
  changes.push_back({move});
  objective.assign(changes);
  double value = 0;
  converges([&] { value = objective.final_bracket().value; });
  changes.pop_back();
  objective.assign(changes);
  return value;
}

}  // namespace groundwire::objective
