// One move at a time: scores, and Greedy by trying the moves that the tangent plane leaves a
// chance.
#include <algorithm>
#include <cmath>

#include "design/directed/directed.hpp"

namespace groundwire::design::directed {
namespace {

// A node that is a block by itself has Aₜₜ = λ, and gains the whole weight.
double damped_weight(double weight, double diagonal, double lambda) {
  const double rest = diagonal > lambda ? diagonal - lambda : std::max(diagonal, 1.0);
  return 1 / (1 / weight + 1 / rest);
}

const Values& left_for_scores(System& system) {
  constexpr double kToleranceInEpsilons = 30;
  system.eigenpair();
  return system.directed()->left_vector(
      std::min(0.1, kToleranceInEpsilons * system.step_epsilon()));
}

LocalIndex target_of(const Candidates& candidates, LocalIndex candidate) {
  const auto [end, far_end] = candidates.ends(candidate);
  return far_end == kNoIndex ? end : far_end;
}

}  // namespace

Values scores(System& system, const MoveSet& moves) {
  const Candidates& candidates = moves.candidates();
  const spectral::DirectedSpectrum& spectrum = *system.directed();
  const Values left = candidates.at_ends(left_for_scores(system));
  const Eigenpair& pair = system.eigenpair();
  const Values right =
      candidates.at_ends(moves.has_links() ? spectrum.continued_vector() : pair.vector);
  const Values diagonal = candidates.at_ends(spectrum.diagonal());
  Values scores(moves.size());
  for (LocalIndex candidate = 0; candidate < moves.size(); ++candidate) {
    const LocalIndex source = candidates.ends(candidate)[0];
    const LocalIndex target = target_of(candidates, candidate);
    if (left[target] == 0) continue;
    scores[candidate] = left[target] * (right[target] - (source == target ? 0 : right[source])) *
                        damped_weight(moves.weight(candidate), diagonal[target], pair.lambda);
  }
  return scores;
}

Values node_scores(System& system) {
  Values scores = left_for_scores(system);
  const Eigenpair& pair = system.eigenpair();
  for (LocalIndex node = 0; node < scores.size(); ++node) {
    scores[node] *=
        pair.vector[node] * damped_weight(1, system.directed()->diagonal()[node], pair.lambda);
  }
  return scores;
}

Tangent find_tangent(System& system) {
  constexpr double kTolerance = 1e-6;
  const Eigenpair& pair = system.eigenpair(system.final_epsilon());
  Tangent tangent{pair.lambda, system.directed()->left_vector(kTolerance)};
  for (LocalIndex node = 0; node < tangent.slopes.size(); ++node)
    tangent.slopes[node] *= Tangent::kMargin * pair.vector[node];
  return tangent;
}

Values Tangent::rises(const MoveSet& moves) const {
  const Values at_ends = moves.candidates().at_ends(slopes);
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
  const Values rises = tangent.rises(moves);
  const Values order = scores(system, moves);
  const double noise = system.final_epsilon() * tangent.lambda;
  std::vector<bool> is_tried(moves.size());
  Move best;
  double most = -std::numeric_limits<double>::infinity();
  for (GlobalIndex trial = 0; trial < most_trials; ++trial) {
    parallel::Scored next;
    for (LocalIndex candidate = 0; candidate < moves.size(); ++candidate) {
      const double price = moves.price(candidate);
      if (is_tried[candidate] || moves.room(candidate) == 0 ||
          rises[candidate] - noise <= most * price)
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
    const double gain = system.final_eigenpair().lambda - tangent.lambda;
    system.undo(move);
    if (gain - noise <= most * price) continue;
    best = move;
    most = gain / price;
  }
  return best;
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
