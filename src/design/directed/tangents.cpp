// What tangent planes prove of all designs: Optimum by branch and bound, and the upper bound.
#include <algorithm>
#include <cmath>
#include <numeric>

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
  [[nodiscard]] std::vector<Option> list_options(const std::vector<bool>& is_open) const {
    const Values rises = find_tangent(system_).rises(moves_);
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
    const double lambda = system_.eigenpair(system_.final_epsilon()).lambda;
    const GlobalIndex left = moves_.limits().moves - std::ssize(moves_.taken());
    if ((left == 0 || moves_.limits().money || moves_.may_harm()) && lambda > to_beat())
      best_ = Design::of(moves_.taken(), lambda, best_.sweeps);
    observer_.hear(best_);
    if (left == 0) return;
    const std::vector<Option> options = list_options(is_open);
    for (auto option = options.begin(); option != options.end(); ++option) {
      double bound = lambda;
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

Packing pack_rises(const MoveSet& moves, const Values& rises) {
  return pack(moves,
              [&](LocalIndex candidate, LocalIndex /*earlier*/) { return rises[candidate]; });
}

// The ground that a packing's moves would add if they all came from grounded nodes.
Values ground_of(const MoveSet& moves, const Packing& packing) {
  struct Share {
    Address node;
    double weight;
  };
  std::vector<Share> shares;
  for (const Item& item : packing.items) {
    if (item.candidate.rank != moves.comm().rank()) continue;
    const Move move = moves.candidates().move(item.candidate.index);
    shares.push_back({move.is_link() ? move.other : move.node, item.part * move.weight});
  }
  Values ground(moves.graph().graph().owned());
  for (const auto& [node, weight] : moves.comm().gather_everywhere(shares)) {
    if (node.rank == moves.comm().rank()) ground[node.index] += weight;
  }
  return ground;
}

// Of any k + 1 followers one is left alone, and λ is at most its diagonal entry.
double bound_by_diagonal(System& system, GlobalIndex moves) {
  if (moves >= system.graph().followers()) return std::numeric_limits<double>::infinity();
  system.eigenpair();
  Values entries;
  for (LocalIndex node = 0; node < system.graph().graph().owned(); ++node) {
    if (system.graph().is_follower(node)) entries.push_back(system.directed()->diagonal()[node]);
  }
  std::ranges::sort(entries);
  entries.resize(std::min(std::ssize(entries), moves + 1));
  entries = system.comm().gather_everywhere(entries);
  std::ranges::sort(entries);
  return entries[moves];
}

// Frank and Wolfe's method on the moves' parts. Any mean of tangent planes is a bound too, and the
// mean with the method's own weights tends to the best one.
Tangent find_lowest_plane(System& system, const MoveSet& moves, double reached) {
  const int steps = system.is_large() ? 30 : 200;
  constexpr double kCloseEnough = 2e-3;
  Values ground(system.graph().graph().owned());
  Tangent mean{0, ground};
  Tangent lowest;
  double least = std::numeric_limits<double>::infinity();
  try {
    for (int step = 0; step < steps && least > reached * (1 + kCloseEnough); ++step) {
      const double rate = 2.0 / (step + 2);
      system.directed()->assign({}, ground);
      const Tangent tangent = find_tangent(system);
      reached = std::max(reached, tangent.lambda);
      mean.lambda += rate * (tangent.lambda -
                             dot(system.comm(), tangent.slopes, ground) /
                                 (Tangent::kMargin * Tangent::kMargin) -
                             mean.lambda);
      for (double& slope : mean.slopes) slope *= 1 - rate;
      add_scaled(mean.slopes, rate, tangent.slopes);
      if (const double bound = mean.lambda + pack_rises(moves, mean.rises(moves)).value;
          bound < least) {
        least = bound;
        lowest = mean;
      }
      for (double& weight : ground) weight *= 1 - rate;
      add_scaled(ground, rate, ground_of(moves, pack_rises(moves, tangent.rises(moves))));
      system.pulse("proving the bounds");
    }
  } catch (const Observer::Stop&) {  // What is proven by now stands.
    if (lowest.slopes.empty()) throw;
  }
  return lowest;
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
  const Tangent plane =
      moves.grounds() ? Tangent() : find_lowest_plane(system, moves.within(limits), design.lambda);
  system.directed()->assign({});
  const auto bound_for = [&](GlobalIndex count) {
    const double by_diagonal = bound_by_diagonal(system, count);
    if (moves.grounds()) return by_diagonal;
    Limits fewer = limits;
    fewer.moves = count;
    return std::min(by_diagonal,
                    plane.lambda + pack_rises(moves.within(fewer), plane.rises(moves)).value);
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
