// Optimum: the best of all designs, by branch and bound from the one that Refine finds. A branch is
// cut where the tangent, with the steepest moves that are left, stays below the best design.
#include <algorithm>
#include <cmath>

#include "moves/counting.hpp"
#include "search/methods.hpp"

namespace groundwire::search {
namespace {

class BranchAndBound {
 public:
  BranchAndBound(const Task& task, Design best, double floor)
      : task_(task),
        selection_(task.empty_selection()),
        choices_(selection_.gather_choices()),
        best_(std::move(best)),
        floor_(floor) {}

  Design run() && {
    visit(std::vector<bool>(choices_.size(), true));
    return std::move(best_);
  }

 private:
  struct Branch {
    std::size_t choice;
    double rise;
    double room;
  };

  [[nodiscard]] double to_beat() const {
    return std::max(floor_, best_.value * (1 + 2 * task_.objective.final_epsilon()));
  }

  // The steepest first.
  [[nodiscard]] std::vector<Branch> list_branches(const Values& rises,
                                                  const std::vector<bool>& is_open) const {
    Values numbers(2 * choices_.size());
    for (std::size_t choice = 0; choice < choices_.size(); ++choice) {
      const LocalIndex candidate = task_.candidates.find(choices_[choice].move);
      if (candidate == kNoIndex || !is_open[choice]) continue;
      numbers[2 * choice] = rises[candidate];
      numbers[2 * choice + 1] = selection_.room(candidate);
    }
    selection_.comm().sum_each(numbers);
    std::vector<Branch> branches;
    for (std::size_t choice = 0; choice < choices_.size(); ++choice) {
      if (numbers[2 * choice + 1] > 0)
        branches.push_back({choice, numbers[2 * choice], numbers[2 * choice + 1]});
    }
    std::ranges::stable_sort(branches, std::greater(), &Branch::rise);
    return branches;
  }

  // All designs that add open choices to the moves taken.
  void visit(std::vector<bool> is_open) {  // NOLINT(misc-no-recursion): as deep as k.
    Objective& objective = task_.objective;
    objective.assign(selection_.changes());
    const GlobalIndex left = selection_.moves_left();
    if (objective.floating() > left) return;
    const double value = objective.value(objective.final_epsilon());
    if ((left == 0 || task_.limits.budget || task_.can_fall()) && value > to_beat())
      best_ = Design::of(selection_.taken(), value, best_.sweeps);
    task_.observer.hear(best_);
    if (left == 0) return;
    const objective::Tangent tangent = objective.tangent(task_.candidates);
    const std::vector<Branch> branches = list_branches(tangent.rises, is_open);
    for (auto branch = branches.begin(); branch != branches.end(); ++branch) {
      double rise = 0;
      auto room = static_cast<double>(left);
      for (auto later = branch; later != branches.end() && room > 0; room -= later++->room)
        rise += later->rise * std::min(room, later->room);
      if (tangent.above(rise) <= to_beat()) return;
      selection_.take(choices_[branch->choice].move);
      visit(is_open);
      selection_.give_back(choices_[branch->choice].move);
      is_open[branch->choice] = false;
    }
  }

  Task task_;
  Selection selection_;
  std::vector<moves::Choice> choices_;
  Design best_;
  double floor_;
};

std::string refuse_branching(const Task& task, const Selection& empty, bool is_one_of_many) {
  // A design costs a solve: so many operations for each entry, and as many again to start.
  constexpr double kWorkPerEntry = 500;
  constexpr double kStartingEntries = 1000;
  const auto distinct = static_cast<double>(empty.count_choices());
  const double all = std::max(distinct, static_cast<double>(empty.count()));
  const double count = std::min(static_cast<double>(task.limits.moves),
                                task.limits.budget || task.can_fall() ? all / 2 : all);
  if (count < 1) return {};
  const double designs = std::min(moves::log10_binomial(all, count),
                                  moves::log10_binomial(distinct + count - 1, count));
  const graph::GroundedGraph& graph = task.objective.graph();
  const double work =
      kWorkPerEntry * (kStartingEntries + static_cast<double>(graph.nodes() + graph.edges()));
  const Tuning& tuning = task.objective.tuning();
  const double most = is_one_of_many ? tuning.most_compared_work : 100 * tuning.most_optimum_work;
  if (designs + std::log10(work) <= std::log10(most)) return {};
  return fmt::format("the search would solve up to about 1e{:.0f} networks", designs);
}

}  // namespace

std::string refuse_optimum(const Task& task, bool is_one_of_many) {
  std::string refusal = refuse_greedy(task, is_one_of_many && task.limits.moves == 1);
  // With a target, the size is checked later, for each k or budget that is tried.
  if (!refusal.empty() || (task.limits.target && !is_one_of_many)) return refusal;
  const Selection empty = task.empty_selection();
  const std::optional<std::string> by_accelerator =
      task.objective.accelerators().refuse_best_of_all(empty, is_one_of_many);
  refusal = by_accelerator ? *by_accelerator : refuse_branching(task, empty, is_one_of_many);
  if (refusal.empty() || is_one_of_many) return refusal;
  return refusal +
         "; lower k, or use the method refine with --certify, which proves how near it comes";
}

// A target only cuts the branches that cannot reach it.
Design search_optimum(const Task& targeted, const Design& /*start*/) {
  const std::optional<double> target = targeted.limits.target;
  const Task task = targeted.within(targeted.limits.without_target());
  objective::Accelerators& accelerators = task.objective.accelerators();
  const Selection empty = task.empty_selection();
  if (task.limits.moves <= 1 && accelerators.exact_picker(empty)) return extend(pick_greedy, task);

  const Design refined = search_refine(task, {});
  task.observer.begin_stage("searching all designs");
  std::optional<Design> best = accelerators.best_of_all(
      empty, refined, target, [&](const Design& so_far) { task.observer.hear(so_far); });
  const double floor = target.value_or(0) * (1 - 2 * task.objective.final_epsilon());
  return confirm(task, best ? *best : BranchAndBound(task, refined, floor).run());
}

}  // namespace groundwire::search
