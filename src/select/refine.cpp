// Refine. Raising λ edge by edge is myopic, but lowering bᵀA⁻¹b is smooth. So choose k edges by
// that, and then sweep: take each out and put the best one in. Between sweeps the load b moves a
// little towards the eigenvector, which makes the two aims one. Fast's edges are the answer unless
// beaten.
#include <algorithm>
#include <cmath>

#include "select/methods.hpp"
#include "select/swap_search.hpp"

namespace groundwire::select {
namespace {

// Larger moves make the design oscillate.
constexpr double kLoadShare = 0.025;
// A design must beat Fast's by more than the error of the two eigenvalues.
constexpr double kLeastLead = 2e-6;

// Where the two aims are this close and no edge moves, more sweeps would change nothing.
constexpr double kSettledGap = 5e-3;

// Counted work, unlike time, keeps runs repeatable. A large graph gets some times what Fast takes.
GlobalIndex default_sweeps(const Task& task, const SwapSearch& search) {
  constexpr GlobalIndex kMostNodesForLongSearch = 150'000;
  constexpr double kPassesForEachEdge = 28;
  constexpr double kLongSearch = 2.5;
  const double passes = search.effort() / static_cast<double>(task.budget);
  const double length = task.graph().nodes() <= kMostNodesForLongSearch ? kLongSearch : 1;
  return std::llround(length * std::max(1.0, kPassesForEachEdge / std::max(1.0, passes)));
}

std::vector<Step> steps_to(Candidates candidates, std::span<const graph::Node> followers) {
  std::vector<Step> steps;
  steps.reserve(followers.size());
  for (const graph::Node& follower : followers) steps.push_back({candidates.take(follower)});
  return steps;
}

// Each of these two returns false if the watch says to stop, which it is asked with `shown`.
bool fill_design(const Task& task, const Draft& shown, SwapSearch& search) {
  while (std::ssize(search.followers()) < task.budget) {
    if (!task.watch(shown)) return false;
    search.join_best();
  }
  return true;
}

bool sweep(const Task& task, const Draft& shown, SwapSearch& search, bool& has_moved) {
  has_moved = false;
  for (GlobalIndex place = 0; place < task.budget; ++place) {
    if (!task.watch(shown)) return false;
    has_moved = search.swap(place) || has_moved;
  }
  return true;
}

// Returns the best design seen, which is the one given unless another is estimated higher.
Draft improve(const Task& task, Draft best) {
  SwapSearch search(task);
  const bool was_sweeping = task.resumed.sweeps > 0;
  if (was_sweeping) {
    for (const Step& step : task.resumed.steps) search.join(step.edge.target);
  }
  // A larger k than the checkpoint's starts the count again.
  best.sweeps = std::ssize(search.followers()) == task.budget ? task.resumed.sweeps : 0;
  if (!fill_design(task, was_sweeping ? task.resumed : best, search)) return best;

  const GlobalIndex sweeps = task.sweeps.value_or(default_sweeps(task, search));
  // Where solves are dear, a first design that looks settled is not even swept once.
  bool has_moved = search.is_direct() || task.sweeps;
  do {
    const double lambda = search.estimate(best.lambda);
    if (lambda > best.lambda)
      best = {steps_to(task.candidates, search.followers()), lambda, best.sweeps};
    const bool is_settled = !has_moved && search.load_quotient() < lambda * (1 + kSettledGap);
    if (is_settled || best.sweeps >= sweeps) break;
    search.shift_load(kLoadShare);
    ++best.sweeps;
  } while (sweep(task, best, search, has_moved));
  return best;
}

}  // namespace

Selection search_refine(const Task& task) {
  Selection fast(task.resumed.sweeps == 0 ? task : task.afresh());
  select_fast(fast);
  fast.finish();
  if (task.budget == 0 || std::ssize(fast.steps()) < task.budget) return fast;

  const Draft best = improve(task, fast.draft());
  if (best.lambda == fast.lambda()) return fast;
  Selection refined = replay(task, best.steps);
  return refined.lambda() > fast.lambda() * (1 + kLeastLead) ? std::move(refined) : std::move(fast);
}

}  // namespace groundwire::select
