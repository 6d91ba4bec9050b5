// What tangent planes prove of all designs: Optimum by branch and bound, and the upper bound.
#include <algorithm>
#include <cmath>
#include <map>

#include "design/directed/directed.hpp"
#include "design/exact/branch_and_bound.hpp"
#include "design/moves/knapsack.hpp"

namespace groundwire::design::directed {
namespace {

class Branching {
 public:
  Branching(System& system, const MoveSet& moves, Observer& observer, Design best, double floor)
      : system_(system),
        moves_(moves),
        observer_(observer),
        choices_(gather_choices(moves)),
        best_(std::move(best)),
        floor_(floor) {}

  Design run() && {
    visit(std::vector<bool>(choices_.size(), true));
    return std::move(best_);
  }

 private:
  struct Option {
    std::size_t choice;
    double rise;
    double room;
  };

  [[nodiscard]] double to_beat() const {
    return std::max(floor_, best_.lambda * (1 + 2 * system_.final_epsilon()));
  }

  // The steepest first.
  [[nodiscard]] std::vector<Option> list_options(const Tangent& tangent,
                                                 const std::vector<bool>& is_open) const {
    const Values rises = rises_of(tangent, moves_);
    Values numbers(2 * choices_.size());
    for (std::size_t choice = 0; choice < choices_.size(); ++choice) {
      const LocalIndex candidate = moves_.candidates().find(choices_[choice].move);
      if (candidate == kNoIndex || !is_open[choice]) continue;
      numbers[2 * choice] = rises[candidate];
      numbers[2 * choice + 1] = moves_.room(candidate);
    }
    system_.comm().sum_each(numbers);
    std::vector<Option> options;
    for (std::size_t choice = 0; choice < choices_.size(); ++choice) {
      if (numbers[2 * choice + 1] > 0)
        options.push_back({choice, numbers[2 * choice], numbers[2 * choice + 1]});
    }
    std::ranges::stable_sort(options, std::greater(), &Option::rise);
    return options;
  }

  // All designs that add open choices to the moves taken.
  void visit(std::vector<bool> is_open) {  // NOLINT(misc-no-recursion): as deep as k.
    system_.assign(changes_of(moves_.taken()));
    const GlobalIndex left = moves_.limits().moves - std::ssize(moves_.taken());
    if (system_.floating() > left) return;
    const double lambda = system_.eigenpair(system_.final_epsilon()).lambda;
    if ((left == 0 || moves_.limits().money || moves_.may_harm()) && lambda > to_beat())
      best_ = Design::of(moves_.taken(), lambda, best_.sweeps);
    observer_.hear(best_);
    if (left == 0) return;
    const Tangent tangent = find_tangent(system_);
    const std::vector<Option> options = list_options(tangent, is_open);
    for (auto option = options.begin(); option != options.end(); ++option) {
      double bound = tangent.height;
      auto room = static_cast<double>(left);
      for (auto later = option; later != options.end() && room > 0; room -= later++->room)
        bound += later->rise * std::min(room, later->room);
      if (bound <= to_beat()) return;
      const Move move = moves_.take(choices_[option->choice].move);
      visit(is_open);
      moves_.give_back(move);
      is_open[option->choice] = false;
    }
  }

  System& system_;
  MoveSet moves_;
  Observer& observer_;
  std::vector<Choice> choices_;
  Design best_;
  double floor_;
};

Packing pack_rises(const Tangent& tangent, const MoveSet& moves) {
  const Values rises = rises_of(tangent, moves);
  return pack(moves,
              [&](LocalIndex candidate, LocalIndex /*earlier*/) { return rises[candidate]; });
}

double bound_of(const Tangent& plane, const MoveSet& moves) {
  if (std::isinf(plane.height_without_moves)) return plane.height_without_moves;
  return plane.height_without_moves + pack_rises(plane, moves).value;
}

// Parts of moves, as if all came from grounded nodes.
class FractionalDesign {
 public:
  // Goes that part of the way to a packing.
  void approach(const MoveSet& moves, const Packing& packing, double rate) {
    std::vector<spectral::Move> mine;
    for (const Item& item : packing.items) {
      if (item.candidate.rank != moves.comm().rank()) continue;
      const Move move = moves.candidates().move(item.candidate.index);
      mine.push_back(
          {.node = move.is_link() ? move.other : move.node, .weight = item.part * move.weight});
    }
    for (auto& [node, weight] : weights_) weight *= 1 - rate;
    for (const spectral::Move& move : moves.comm().gather_everywhere(mine))
      weights_[move.node] += rate * move.weight;
  }

  [[nodiscard]] std::vector<spectral::Move> changes() const {
    std::vector<spectral::Move> changes;
    changes.reserve(weights_.size());
    for (const auto& [node, weight] : weights_) changes.push_back({.node = node, .weight = weight});
    return changes;
  }

 private:
  std::map<Address, double> weights_;
};

// Frank and Wolfe's method on the moves' parts. Any mean of tangent planes is a bound too, and the
// mean with the method's own weights tends to the best one. `lowest` is the best so far.
void seek_lowest_plane(System& system, const MoveSet& moves, double reached, Tangent& lowest) {
  const int steps = system.is_large() ? 30 : 200;
  constexpr double kCloseEnough = 2e-3;
  FractionalDesign design;
  Tangent mean{.height_without_moves = 0, .slopes = Values(system.graph().graph().owned())};
  double least = std::numeric_limits<double>::infinity();
  for (int step = 0; step < steps && least > reached * (1 + kCloseEnough); ++step) {
    const double rate = 2.0 / (step + 2);
    system.assign(design.changes());
    const Tangent tangent = find_tangent(system);
    if (std::isinf(tangent.height)) return;
    reached = std::max(reached, system.eigenpair().lambda);
    mean.height_without_moves =
        (1 - rate) * mean.height_without_moves + rate * tangent.height_without_moves;
    for (double& slope : mean.slopes) slope *= 1 - rate;
    add_scaled(mean.slopes, rate, tangent.slopes);
    if (const double bound = bound_of(mean, moves); bound < least) {
      least = bound;
      lowest = mean;
    }
    design.approach(moves, pack_rises(tangent, moves), rate);
    system.pulse("proving the bounds");
  }
}

}  // namespace

std::string refuse_optimum(const MoveSet& all_moves, const Limits& limits, const Tuning& tuning,
                           bool is_one_of_many) {
  // A design costs an eigenpair: so many operations for each entry, and as many again to start.
  constexpr double kWorkPerEntry = 500;
  constexpr double kStartingEntries = 1000;
  if (limits.target && !is_one_of_many) return {};
  const MoveSet moves = all_moves.within(limits);
  const auto distinct = static_cast<double>(moves.count(/*each=*/1));
  const auto all = static_cast<double>(moves.count());
  const double count =
      std::min(static_cast<double>(limits.moves), limits.money || moves.may_harm() ? all / 2 : all);
  if (count < 1) return {};
  const double designs =
      std::min(log10_binomial(all, count), log10_binomial(distinct + count - 1, count));
  const double work =
      kWorkPerEntry *
      (kStartingEntries + static_cast<double>(moves.graph().nodes() + moves.graph().edges()));
  const double most = is_one_of_many ? tuning.most_compared_work : 100 * tuning.most_optimum_work;
  if (designs + std::log10(work) <= std::log10(most)) return {};
  return fmt::format("the search would solve up to about 1e{:.0f} directed networks{}", designs,
                     is_one_of_many ? "" : "; lower k, or use the method refine with --certify");
}

// With a target, what misses that is not looked at.
Design search_optimum(System& system, const MoveSet& moves, const Budget& limited,
                      const Design& /*start*/) {
  const Budget budget = limited.for_moves(limited.limits().moves);
  const Design refined = directed::search_refine(system, moves, budget, {});
  const double floor = limited.limits().target.value_or(0) * (1 - 2 * system.final_epsilon());
  const Design best =
      Branching(system, moves.within(budget.limits()), budget.observer(), refined, floor).run();
  return extend({}, system, moves, budget, best);
}

Ceiling prove_ceiling(System& system, const MoveSet& moves, const Limits& limits,
                      const Design& design) {
  system.assign({});
  const Values by_counting = system.directed()->bounds_by_counting(limits.moves);
  Tangent plane;
  try {
    // A looser bound is no error.
    if (!moves.grounds() && by_counting.back() > 0)
      converges([&] { seek_lowest_plane(system, moves.within(limits), design.lambda, plane); });
  } catch (const Observer::Stop&) {  // What is proven by now stands.
  }
  system.assign({});
  const auto bound_for = [&](GlobalIndex count) {
    Limits fewer = limits;
    fewer.moves = count;
    return std::min(by_counting[count], bound_of(plane, moves.within(fewer)));
  };
  // A design's own λ errs upwards, by up to that much.
  Ceiling ceiling{bound_for(limits.moves) * (1 + system.final_epsilon())};
  if (!limits.target) return ceiling;
  GlobalIndex least = limits.is_reached_by(design.lambda) ? design.size() : limits.moves + 1;
  while (least > 0 && limits.is_reached_by(bound_for(least - 1))) --least;
  ceiling.least_moves = least;
  return ceiling;
}

}  // namespace groundwire::design::directed
