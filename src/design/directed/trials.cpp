// One move at a time: scores, and Greedy by trying the moves that the tangent plane leaves a
// chance.
#include <algorithm>
#include <cmath>

#include "design/directed/directed.hpp"

namespace groundwire::design::directed {
namespace {

LocalIndex target_of(const Candidates& candidates, LocalIndex candidate) {
  const auto [end, far_end] = candidates.ends(candidate);
  return far_end == kNoIndex ? end : far_end;
}

}  // namespace

Values scores(System& system, const MoveSet& moves) {
  const Candidates& candidates = moves.candidates();
  spectral::Sensitivity sensitivity =
      system.directed()->sensitivity(system.step_epsilon(), moves.has_links());
  for (Values* values : {&sensitivity.left, &sensitivity.right, &sensitivity.diagonal})
    *values = candidates.at_ends(std::move(*values));
  Values scores(moves.size());
  for (LocalIndex candidate = 0; candidate < moves.size(); ++candidate) {
    const LocalIndex source = candidates.ends(candidate)[0];
    const LocalIndex target = target_of(candidates, candidate);
    scores[candidate] =
        sensitivity.gain(source == target ? kNoIndex : source, target, moves.weight(candidate));
  }
  return scores;
}

Values node_scores(System& system) {
  const spectral::Sensitivity sensitivity =
      system.directed()->sensitivity(system.step_epsilon(), /*is_for_links=*/false);
  Values scores(sensitivity.left.size());
  for (LocalIndex node = 0; node < scores.size(); ++node)
    scores[node] = sensitivity.gain(kNoIndex, node, 1);
  return scores;
}

Tangent find_tangent(System& system) {
  return system.directed()->tangent(system.confirm(system.final_epsilon()));
}

Values rises_of(const Tangent& tangent, const MoveSet& moves) {
  const Values at_ends = moves.candidates().at_ends(tangent.slopes);
  Values rises(moves.size());
  for (LocalIndex candidate = 0; candidate < moves.size(); ++candidate) {
    const double slope = at_ends[target_of(moves.candidates(), candidate)];
    if (slope > 0) rises[candidate] = slope * moves.weight(candidate);
  }
  return rises;
}

Move best_by_trial(System& system, const MoveSet& moves, GlobalIndex most_trials) {
  if (most_trials <= 1 || (system.floating() > 1)) return most_promising(system, moves);
  Tangent tangent;
  if (!converges([&] { tangent = find_tangent(system); })) return most_promising(system, moves);
  const Values rises = rises_of(tangent, moves);
  const Values order = scores(system, moves);
  const double lambda = system.final_eigenpair().lambda;
  const double noise = system.final_epsilon() * lambda;
  const double lift = tangent.height - lambda;
  std::vector<bool> is_tried(moves.size());
  std::optional<Move> best;
  double most = -std::numeric_limits<double>::infinity();
  for (GlobalIndex trial = 0; trial < most_trials; ++trial) {
    parallel::Scored next;
    for (LocalIndex candidate = 0; candidate < moves.size(); ++candidate) {
      const double price = moves.price(candidate);
      if (is_tried[candidate] || moves.room(candidate) == 0 ||
          lift + rises[candidate] - noise <= most * price)
        continue;
      const parallel::Scored rival = moves.contestant(candidate, order[candidate] / price);
      if (rival.beats(next)) next = rival;
    }
    next = parallel::argmax(system.comm(), next);
    const auto [rank, candidate] = next.address;
    if (candidate == kNoIndex) break;
    const bool is_mine = rank == system.comm().rank();
    if (is_mine) is_tried[candidate] = true;
    const double price = system.comm().max(is_mine ? moves.price(candidate) : 0);
    const Move move = moves.move_of(next);
    system.pulse("trying candidates");
    system.apply(move);
    const double gain = system.final_eigenpair().lambda - lambda;
    system.undo(move);
    if (gain - noise <= most * price) continue;
    best = move;
    most = gain / price;
  }
  return best ? *best : most_promising(system, moves);
}

void select_greedy(System& system, MoveSet& moves, Budget& budget) {
  constexpr GlobalIndex kMostFollowersForManyTrials = 2000;
  const Tuning& tuning = system.tuning();
  const GlobalIndex most_trials = system.graph().followers() <= kMostFollowersForManyTrials
                                      ? tuning.most_direct_trials
                                      : tuning.most_iterative_trials;
  while (budget.allows_more(system, moves)) {
    const Move best = moves.take(best_by_trial(system, moves, most_trials));
    system.apply(best);
    budget.spend(best);
  }
}

std::string refuse(const Method& method, const MoveSet& moves) {
  if (!moves.graph().graph().is_directed()) return {};
  if (!method.takes_lines) {
    return fmt::format(
        "{} is defined for undirected networks; with --directed use fast, refine, greedy or "
        "optimum",
        method.name);
  }
  if (moves.has_any_edge()) {
    return "--any-edge has no use with --directed, as an arc from a follower never does more than "
           "one from a grounded node; list such arcs with --candidate-edges";
  }
  return {};
}

}  // namespace groundwire::design::directed
