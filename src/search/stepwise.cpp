// The two algorithms of Zhou, Sun, Li and Zhang.
#include "search/methods.hpp"
#include "search/trials.hpp"

namespace groundwire::search {

// Fast (Algorithm 2): again and again, make the move that would raise the value most, to first
// order.
Picker pick_fast(const Task& task, const Selection& selection) {
  return [&objective = task.objective, &selection] { return most_promising(objective, selection); };
}

// Greedy (Algorithm 1): again and again, make the move that does raise the value most.
Picker pick_greedy(const Task& task, const Selection& selection) {
  constexpr GlobalIndex kMostFollowersForManyTrials = 2000;
  Objective& objective = task.objective;
  if (Picker exact = objective.accelerators().exact_picker(selection)) return exact;
  const GlobalIndex most_trials = objective.graph().followers() <= kMostFollowersForManyTrials
                                      ? objective.tuning().most_direct_trials
                                      : objective.tuning().most_iterative_trials;
  return [&objective, &selection, most_trials] {
    return best_by_trial(objective, selection, most_trials);
  };
}

// Candidates are tried in the order of their scores, but only while the tangent leaves them a
// chance.
Move best_by_trial(Objective& objective, const Selection& selection, GlobalIndex most_trials) {
  const Candidates& candidates = selection.candidates();
  objective::Tangent tangent;
  // Without ground, the best link is seldom in a sample of them.
  const bool lacks_the_best = candidates.are_sampled() && candidates.graph().grounded().empty();
  // While several parts float, no single move raises the value.
  if (most_trials <= 1 || objective.floating() > 1 || lacks_the_best ||
      !converges([&] { tangent = objective.tangent(candidates); }))
    return most_promising(objective, selection);
  const Values scores = objective.scores(candidates);
  const double present = objective.final_bracket().value;
  const double noise = objective.final_epsilon() * present;
  std::vector<bool> is_tried(candidates.size());
  std::optional<Move> best;
  double best_merit = -linalg::kInfinity;
  for (GlobalIndex trial = 0; trial < most_trials; ++trial) {
    parallel::Scored next;
    for (LocalIndex candidate = 0; candidate < candidates.size(); ++candidate) {
      const double price = selection.price(candidate);
      const double most_gain = tangent.height + tangent.rises[candidate] - present;
      if (is_tried[candidate] || selection.room(candidate) == 0 ||
          most_gain - noise <= best_merit * price)
        continue;
      const parallel::Scored rival = candidates.contestant(candidate, scores[candidate] / price);
      if (rival.beats(next)) next = rival;
    }
    next = parallel::argmax(objective.comm(), next);
    if (next.address.index == kNoIndex) break;
    if (next.address.rank == objective.comm().rank()) is_tried[next.address.index] = true;
    const Move move = candidates.move_of(next);
    const double price = selection.price_of(next);
    objective.poll("trying candidates");
    const double gain = value_with(objective, selection, move) - present;
    if (gain - noise <= best_merit * price) continue;
    best = move;
    best_merit = gain / price;
  }
  return best ? *best : most_promising(objective, selection);
}

std::string refuse_greedy(const Task& task, bool is_one_of_many) {
  const Tuning& tuning = task.objective.tuning();
  const GlobalIndex nodes = task.candidates.graph().nodes();
  if (task.candidates.are(Question::any_edges) && nodes > tuning.most_any_edge_nodes) {
    return fmt::format(
        "greedy and optimum take {} on graphs of up to {} nodes, and this has {}; use the "
        "method fast or refine",
        task.candidates.graph().grounded().empty() ? "all absent edges as candidates"
                                                   : "--any-edge",
        tuning.most_any_edge_nodes, nodes);
  }
  if (!is_one_of_many || !task.objective.is_large()) return {};
  return fmt::format("it is slow above {} nodes", tuning.most_mid_size_nodes);
}

}  // namespace groundwire::search
