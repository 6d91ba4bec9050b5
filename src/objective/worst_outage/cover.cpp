// Set cover by branch and bound. It branches on the item that the fewest sets have, and tries first
// the set that covers most for its cost. So its first answer is a greedy one.
#include "objective/worst_outage/cover.hpp"

#include <algorithm>
#include <limits>

namespace groundwire::objective {
namespace {

class CoverSearch {
 public:
  CoverSearch(std::span<const CoverSet> sets, LocalIndex items)
      : sets_(sets), sets_with_(items), times_covered_(items), is_taken_(sets.size()) {
    for (LocalIndex set = 0; set < sets.size(); ++set) {
      for (const LocalIndex item : sets[set].items) sets_with_[item].push_back(set);
    }
    for (LocalIndex item = 0; item < items; ++item) {
      if (!sets_with_[item].empty()) needed_.push_back(item);
    }
    std::ranges::stable_sort(needed_, {}, [&](LocalIndex item) { return sets_with_[item].size(); });
  }

  std::vector<bool> run() && {
    visit(needed_, 0);
    return std::move(best_);
  }

 private:
  // So many looks at an item take some milliseconds.
  static constexpr GlobalIndex kMostWork = 2'000'000;

  std::vector<std::pair<double, LocalIndex>> by_cost_for_each_new_item(LocalIndex item) {
    std::vector<std::pair<double, LocalIndex>> order;
    for (const LocalIndex set : sets_with_[item]) {
      const auto& [items, cost] = sets_[set];
      const auto fresh = static_cast<double>(
          std::ranges::count(items, 0, [&](LocalIndex other) { return times_covered_[other]; }));
      order.emplace_back(cost / fresh, set);
      work_ += std::ssize(items);
    }
    std::ranges::sort(order);
    return order;
  }

  void mark(LocalIndex set, bool is_taken) {
    is_taken_[set] = is_taken;
    for (const LocalIndex item : sets_[set].items) times_covered_[item] += is_taken ? 1 : -1;
  }

  // NOLINTNEXTLINE(misc-no-recursion): as deep as the cover has sets.
  void visit(std::span<const LocalIndex> open, double cost) {
    for (; !open.empty() && times_covered_[open.front()] > 0; ++work_) open = open.subspan(1);
    if (open.empty()) {
      best_ = is_taken_;
      least_cost_ = cost;
      return;
    }
    for (const auto& [rate, set] : by_cost_for_each_new_item(open.front())) {
      if (work_ > kMostWork && !best_.empty()) return;
      if (cost + sets_[set].cost >= least_cost_) continue;
      mark(set, true);
      visit(open, cost + sets_[set].cost);
      mark(set, false);
    }
  }

  std::span<const CoverSet> sets_;
  std::vector<std::vector<LocalIndex>> sets_with_;  // By item.
  std::vector<LocalIndex> needed_;
  std::vector<int> times_covered_;
  std::vector<bool> is_taken_;
  std::vector<bool> best_;
  double least_cost_ = std::numeric_limits<double>::infinity();
  GlobalIndex work_ = 0;
};

}  // namespace

std::vector<bool> find_cheap_cover(std::span<const CoverSet> sets, LocalIndex items) {
  return CoverSearch(sets, items).run();
}

}  // namespace groundwire::objective
