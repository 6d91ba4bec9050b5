#include "objective/next_move.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "graph/algorithms/strong_components.hpp"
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
bool must_save(const Objective& objective, const Selection& selection) {
  return selection.is_priced() && selection.limits().budget && objective.floating() > 1;
}

Move best_joining(Objective& objective, const Selection& selection, const Values& merits) {
  const Values across = joining(objective, selection);
  const bool saves = must_save(objective, selection);
  return selection.highest([&](LocalIndex candidate) {
    if (across[candidate] == 0) return -linalg::kInfinity;
    return saves ? -selection.candidates().cost(candidate) : merits[candidate];
  });
}

struct Join {
  graph::Key part = 0;
  parallel::Scored rank;
  Move move;
};

// This rank's best move for each floating part in which it has one.
std::vector<Join> own_joins(Objective& objective, const Selection& selection) {
  const Candidates& candidates = selection.candidates();
  const graph::Graph& graph = objective.graph().graph();
  const std::vector<graph::Key> parts =
      (graph.is_directed() ? graph::find_strong_components(graph) : graph::find_components(graph))
          .of_node;
  const Values scores = objective.scores(candidates);
  const Values across = joining(objective, selection);
  const bool saves = must_save(objective, selection);
  std::map<graph::Key, parallel::Scored> best;
  for (LocalIndex candidate = 0; candidate < candidates.size(); ++candidate) {
    const auto [end, far_end] = candidates.ends(candidate);
    // A part without scores has to wait for its turn.
    if (across[candidate] == 0 || far_end != kNoIndex || !(saves || scores[candidate] > 0))
      continue;
    const parallel::Scored rival =
        candidates.contestant(candidate, saves ? -candidates.cost(candidate)
                                               : scores[candidate] / selection.price(candidate));
    if (parallel::Scored& known = best[parts[end]]; rival.beats(known)) known = rival;
  }
  std::vector<Join> joins;
  joins.reserve(best.size());
  for (const auto& [part, rank] : best)
    joins.push_back({part, rank, candidates.move(rank.address.index)});
  return joins;
}

}  // namespace

std::vector<Move> joining_moves(Objective& objective, const Selection& selection) {
  constexpr GlobalIndex kFewParts = 100;
  const Candidates& candidates = selection.candidates();
  // Among all edges, one from a grounded node joins a part at least as well and as cheaply as a
  // link.
  const bool needs_links = candidates.has_links() && !candidates.are(moves::Question::any_edges);
  if (objective.floating() <= kFewParts || needs_links) return {};
  const parallel::LoggedPhase phase("GwJoinParts");
  std::vector<Join> joins = objective.comm().gather_everywhere(own_joins(objective, selection));
  std::ranges::sort(joins, &parallel::Scored::beats, &Join::rank);
  const GlobalIndex most = std::min(objective.floating() - 1, selection.moves_left());
  const parallel::Comm& comm = objective.comm();
  Selection planned = selection;
  std::set<graph::Key> joined;
  std::vector<Move> moves;
  for (const auto& [part, rank, move] : joins) {
    if (std::ssize(moves) >= most) break;
    // The moves before it may have used up its group, or the money.
    if (joined.contains(part) ||
        !comm.any(rank.address.rank == comm.rank() && planned.room(rank.address.index) > 0))
      continue;
    joined.insert(part);
    planned.take(moves.emplace_back(move));
  }
  return moves;
}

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
  if (!selection.is_priced() && objective.floating() == 0) {
    if (const std::optional<Move> move = objective.highest_scored(selection)) return *move;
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
