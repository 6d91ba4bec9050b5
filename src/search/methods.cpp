#include "search/methods.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "search/at_once.hpp"
#include "search/thrift.hpp"

namespace groundwire::search {
namespace {

// A search under new limits starts afresh, so that it does as well as any fresh one. What the
// observer held before may still be better.
Design search_with(const Method& method, const Task& task, const Design& start) {
  const Limits& limits = task.limits;
  const Design earlier = start.steps.empty() ? task.observer.best() : Design();
  Design found = !limits.target         ? method.search(task, start)
                 : method.is_exhaustive ? search_cheapest_exactly(task)
                                        : search_cheapest(*method.search, task, start);
  const bool is_reached = limits.is_reached_by(found.value);
  const auto beats_it = [&](const Design& other) {
    return is_reached ? other.cost() < found.cost() && limits.is_reached_by(other.value)
                      : other.value > found.value;
  };
  if (!beats_it(earlier)) return found;
  Design extended = extend(pick_fast, task, earlier);
  return beats_it(extended) ? extended : found;
}

// Solves the observer's best design, for as long as a user who has asked for a stop will wait.
Outcome conclude_after_stop(const Task& task) {
  Objective& objective = task.objective;
  Observer& observer = task.observer;
  const parallel::Stopwatch since_stop;
  try {
    const auto deadline = objective.polling([&](std::string_view /*phase*/) {
      if (objective.comm().any(since_stop.seconds() >= objective.tuning().seconds_to_give_up))
        throw Observer::Stop();
    });
    if (!observer.initial()) observer.hear_of_initial(objective.final_bracket());
    Builder builder(task.within(task.limits.without_target()));
    builder.restore(observer.best(), objective.tuning().seconds_after_stop);
    return {builder.close()};
  } catch (const Observer::Stop&) {
    // What is still unknown gets an upper bound, which costs little.
    if (!observer.initial())
      observer.hear_of_initial({objective.value(linalg::kInfinity), linalg::kInfinity});
    Design best = observer.best();
    objective.assign(best.changes());
    if (best.value == 0) best.value = objective.value(linalg::kInfinity);
    return {std::move(best), /*is_closed=*/false};
  }
}

Outcome until_stopped(const Task& task, const std::function<Design()>& work) try {
  task.objective.assign({});
  task.observer.hear_of_initial(task.objective.final_bracket());
  Design design = work();
  task.objective.assign(design.changes());
  return {std::move(design)};
} catch (const Observer::Stop&) {
  return conclude_after_stop(task);
}

// Why there are too few candidates for the limits, or nothing.
std::string find_shortage(const Task& task) {
  const Candidates& candidates = task.candidates;
  const GlobalIndex wanted = task.limits.moves;
  const GlobalIndex followers = candidates.graph().followers();
  if (candidates.ground_nodes() && wanted >= followers) {
    return fmt::format(
        "k is {}, which leaves no follower among the {} nodes that could lead; lower k", wanted,
        followers);
  }
  const GlobalIndex most = task.empty_selection().count();
  if (wanted <= most || task.limits.budget) return {};
  if (candidates.has_groups()) {
    return fmt::format(
        "k is {}, but with one candidate of each group only {} can be chosen; lower k or list more",
        wanted, most);
  }
  if (candidates.are_sampled() && candidates.graph().grounded().empty()) {
    return fmt::format(
        "k is {}, but without a list at most {} edges are chosen here; lower k, or "
        "list the candidates with --candidate-edges",
        wanted, most);
  }
  const bool is_listed = candidates.are(Question::listed_edges);
  if (is_listed || candidates.are(Question::leaders)) {
    return fmt::format("k is {}, but there {} only {} {}{}; lower k or list more", wanted,
                       most == 1 ? "is" : "are", most, is_listed ? "candidate edge" : "candidate",
                       most == 1 ? "" : "s");
  }
  return fmt::format(
      "k is {}, but only {} {} {} {} absent{}", wanted, most, most == 1 ? "edge" : "edges",
      candidates.has_lines() ? "with a follower" : "between grounded nodes and followers",
      most == 1 ? "is" : "are",
      candidates.are_restricted()
          ? " and allowed; lower k, or allow more candidates or more edges for each"
      : candidates.graph().grounded().empty() ? "; lower k"
                                              : "; lower k or ground more nodes");
}

}  // namespace

std::span<const Method> methods() {
  constexpr auto kBaseline = [](std::string_view name, MakePicker* make, Refusal* refuse) {
    return Method{.name = name, .make_picker = make, .refuse = refuse, .is_baseline = true};
  };
  static constexpr std::array kMethods = {
      Method{.name = "fast", .make_picker = pick_fast},
      Method{.name = "refine", .search = search_refine, .takes_sweeps = true},
      Method{.name = "greedy",
             .make_picker = pick_greedy,
             .refuse = refuse_greedy,
             .has_guarantee = true},
      Method{.name = "optimum",
             .search = search_optimum,
             .refuse = refuse_optimum,
             .is_exhaustive = true},
      kBaseline("degree", pick_by_degree, refuse_ranking),
      kBaseline("eigenvector", pick_by_eigenvector, refuse_eigenvector_ranking),
      kBaseline("betweenness", pick_by_betweenness, refuse_path_ranking),
      kBaseline("closeness", pick_by_closeness, refuse_path_ranking),
      kBaseline("k-center", pick_k_center, nullptr),
      kBaseline("eigen-approx", pick_eigen_approx, nullptr),
      Method{.name = "random", .make_picker = pick_at_random},
  };
  return kMethods;
}

const Method& method_named(const std::string& name) {
  const auto method = std::ranges::find(methods(), name, &Method::name);
  if (method != methods().end()) return *method;
  std::vector<std::string_view> names;
  for (const Method& known : methods()) names.push_back(known.name);
  fail(ErrorKind::usage, "there is no method '{}'; choose one of {}", name, fmt::join(names, ", "));
}

std::string find_refusal(const Method& method, const Task& task, bool is_one_of_many) {
  std::string refusal = method.is_baseline ? task.objective.refuse_baseline(method.name) : "";
  if (refusal.empty() && method.is_baseline && task.candidates.has_lines())
    refusal = "it ranks followers, and cannot choose among edges";
  if (refusal.empty()) refusal = task.objective.refuse(task.candidates);
  if (refusal.empty()) refusal = find_shortage(task);
  return !refusal.empty() || method.refuse == nullptr ? refusal
                                                      : method.refuse(task, is_one_of_many);
}

Outcome run(const Method& method, const Task& task, const Design& start) {
  return until_stopped(task, [&] {
    if (method.make_picker == pick_fast) {
      if (std::optional<Design> many = choose_many(task, objective::Care::quick, start)) {
        task.observer.begin_stage({});
        return *many;
      }
    }
    if (method.search == nullptr) return extend(*method.make_picker, task, start);
    Design found = without_idle_moves(task, search_with(method, task, start));
    task.observer.begin_stage({});
    return found;
  });
}

Outcome run_given(const Task& task, std::span<const Move> moves) {
  task.objective.make_room_for(matrix::updates_of(changes_of(moves)));
  return until_stopped(task, [&] {
    Builder builder(task);
    builder.take_while_floating(
        moves.first(std::clamp<GlobalIndex>(task.objective.floating() - 1, 0, std::ssize(moves))));
    builder.grow([&] { return moves[builder.selection().taken().size()]; });
    return builder.close();
  });
}

}  // namespace groundwire::search
